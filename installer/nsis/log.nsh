; The log of the last attempt, and the ways in which an attempt ends. docs/it.md lists the codes.

!define LOG_FILE "$TEMP\xlbond-setup.log"

!define EXIT_EXCEL_OPEN 10
!define EXIT_IN_USE 11
!define EXIT_ALREADY_RUNNING 12
!define EXIT_WRONG_FOLDER 13
!define EXIT_UNPACKING 14
!define EXIT_TRIAL 15
!define EXIT_ADD_IN 16
!define EXIT_NOT_RESTORED 17
!define EXIT_NOT_LISTED 18

Var Log

!macro OpenLog
  SetDetailsPrint none
  FileOpen $Log "${LOG_FILE}" w
  FileWriteWord $Log 0xFEFF
  ${Log} "$(Title): $CMDLINE"
!macroend

!macro Log text
  FileWriteUTF16LE $Log `${text}$\r$\n`
!macroend
!define Log "!insertmacro Log"

!macro Step text
  ${Log} "${text}"
  SetDetailsPrint both
  DetailPrint "${text}"
  SetDetailsPrint none
!macroend
!define Step "!insertmacro Step"

!macro Stop code text
  ${Step} "${text}"
  ${Log} "exit ${code}"
  SetErrorLevel ${code}
  SetDetailsPrint both
  Abort "$(Stopped)"
!macroend
!define Stop "!insertmacro Stop"

!macro Fail code text
  MessageBox MB_OK|MB_ICONSTOP "${text}$\n$\n$(SeeLog) ${LOG_FILE}" /SD IDOK
  ${Stop} ${code} "${text}"
!macroend
!define Fail "!insertmacro Fail"

!macro Succeed
  ${Step} "$(Finished)"
  ${Log} "exit 0"
  SetErrorLevel 0
!macroend

; Runs the Python in a folder, with no window. Leaves 0 in $0 if it succeeded.
!macro Python folder arguments
  ${Log} '> "${folder}\python.exe" ${arguments}'
  Push ""  ; the output, should nsExec fail before it has any
  nsExec::ExecToStack /TIMEOUT=600000 '"${folder}\python.exe" ${arguments}'
  Pop $0
  Pop $1
  ; nsExec took UTF-8 for the system's code page.
  System::Call 'kernel32::MultiByteToWideChar(i 65001, i 0, m r1, i -1, w .r1, i ${NSIS_MAX_STRLEN})'
  ${Log} "$1< $0"
!macroend
!define Python "!insertmacro Python"
