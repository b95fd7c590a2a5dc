; xlbond-setup.exe. installer/makensis.py defines the symbols that are not defined here.

Target ${TARGET}
SetCompressor /SOLID lzma
SetCompressorDictSize 32
RequestExecutionLevel user
ManifestDPIAware true
OutFile "${OUT}"

!define APPS_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\xlbond"
InstallDir "$LOCALAPPDATA\Programs\xlbond"

!ifdef SIGNER
  !uninstfinalize '"${SIGNER}" "%1"' = 0
!endif

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh

!define MUI_WELCOMEPAGE_TITLE "$(Title)"
!define MUI_WELCOMEPAGE_TEXT "$(Welcome)$(TestWarning)"
!define MUI_FINISHPAGE_TITLE "$(Installed)"
!define MUI_FINISHPAGE_TEXT "$(NextSteps)"
!define MUI_FINISHPAGE_NOREBOOTSUPPORT
!define MUI_UNCONFIRMPAGE_TEXT_TOP "$(Removing)"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
; The first serves every system whose language is neither.
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE Russian

!include strings.nsh
!include log.nsh
!include guards.nsh
!include files.nsh
!include listing.nsh
!include install.nsh
!include uninstall.nsh

Name "$(Product)"
BrandingText "$(Title)"

VIProductVersion "${VERSION_NUMBERS}"
!macro VersionInfo language column
  VIAddVersionKey /LANG=${language} ProductName "${Product.${column}}"
  VIAddVersionKey /LANG=${language} FileDescription "${Title.${column}}"
  VIAddVersionKey /LANG=${language} ProductVersion "${VERSION}"
  VIAddVersionKey /LANG=${language} FileVersion "${VERSION}"
  VIAddVersionKey /LANG=${language} LegalCopyright "MIT"
!macroend
!insertmacro VersionInfo ${LANG_ENGLISH} en
!insertmacro VersionInfo ${LANG_RUSSIAN} ru
