; The entry in Apps, and the Start menu.

!define MENU "$SMPROGRAMS\xlbond"

!macro DeleteLink name
  Delete "${MENU}\${${name}.en}.lnk"
  Delete "${MENU}\${${name}.ru}.lnk"
!macroend

; In both languages, since the last setup may have spoken the other.
!macro DeleteLinks
  !insertmacro DeleteLink TemplatesLink
  !insertmacro DeleteLink GuideLink
  !insertmacro DeleteLink UpdateLink
  !insertmacro DeleteLink CheckLink
  !insertmacro DeleteLink PromptLink
  RMDir "${MENU}"
!macroend

; Sets the error flag if anything could not be written.
Function List
  !insertmacro DeleteLinks
  StrCpy $0 "$INSTDIR\$(TemplatesFolder)"
  ${IfNotThen} ${FileExists} "$0\*.*" ${|} StrCpy $0 "$INSTDIR\workbooks" ${|}
  StrCpy $1 '"$INSTDIR\launchers\hold.py" "$(PressEnter)"'
  ; A shortcut starts in $OUTDIR. A window standing in our own folder would block an upgrade.
  StrCpy $OUTDIR $DOCUMENTS
  ClearErrors
  CreateDirectory "${MENU}"
  CreateShortcut "${MENU}\$(TemplatesLink).lnk" $0
  CreateShortcut "${MENU}\$(GuideLink).lnk" "$INSTDIR\$(GuideFile)"
  CreateShortcut "${MENU}\$(UpdateLink).lnk" "$INSTDIR\python.exe" "$1 update"
  CreateShortcut "${MENU}\$(CheckLink).lnk" "$INSTDIR\python.exe" "$1 doctor --excel"
  CreateShortcut "${MENU}\$(PromptLink).lnk" "$SYSDIR\cmd.exe" '/k call "$INSTDIR\launchers\prompt.cmd"'

  WriteRegStr HKCU "${APPS_KEY}" DisplayName "$(Product)"
  WriteRegStr HKCU "${APPS_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${APPS_KEY}" DisplayIcon "$INSTDIR\uninstall.exe"
  WriteRegStr HKCU "${APPS_KEY}" Publisher "xlbond"
  WriteRegStr HKCU "${APPS_KEY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${APPS_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${APPS_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${APPS_KEY}" EstimatedSize ${SIZE_KB}
  WriteRegDWORD HKCU "${APPS_KEY}" NoModify 1
  WriteRegDWORD HKCU "${APPS_KEY}" NoRepair 1
FunctionEnd

Function un.List
  !insertmacro DeleteLinks
  DeleteRegKey HKCU "${APPS_KEY}"
FunctionEnd
