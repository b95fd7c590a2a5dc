; What must hold before setup or the uninstaller changes anything.

Var Mutex

!macro RequireOneSetup
  System::Call 'kernel32::CreateMutexW(p 0, i 0, w "xlbond-setup") p .r0 ?e'
  StrCpy $Mutex $0
  Pop $0
  ${If} $0 = 183  ; ERROR_ALREADY_EXISTS. The log is the other one's.
    MessageBox MB_OK|MB_ICONSTOP "$(AlreadyRunning)" /SD IDOK
    SetErrorLevel ${EXIT_ALREADY_RUNNING}
    Quit
  ${EndIf}
!macroend

; The last page may stay open for long.
!macro AllowNextSetup
  FileClose $Log
  System::Call 'kernel32::CloseHandle(p $Mutex)'
!macroend

!macro Guards un
  ; Leaves 1 in $0 if Excel runs in this session. On a terminal server, others' Excel is no matter.
  Function ${un}FindExcel
    StrCpy $0 0
    System::Call 'kernel32::GetCurrentProcessId() i .r1'
    System::Call 'kernel32::ProcessIdToSessionId(i r1, *i .r9)'
    System::Alloc 262144
    Pop $8
    System::Call 'kernel32::K32EnumProcesses(p r8, i 262144, *i 0 r7)'
    ${DoWhile} $7 > 0
      IntOp $7 $7 - 4
      IntPtrOp $1 $8 + $7
      System::Call '*$1(i .r1)'
      System::Call 'kernel32::ProcessIdToSessionId(i r1, *i -1 r2)'
      ${IfThen} $2 <> $9 ${|} ${Continue} ${|}
      System::Call 'kernel32::OpenProcess(i 0x1000, i 0, i r1) p .r2'  ; only to ask its name
      ${IfThen} $2 P= 0 ${|} ${Continue} ${|}
      System::Call 'kernel32::QueryFullProcessImageNameW(p r2, i 0, w .r3, *i ${NSIS_MAX_STRLEN})'
      System::Call 'kernel32::CloseHandle(p r2)'
      StrCpy $3 $3 "" -10
      ${IfThen} $3 == "\EXCEL.EXE" ${|} StrCpy $0 1 ${|}
    ${Loop}
    System::Free $8
  FunctionEnd

  ; Leaves 1 in $0 if the installed Python runs: Windows lets nobody write to a running program.
  Function ${un}FindPython
    StrCpy $0 0
    !insertmacro NoteIfRunning "$INSTDIR\python.exe"
    !insertmacro NoteIfRunning "$INSTDIR\pythonw.exe"
  FunctionEnd

  Function ${un}RequireNothingOpen
    again:
    Call ${un}FindExcel
    ${If} $0 = 1
      MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(ExcelIsOpen)" /SD IDCANCEL IDRETRY again
      ${Stop} ${EXIT_EXCEL_OPEN} "$(ExcelIsOpen)"
    ${EndIf}
    ; The server outlives Excel by a moment.
    ${For} $R0 1 6
      Call ${un}FindPython
      ${IfThen} $0 = 0 ${|} Return ${|}
      Sleep 500
    ${Next}
    MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(InUse)" /SD IDCANCEL IDRETRY again
    ${Stop} ${EXIT_IN_USE} "$(InUse)"
  FunctionEnd
!macroend

!macro NoteIfRunning program
  System::Call 'kernel32::CreateFileW(w "${program}", i 0x40000000, i 7, p 0, i 3, i 0, p 0) p .r1 ?e'
  Pop $2
  ${If} $1 P<> -1
    System::Call 'kernel32::CloseHandle(p r1)'
  ${ElseIf} $2 = 32  ; ERROR_SHARING_VIOLATION
    StrCpy $0 1
  ${EndIf}
!macroend

!insertmacro Guards ""
!insertmacro Guards un.
