Option Explicit
Option Private Module

' A workbook saved elsewhere points at that machine's copy of the add-in, and a generated
' workbook has no link at all. Either may open with #NAME? in its cells.

Public Sub XlbondRepairBook(ByVal book As Object)
    Dim wasSaved As Boolean, found As New Collection, sheet As Object, cell As Variant
    On Error GoTo done
    If book Is ThisWorkbook Then Exit Sub
    wasSaved = book.Saved
    Relink book
    For Each sheet In book.Worksheets
        If Not sheet.ProtectContents Then Gather sheet, found
    Next sheet
    ' IFERROR can hide an unresolved call, so one #NAME? is taken to speak for all.
    If AnyUnresolved(found) Then
        For Each cell In found
            Reenter cell
        Next cell
    End If
    If wasSaved Then book.Saved = True
done:
End Sub

Private Sub Relink(ByVal book As Object)
    Dim links As Variant, link As Variant, path As String
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Sub
    On Error Resume Next
    For Each link In links
        path = "\" & LCase$(Replace(link, "/", "\"))
        If path Like "*\xlbond.xlam" And LCase$(link) <> LCase$(ThisWorkbook.FullName) Then
            book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
        End If
    Next link
End Sub

Private Sub Gather(ByVal sheet As Object, ByVal found As Collection)
    Dim cell As Object, first As String
    Set cell = sheet.UsedRange.Find("BOND_", , xlFormulas, xlPart, xlByRows, xlNext, False)
    If cell Is Nothing Then Exit Sub
    first = cell.Address
    Do
        If cell.HasFormula Then
            If CallsXlbond(cell.Formula) And IsAnchor(cell) Then found.Add cell
        End If
        Set cell = sheet.UsedRange.FindNext(cell)
        If cell Is Nothing Then Exit Do
    Loop Until cell.Address = first
End Sub

Private Function IsAnchor(ByVal cell As Object) As Boolean
    IsAnchor = True
    If cell.HasArray Then IsAnchor = (cell.Address = cell.CurrentArray.Cells(1, 1).Address)
End Function

Private Function CallsXlbond(ByVal formula As String) As Boolean
    Dim pieces As Variant, functionName As Variant, i As Long
    ' Every second piece is text in quotes.
    pieces = Split(" " & UCase$(formula), """")
    For i = 0 To UBound(pieces) Step 2
        For Each functionName In Split(XLBOND_FUNCTIONS)
            If pieces(i) Like "*[!A-Z0-9_]" & functionName & "(*" Then CallsXlbond = True
        Next functionName
    Next i
End Function

Private Function AnyUnresolved(ByVal found As Collection) As Boolean
    Dim cell As Variant
    For Each cell In found
        If InStr(1, cell.Formula, "_xludf.BOND_", vbTextCompare) > 0 Then AnyUnresolved = True
        If IsError(cell.Value2) Then
            If CLng(cell.Value2) = xlErrName Then AnyUnresolved = True
        End If
    Next cell
End Function

Private Sub Reenter(ByVal cell As Object)
    On Error Resume Next
    If cell.HasArray Then
        cell.CurrentArray.FormulaArray = Bare(cell.FormulaArray)
    Else
        ' Formula2 keeps a spill. Excel 2016 and 2019 lack it.
        cell.Formula2 = Bare(cell.Formula2)
        If Err.Number = 438 Then cell.Formula = Bare(cell.Formula)
    End If
End Sub

Private Function Bare(ByVal formula As String) As String
    Bare = Replace(formula, "_xludf.BOND_", "BOND_", 1, -1, vbTextCompare)
End Function
