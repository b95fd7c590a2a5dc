; Installing: unpack beside the old copy, try the new one, swap them, register, retire the old.

!define NEW "$INSTDIR.new"
!define OLD "$INSTDIR.old"

InstallDirRegKey HKCU "${APPS_KEY}" InstallLocation

Var HasStaged

Function .onInit
  !insertmacro ChooseLanguage
FunctionEnd

; Stops unless the folder $0 is absent, empty or ours.
Function RequireOurs
  ${If} ${FileExists} $0
  ${AndIfNot} ${FileExists} "$0\${MANIFEST}"
    ClearErrors
    RMDir $0
    ${If} ${FileExists} $0
      ${Fail} ${EXIT_WRONG_FOLDER} "$(NotOurs)"
    ${EndIf}
  ${EndIf}
FunctionEnd

Function RequireFolders
  ReadRegStr $0 HKCU "${APPS_KEY}" InstallLocation
  ${If} $0 != $INSTDIR
  ${AndIf} ${FileExists} "$0\${MANIFEST}"
    ${Fail} ${EXIT_WRONG_FOLDER} "$(Elsewhere)"
  ${EndIf}
  StrCpy $0 $INSTDIR
  Call RequireOurs
  StrCpy $0 "${NEW}"
  Call RequireOurs
  StrCpy $0 "${OLD}"
  Call RequireOurs
FunctionEnd

Function DiscardNew
  SetOutPath $TEMP
  !insertmacro DeleteListed "" "${NEW}" 1
FunctionEnd

; Deletes the old program, and moves what is then left, which is the user's, to the new one.
Function RetireOld
  ${IfNotThen} ${FileExists} "${OLD}\${MANIFEST}" ${|} Return ${|}
  !insertmacro DeleteListed "" "${OLD}" 0
  StrCpy $R1 $INSTDIR
  Call MoveContents
  Call DeleteIfBare
FunctionEnd

Function RestoreOld
  ${If} ${FileExists} "${OLD}\${MANIFEST}"
    ${Rename} "${OLD}" $INSTDIR
    ${If} ${Errors}
      ${Fail} ${EXIT_NOT_RESTORED} "$(CannotRestore)"
    ${EndIf}
  ${EndIf}
FunctionEnd

; After a setup that was killed. Whatever stands in $INSTDIR has passed its trial, so it stays.
Function Recover
  ${If} ${FileExists} "${OLD}"
    ${Step} "$(Recovering)"
    ${If} ${FileExists} $INSTDIR
      Call RetireOld
    ${Else}
      Call RestoreOld
    ${EndIf}
  ${EndIf}
  Call DiscardNew
FunctionEnd

Function Unpack
  ${Step} "$(Unpacking)"
  StrCpy $HasStaged 1
  SetErrorLevel ${EXIT_UNPACKING}  ; on a full disk NSIS stops by itself
  SetOverwrite try  ; sets the error flag instead of asking
  ClearErrors
  SetOutPath "${NEW}"
  File "${PAYLOAD}\${MANIFEST}"  ; first, so that a half-unpacked folder is known as ours
  ${IfNot} ${Errors}
    File /r /x "${MANIFEST}" "${PAYLOAD}\*"
    WriteUninstaller "${NEW}\uninstall.exe"
    ${IfNot} ${Errors}
      SetOutPath $TEMP  ; Windows does not rename a folder in which a program stands
      Return
    ${EndIf}
  ${EndIf}
  ${Fail} ${EXIT_UNPACKING} "$(CannotUnpack)"
FunctionEnd

Function Swap
  again:
  Call RequireNothingOpen  ; Excel may have been started meanwhile
  ${If} ${FileExists} $INSTDIR
    ${Rename} $INSTDIR "${OLD}"
    ${If} ${Errors}
      MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(InUse)" /SD IDCANCEL IDRETRY again
      ${Stop} ${EXIT_IN_USE} "$(InUse)"
    ${EndIf}
  ${EndIf}
  ${Rename} "${NEW}" $INSTDIR
  ${If} ${Errors}
    Call RestoreOld
    ${Fail} ${EXIT_UNPACKING} "$(CannotUnpack)"
  ${EndIf}
FunctionEnd

Function SwapBack
  ${Rename} $INSTDIR "${NEW}"
  ${If} ${Errors}
    ${Fail} ${EXIT_NOT_RESTORED} "$(CannotRestore)"
  ${EndIf}
  Call RestoreOld
FunctionEnd

Section
  !insertmacro RequireOneSetup
  !insertmacro OpenLog
  Call RequireNothingOpen
  Call RequireFolders
  Call Recover
  Call Unpack

  ${Step} "$(Trying)"
  ${Python} "${NEW}" '"${NEW}\launchers\trial.py"'
  ${If} $0 != 0
    ${Fail} ${EXIT_TRIAL} "$(CannotRun)"
  ${EndIf}

  Call Swap
  ${Step} "$(Registering)"
  ${Python} $INSTDIR "-m xlbond install excel"  ; on failure it restores its own files
  ${If} $0 != 0
    Call SwapBack
    ${Fail} ${EXIT_ADD_IN} "$(CannotRegister)"
  ${EndIf}

  Call RetireOld
  Call List
  ${If} ${Errors}
    ${Fail} ${EXIT_NOT_LISTED} "$(CannotList)"
  ${EndIf}
  !insertmacro Succeed
  !insertmacro AllowNextSetup
SectionEnd

Function .onInstFailed
  ${IfThen} $HasStaged = 1 ${|} Call DiscardNew ${|}
FunctionEnd
