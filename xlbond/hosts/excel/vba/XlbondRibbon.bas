Option Explicit
Option Private Module

' Python decides what an action does, and asks for one step at a time.

Private Const TYPING_MINUTES As Long = 5

Private isBusy As Boolean
Private isStopped As Boolean
Private hasProgress As Boolean
Private isHeld As Boolean
Private formerCalculation As Long

' Every button calls this, and nothing else does.
Public Sub XlbondPressed(ByVal control As Object)
    If isBusy Then
        isStopped = MsgBox(TextStillWorking(), vbYesNo + vbQuestion, "xlbond") = vbYes
        Exit Sub
    End If
    isBusy = True
    isStopped = False
    Converse control.Tag
    isBusy = False
End Sub

Private Sub Converse(ByVal action As String)
    Dim request As Variant, answer As Variant, problem As String
    On Error GoTo failed
    request = XlbondAct("start", action)
    Do Until request(0) = "done" Or isStopped
        If request(0) <> "wait" Then EndProgress
        If isStopped Then Exit Do
        answer = Served(request(0), request(1), request(2))
        request = XlbondAct("resume", answer)
        ReleaseCalculation
    Loop
    GoTo finished
failed:
    problem = Err.Description
    Resume finished
finished:
    On Error Resume Next
    ReleaseCalculation
    EndProgress
    If problem <> "" Then MsgBox TextHostFailed() & vbCrLf & vbCrLf & problem, vbExclamation, "xlbond"
    request = XlbondAct("stop", "")
End Sub

Private Function Served(ByVal verb As String, ByVal text As String, ByVal detail As String) As Variant
    Served = ""
    Select Case verb
    Case "wait"
        hasProgress = True
        WroteStatus text
        DoEvents
    Case "tell"
        MsgBox text, vbInformation, "xlbond"
    Case "confirm"
        Served = MsgBox(text, vbYesNo + vbQuestion + vbDefaultButton2, "xlbond") = vbYes
    Case "ask"
        Served = InputBox(text, "xlbond", detail)
    Case "pick"
        Served = Application.GetOpenFilename(Title:=text)
    Case "name"
        Served = Application.GetSaveAsFilename(InitialFileName:=detail, FileFilter:=FilterFor(detail), Title:=text)
    Case "path"
        Served = ActiveWorkbook.Name
    Case "copy"
        ActiveWorkbook.SaveCopyAs text
    Case "open"
        Application.Workbooks.Open text
    Case "recalculate"
        Application.CalculateFull
    Case "repair"
        Served = XlbondRepaired(ActiveWorkbook)
    Case "touch"
        Served = Touched(ActiveCell)
    Case "show"
        Show detail
    End Select
End Function

' Excel may refuse this while the user types in a cell.
Private Function WroteStatus(ByVal text As Variant) As Boolean
    On Error GoTo refused
    Application.StatusBar = text
    WroteStatus = True
refused:
End Function

' Waits until the user has finished typing, since Excel would refuse the next step too.
Private Sub EndProgress()
    Dim latest As Date
    If Not hasProgress Then Exit Sub
    latest = DateAdd("n", TYPING_MINUTES, Now)
    Do Until WroteStatus(False) Or isStopped Or Now > latest
        DoEvents
    Loop
    hasProgress = False
End Sub

Private Function FilterFor(ByVal fileName As String) As String
    Dim pattern As String
    pattern = "*" & Mid$(fileName, InStrRev(fileName, "."))
    FilterFor = "Excel (" & pattern & ")," & pattern
End Function

' Automatic calculation would add every volatile formula, and all that depends on the cell.
Private Sub HoldCalculation()
    formerCalculation = Application.Calculation
    If formerCalculation = xlCalculationManual Then Exit Sub
    isHeld = True
    Application.Calculation = xlCalculationManual
End Sub

Private Sub ReleaseCalculation()
    If Not isHeld Then Exit Sub
    Application.Calculation = formerCalculation
    isHeld = False
End Sub

' The cell's row and column inside its array, its formula, and its value.
Private Function Touched(ByVal cell As Object) As Variant
    Dim whole As Object, anchor As Object
    Set whole = cell
    If cell.HasArray Then Set whole = cell.CurrentArray
    On Error Resume Next
    ' This fails outside a spill, and in Excel 2016 and 2019, which have none.
    Set anchor = cell.SpillParent
    If Not anchor Is Nothing Then Set whole = anchor
    On Error GoTo 0
    HoldCalculation
    whole.Calculate
    Touched = Array(cell.Row - whole.Row, cell.Column - whole.Column, whole.Cells(1, 1).Formula, cell.Value2)
End Function

' Lines of cells that tabs part. The apostrophe keeps each one text.
Private Sub Show(ByVal table As String)
    Dim sheet As Object, oneRow As Variant, item As Variant, i As Long, j As Long
    Set sheet = Application.Workbooks.Add.Worksheets(1)
    For Each oneRow In Split(table, vbLf)
        i = i + 1
        j = 0
        For Each item In Split(oneRow, vbTab)
            j = j + 1
            If item <> "" Then sheet.Cells(i, j).Value2 = "'" & item
        Next item
    Next oneRow
    sheet.Columns("A:B").ColumnWidth = 30
    sheet.Parent.Saved = True
End Sub
