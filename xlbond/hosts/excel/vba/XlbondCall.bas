Option Explicit
Option Private Module

Private Const PAUSE_SECONDS As Long = 10

Private server As Object
Private failure As String
Private failedAt As Date

' One call into Python for one formula.
Public Function XlbondRun(ByVal functionName As String, ByVal given As Variant) As Variant
    Dim values() As Variant, result As Variant, i As Long, attempt As Long
    ReDim values(0 To UBound(given) + 2)
    values(0) = functionName
    values(1) = CallerUses1904()
    For i = 0 To UBound(given)
        If IsObject(given(i)) Then values(i + 2) = CellsOf(given(i)) Else values(i + 2) = given(i)
    Next i
    For attempt = 1 To 2
        If Not Connected() Then Exit For
        If Answered(values, result) Then
            XlbondRun = WithErrors(result)
            Exit Function
        End If
        Disconnect
    Next attempt
    If functionName = "BOND_EXPLAIN" Then
        XlbondRun = Left$("Python did not answer; run `xlbond doctor`. " & failure, 255)
    Else
        XlbondRun = CVErr(xlErrValue)
    End If
End Function

Private Function CallerUses1904() As Boolean
    On Error Resume Next
    CallerUses1904 = ActiveWorkbook.Date1904
    ' This fails, and leaves the line above standing, when a macro is the caller.
    CallerUses1904 = Application.Caller.Worksheet.Parent.Date1904
End Function

Private Function CellsOf(ByVal area As Range) As Variant
    Dim used As Range
    If area.Areas.Count > 1 Then
        ' Value2 would give the first area and drop the rest.
        CellsOf = CVErr(xlErrValue)
        Exit Function
    End If
    If area.Rows.Count = area.Worksheet.Rows.Count Then
        Set used = area.Worksheet.UsedRange
        Set area = area.Resize(used.Row + used.Rows.Count - 1)
    End If
    CellsOf = area.Value2
End Function

Private Function Connected() As Boolean
    If server Is Nothing Then
        ' Without a pause, every formula of a workbook would wait for the same failure.
        If (Now - failedAt) * 86400 < PAUSE_SECONDS Then Exit Function
        On Error GoTo failed
        Set server = XLPy()
    End If
    Connected = True
    Exit Function
failed:
    failure = Err.Description
    failedAt = Now
End Function

Private Function Answered(ByVal values As Variant, ByRef result As Variant) As Boolean
    On Error GoTo failed
    ' No workbook is passed: xlwings would load Python code from its sheets.
    result = server.CallUDF("xlbond.hosts.excel.server", "evaluate", values)
    Answered = True
    Exit Function
failed:
    failure = Err.Description
End Function

Private Sub Disconnect()
    On Error Resume Next
    Set server = Nothing
    KillPy
End Sub

Private Function WithErrors(ByVal result As Variant) As Variant
    Dim i As Long, j As Long
    If Not IsArray(result) Then
        result = AsCell(result)
    ElseIf IsTable(result) Then
        For i = LBound(result, 1) To UBound(result, 1)
            For j = LBound(result, 2) To UBound(result, 2)
                result(i, j) = AsCell(result(i, j))
            Next j
        Next i
    Else
        For i = LBound(result) To UBound(result)
            result(i) = AsCell(result(i))
        Next i
    End If
    WithErrors = result
End Function

' Python sends every number as a Double, and an error as its Long number.
Private Function AsCell(ByVal item As Variant) As Variant
    If VarType(item) = vbLong Then AsCell = CVErr(item) Else AsCell = item
End Function

' xlwings flattens a result of one row.
Private Function IsTable(ByRef result As Variant) As Boolean
    On Error Resume Next
    IsTable = UBound(result, 2) >= LBound(result, 2)
End Function
