; Removing: the add-in, the listed files, the shortcuts and the entry in Apps.

Function un.onInit
  !insertmacro ChooseLanguage
FunctionEnd

; For a Python that is broken or forbidden: these are what `xlbond uninstall excel` deletes.
Function un.DeleteAddIn
  Delete "$APPDATA\Microsoft\Excel\XLSTART\xlbond.xlam"
  ${If} ${FileExists} "$APPDATA\Microsoft\Excel\XLSTART\xlbond.xlam"
    ${Fail} ${EXIT_ADD_IN} "$(CannotUnregister)"
  ${EndIf}
  Delete "$PROFILE\.xlbond\xlbond.conf"
  Delete "$PROFILE\.xlbond\installed.json"
  Delete "$PROFILE\.xlbond\xlbond32.dll"
  Delete "$PROFILE\.xlbond\xlbond64.dll"
  RMDir "$PROFILE\.xlbond"
FunctionEnd

Section Uninstall
  !insertmacro RequireOneSetup
  !insertmacro OpenLog
  ${IfNot} ${FileExists} "$INSTDIR\${MANIFEST}"
    StrCpy $0 $INSTDIR
    ${Fail} ${EXIT_WRONG_FOLDER} "$(NotOurs)"
  ${EndIf}
  Call un.RequireNothingOpen
  SetOutPath $TEMP

  ${Step} "$(Unregistering)"
  ${Python} $INSTDIR "-m xlbond uninstall excel"
  ${IfThen} $0 != 0 ${|} Call un.DeleteAddIn ${|}

  ${Step} "$(Deleting)"
  !insertmacro DeleteListed un. "$INSTDIR.new" 1
  !insertmacro DeleteListed un. "$INSTDIR.old" 0
  !insertmacro DeleteListed un. $INSTDIR 0
  RMDir "$LOCALAPPDATA\Programs"  ; if setup made it, and nothing else has come
  Call un.List
  !insertmacro Succeed
  !insertmacro AllowNextSetup
SectionEnd
