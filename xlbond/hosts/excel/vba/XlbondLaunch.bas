Option Explicit
Option Private Module

' These two stand in for xlwings' own, which take settings from the active workbook
' and from its folder. Here only the user's own file decides what starts.

Public Function GetConfig(configKey As String, Optional fallback As String = "") As Variant
    Dim found As String
    If GetConfigFromFile(GetConfigFilePath(), configKey, found) Then
        GetConfig = ExpandEnvironmentStrings(found)
    Else
        GetConfig = fallback
    End If
End Function

Public Function XLPyCommand() As String
    Dim interpreter As String
    interpreter = GetConfig("INTERPRETER_WIN")
    ' Windows would look for a bare name in the current folder.
    If Not (interpreter Like "[A-Za-z]:\*" Or interpreter Like "\\*") Then
        Err.Raise 1000, , "xlbond.conf does not give the full path of Python"
    End If
    ' -E and -P keep the current folder off Python's path. No shell is involved.
    XLPyCommand = """" & interpreter & """ -E -P -B -c ""import os, sys; os.chdir(sys.prefix); " & _
        "import xlwings; xlwings.serve('$(CLSID)')"""
End Function
