Option Explicit
Option Private Module

Private Const PAUSE_SECONDS As Long = 10
Private Const SERVER_MODULE As String = "xlbond.hosts.excel.server"

Private server As Object
Private failure As String
Private failedAt As Date

' One call into Python for one formula.
Public Function XlbondRun(ByVal functionName As String, ByVal given As Variant) As Variant
    Dim values() As Variant, result As Variant, i As Long
    ReDim values(0 To UBound(given) + 2)
    values(0) = functionName
    values(1) = CallerUses1904()
    For i = 0 To UBound(given)
        If IsObject(given(i)) Then values(i + 2) = CellsOf(given(i)) Else values(i + 2) = given(i)
    Next i
    If Delivered(values, result) Then
        XlbondRun = WithErrors(result)
    ElseIf functionName = "BOND_EXPLAIN" Then
        ' A traceback ends with its cause.
        XlbondRun = TextNoAnswer() & " " & Right$(failure, 254 - Len(TextNoAnswer()))
    Else
        ' No input gives #NULL!, so it tells a failure from a mistake.
        XlbondRun = CVErr(xlErrNull)
    End If
End Function

' One step of a ribbon's action: a verb, a text and a detail. A failure is raised.
Public Function XlbondAct(ByVal move As String, ByVal given As Variant) As Variant
    Dim result As Variant, first As Long
    ' A formula may not start an action. Its caller is a cell, and a button has none.
    If IsCalledFromCell() Then Err.Raise 1000
    If move = "start" Then
        If Not IsAlive() And Not server Is Nothing Then Disconnect
    End If
    If Not Connected() Then Err.Raise 1000, , TextNoAnswer() & " " & failure
    result = server.CallUDF(SERVER_MODULE, "act", Array(move, given))
    first = LBound(result)
    XlbondAct = Array(result(first), result(first + 1), result(first + 2))
End Function

Private Function IsCalledFromCell() As Boolean
    On Error Resume Next
    IsCalledFromCell = TypeName(Application.Caller) = "Range"
End Function

Private Function Delivered(ByRef values As Variant, ByRef result As Variant) As Boolean
    Dim attempt As Long
    ' Without a pause, every formula of a workbook would wait for the same failure.
    If Abs(Now - failedAt) * 86400 < PAUSE_SECONDS Then Exit Function
    For attempt = 1 To 2
        If Connected() Then
            Delivered = Answered(values, result)
            If Delivered Then Exit Function
            ' An exception in a living Python would only come again after a restart.
            If IsAlive() Then
                Report values(0)
                Exit Function
            End If
        End If
        Disconnect
    Next attempt
    failedAt = Now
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
    CellsOf = Trimmed(area)
End Function

' Blank rows at the end do not travel. Python gets the height instead, and puts them back.
Private Function Trimmed(ByVal area As Range) As Variant
    Dim block As Variant, last As Long
    block = area.Value2
    Trimmed = block
    If Not IsArray(block) Then Exit Function
    last = UBound(block, 1)
    ' Two rows stay, since one cell would not come as an array.
    Do While last > 2
        If Not IsBlankRow(block, last) Then Exit Do
        last = last - 1
    Loop
    If last < UBound(block, 1) Then Trimmed = Array(CLng(UBound(block, 1)), area.Resize(last).Value2)
End Function

Private Function IsBlankRow(ByRef block As Variant, ByVal i As Long) As Boolean
    Dim j As Long
    For j = 1 To UBound(block, 2)
        If Not IsEmpty(block(i, j)) Then Exit Function
    Next j
    IsBlankRow = True
End Function

Private Function Connected() As Boolean
    On Error GoTo failed
    If server Is Nothing Then Set server = XLPy()
    Connected = True
    Exit Function
failed:
    failure = Err.Description
End Function

Private Function Answered(ByVal values As Variant, ByRef result As Variant) As Boolean
    On Error GoTo failed
    ' No workbook is passed: xlwings would load Python code from its sheets.
    result = server.CallUDF(SERVER_MODULE, "evaluate", values)
    Answered = True
    Exit Function
failed:
    failure = Err.Description
End Function

Private Function IsAlive() As Boolean
    On Error Resume Next
    IsAlive = server.Bool(True)
End Function

Private Sub Report(ByVal functionName As String)
    On Error Resume Next
    server.CallUDF SERVER_MODULE, "report", Array(functionName, failure)
End Sub

Private Sub Disconnect()
    On Error Resume Next
    Set server = Nothing
    KillPy
    RenewCommand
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
