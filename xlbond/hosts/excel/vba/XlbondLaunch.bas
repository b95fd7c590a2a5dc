Option Explicit
Option Private Module

' These stand in for xlwings' own, which take settings from the active workbook and from its
' folder. Here only the user's own file decides what starts.

Private Declare PtrSafe Function LoadLibraryA Lib "kernel32" (ByVal path As String) As LongPtr

Private renewal As String
Private renewals As Long

' A copy of xlwings' DLL with no version in its name, so that saved workbooks outlive an upgrade.
Public Sub XLPyLoadDLL()
    Dim path As String
    path = GetConfigFilePath()
    #If Win64 Then
        path = Left$(path, InStrRev(path, "\")) & "xlbond64.dll"
    #Else
        path = Left$(path, InStrRev(path, "\")) & "xlbond32.dll"
    #End If
    If LoadLibraryA(path) = 0 Then Err.Raise 1000, , path & "?"
End Sub

Public Function XLPyCommand() As String
    Dim interpreter As String
    If GetConfigFromFile(GetConfigFilePath(), "INTERPRETER_WIN", interpreter) Then
        interpreter = Expanded(interpreter)
    End If
    ' Windows would look for a bare name in the current folder.
    If Not (interpreter Like "[A-Za-z]:\*" Or interpreter Like "\\*") Then
        Err.Raise 1000, , GetConfigFilePath() & ": INTERPRETER_WIN?"
    End If
    ' -E and -P keep the current folder off Python's path. No shell is involved.
    XLPyCommand = """" & interpreter & """ -E -P -B -c ""import os, sys; os.chdir(sys.prefix); " & _
        "import xlwings; xlwings.serve('$(CLSID)')" & renewal & """"
End Function

' The DLL keeps one class id for each command's text, and a dead server's id may never start again.
Public Sub RenewCommand()
    renewals = renewals + 1
    renewal = " # " & CLng(Timer * 100) & "-" & renewals
End Sub

' %NAME% as Windows expands it, for a config that was edited by hand.
Private Function Expanded(ByVal text As String) As String
    Dim pieces As Variant, i As Long
    pieces = Split(text, "%")
    Expanded = text
    For i = 1 To UBound(pieces) - 1
        If pieces(i) <> "" Then
            If Environ(pieces(i)) <> "" Then
                Expanded = Replace(Expanded, "%" & pieces(i) & "%", Environ(pieces(i)))
            End If
        End If
    Next i
End Function
