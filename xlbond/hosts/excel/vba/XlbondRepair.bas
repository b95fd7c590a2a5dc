Option Explicit
Option Private Module

' A workbook saved elsewhere points at that machine's copy of the add-in, and a generated
' workbook has no link at all. Either may give #NAME?, at once or at its next calculation.

Private settled As String ' the workbooks that need no second look

' Excel may refuse anything while a workbook leaves Protected View, so a failure here is silent,
' and the workbook is tried again when it is activated.
Public Sub XlbondOpened(ByVal book As Object)
    On Error GoTo done
    settled = Replace(settled, Mark(book), "")
    If Repair(book) = "" Then settled = settled & Mark(book)
done:
End Sub

Public Sub XlbondActivated(ByVal book As Object)
    Dim problem As String
    If InStr(settled, Mark(book)) > 0 Then Exit Sub
    settled = settled & Mark(book)
    problem = Repair(book)
    If problem = "" Then Exit Sub
    problem = book.Name & ": " & problem & vbCrLf & vbCrLf & TextNotRepaired()
    ' Nobody could close a dialog in an Excel that another program drives.
    If Application.Visible Then
        MsgBox problem, vbExclamation, "xlbond"
    Else
        Application.StatusBar = Left$(problem, 255)
    End If
End Sub

Public Function XlbondRepaired(ByVal book As Object) As String
    XlbondRepaired = Repair(book, True)
End Function

Private Function Mark(ByVal book As Object) As String
    Mark = "<" & book.FullName & ">"
End Function

' Gives what went wrong, or nothing.
Private Function Repair(ByVal book As Object, Optional ByVal isAsked As Boolean = False) As String
    Dim wasSaved As Boolean, isLinked As Boolean, found As New Collection
    Dim sheet As Object, cell As Variant, problem As String
    On Error GoTo failed
    If book Is ThisWorkbook Then Exit Function
    wasSaved = book.Saved
    isLinked = Relinked(book, problem)
    If DroppedNames(book) Or isAsked Then isLinked = False
    For Each sheet In book.Worksheets
        Gather sheet, found
    Next sheet
    ' Under manual calculation, or inside IFERROR, an unbound call shows no #NAME?. Only a link
    ' to this add-in proves that Excel has bound it.
    If found.Count > 0 And (Not isLinked Or AnyUnresolved(found)) Then
        For Each cell In found
            Reenter cell, problem
        Next cell
        If Application.Calculation = xlCalculationManual Then CalculateOnly book
    End If
    If wasSaved Then book.Saved = True
    Repair = problem
    Exit Function
failed:
    Repair = "#" & Err.Number & " " & Err.Description
End Function

Private Function Relinked(ByVal book As Object, ByRef problem As String) As Boolean
    Dim links As Variant, link As Variant
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Function
    For Each link In links
        If "\" & LCase$(Replace(link, "/", "\")) Like "*\xlbond.xlam" Then
            Relinked = True
            If LCase$(link) <> LCase$(ThisWorkbook.FullName) Then
                On Error Resume Next
                book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
                If Err.Number <> 0 Then problem = link & ": " & Err.Description
                On Error GoTo 0
            End If
        End If
    Next link
End Function

' LibreOffice saves an empty name for each function, which could hide the add-in's own.
Private Function DroppedNames(ByVal book As Object) As Boolean
    Dim i As Long, defined As Object
    For i = book.Names.Count To 1 Step -1
        Set defined = book.Names(i)
        If InStr(" " & XLBOND_FUNCTIONS & " ", " " & UCase$(defined.Name) & " ") > 0 Then
            defined.Delete
            DroppedNames = True
        End If
    Next i
End Function

Private Sub Gather(ByVal sheet As Object, ByVal found As Collection)
    Dim area As Object
    If Not IsNull(sheet.UsedRange.HasFormula) Then
        If Not sheet.UsedRange.HasFormula Then Exit Sub
    End If
    If sheet.ProtectContents Then
        ' SpecialCells does not work here, and hidden formulas cannot be read.
        On Error Resume Next
        GatherArea sheet.UsedRange, found
    Else
        For Each area In sheet.UsedRange.SpecialCells(xlCellTypeFormulas).Areas
            GatherArea area, found
        Next area
    End If
End Sub

' Every workbook that is opened comes here, so its formulas are read in blocks.
Private Sub GatherArea(ByVal area As Object, ByVal found As Collection)
    Dim formulas As Variant, i As Long, j As Long
    formulas = area.Formula
    If Not IsArray(formulas) Then
        Consider area, found
        Exit Sub
    End If
    For i = 1 To UBound(formulas, 1)
        For j = 1 To UBound(formulas, 2)
            If InStr(1, formulas(i, j), "BOND_", vbTextCompare) > 0 Then Consider area.Cells(i, j), found
        Next j
    Next i
End Sub

Private Sub Consider(ByVal cell As Object, ByVal found As Collection)
    If Not cell.HasFormula Then Exit Sub
    If cell.HasArray Then
        If cell.Address <> cell.CurrentArray.Cells(1, 1).Address Then Exit Sub
    End If
    If CallsXlbond(cell.Formula) Then found.Add cell
End Sub

Private Function CallsXlbond(ByVal formula As String) As Boolean
    Dim pieces As Variant, functionName As Variant, i As Long
    If InStr(1, formula, "BOND_", vbTextCompare) = 0 Then Exit Function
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
        If IsUnresolved(cell) Then AnyUnresolved = True
    Next cell
End Function

Private Function IsUnresolved(ByVal cell As Object) As Boolean
    IsUnresolved = InStr(1, cell.Formula, "_xludf.BOND_", vbTextCompare) > 0
    If IsError(cell.Value2) Then IsUnresolved = IsUnresolved Or CLng(cell.Value2) = xlErrName
End Function

Private Sub Reenter(ByVal cell As Object, ByRef problem As String)
    On Error Resume Next
    If cell.HasArray Then
        cell.CurrentArray.FormulaArray = Bare(cell.FormulaArray)
    Else
        ' Formula2 keeps a spill. Excel 2016 and 2019 lack it.
        cell.Formula2 = Bare(cell.Formula2)
        If Err.Number = 438 Then
            Err.Clear
            cell.Formula = Bare(cell.Formula)
        End If
    End If
    If Err.Number = 0 Or problem <> "" Then Exit Sub
    problem = cell.Worksheet.Name & "!" & cell.Address(False, False) & ": " & Err.Description
    ' A locked cell that calculates needs nothing.
    cell.Calculate
    If Not IsUnresolved(cell) Then problem = ""
End Sub

Private Function Bare(ByVal formula As String) As String
    Bare = Replace(formula, "_xludf.BOND_", "BOND_", 1, -1, vbTextCompare)
End Function

' Application.Calculate would start the user's other workbooks too. The second round is for
' sheets that read later ones.
Private Sub CalculateOnly(ByVal book As Object)
    Dim sheet As Object, turn As Long
    For turn = 1 To 2
        For Each sheet In book.Worksheets
            sheet.Calculate
        Next sheet
    Next turn
End Sub
