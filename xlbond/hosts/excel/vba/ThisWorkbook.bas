Option Explicit

Private WithEvents host As Application

Private Sub Workbook_Open()
    Dim book As Object
    Set host = Application
    For Each book In Application.Workbooks
        XlbondOpened book
    Next book
    If Not ActiveWorkbook Is Nothing Then XlbondActivated ActiveWorkbook
End Sub

Private Sub host_WorkbookOpen(ByVal Wb As Workbook)
    XlbondOpened Wb
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    XlbondActivated Wb
End Sub
