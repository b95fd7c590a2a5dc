; Deleting and moving files. No folder is ever deleted with its contents.
;
; A folder is xlbond's if it holds the manifest, whose lines are a letter and a path:
;   F  a file of the program
;   E  a file that the user may edit; it is still ours while its time is the manifest's own
;   D  a folder, to go if it is then empty

!macro DeleteBytecode folder
  Delete "${folder}\__pycache__\*.pyc"
  Delete "${folder}\__pycache__\xlbond.zip"
  RMDir "${folder}\__pycache__"
!macroend

!macro Files un
  ; Deletes from the folder $R0 what its manifest lists; edited files too, if $R1 is 1.
  Function ${un}DeleteListed
    ClearErrors
    GetFileTime "$R0\${MANIFEST}" $4 $5
    FileOpen $0 "$R0\${MANIFEST}" r
    ${IfThen} ${Errors} ${|} Return ${|}
    ${Do}
      FileReadUTF16LE $0 $1
      ${IfThen} $1 == "" ${|} ${Break} ${|}
      StrCpy $2 $1 1
      StrCpy $1 $1 -2 2
      ${If} $2 == D
        !insertmacro DeleteBytecode "$R0\$1"
        RMDir "$R0\$1"
      ${ElseIf} $2 == F
      ${OrIf} $R1 = 1
        Delete "$R0\$1"
      ${Else}
        GetFileTime "$R0\$1" $2 $3
        ${IfThen} "$2 $3" == "$4 $5" ${|} Delete "$R0\$1" ${|}
      ${EndIf}
    ${Loop}
    FileClose $0
  FunctionEnd

  ; Deletes the folder $R0 if only the manifest is left. Otherwise that goes on marking it as ours.
  Function ${un}DeleteIfBare
    ${IfNotThen} ${FileExists} "$R0\${MANIFEST}" ${|} Return ${|}
    StrCpy $2 1
    FindFirst $0 $1 "$R0\*"
    ${DoWhile} $1 != ""
      ${If} $1 != "."
      ${AndIf} $1 != ".."
      ${AndIf} $1 != "${MANIFEST}"
        StrCpy $2 0
      ${EndIf}
      FindNext $0 $1
    ${Loop}
    FindClose $0
    ${If} $2 = 1
      Delete "$R0\${MANIFEST}"
      RMDir "$R0"
    ${EndIf}
  FunctionEnd
!macroend
!insertmacro Files ""
!insertmacro Files un.

!macro DeleteListed un folder edited
  StrCpy $R0 "${folder}"
  StrCpy $R1 ${edited}
  Call ${un}DeleteListed
  Call ${un}DeleteIfBare
!macroend

; Renames the folder $R0 to $R1, or sets the error flag. An antivirus holds new files for a while.
Function RenamePatiently
  ${For} $0 1 20
    ClearErrors
    Rename $R0 $R1
    ${IfNotThen} ${Errors} ${|} Return ${|}
    Sleep 500
  ${Next}
  SetErrors
FunctionEnd

!macro Rename from to
  StrCpy $R0 "${from}"
  StrCpy $R1 "${to}"
  Call RenamePatiently
!macroend
!define Rename "!insertmacro Rename"

; Moves the user's $R0\$R3 into the folder $R1, where that name is taken.
Function MoveBeside
  ${GetBaseName} $R3 $0
  StrLen $1 $0
  StrCpy $1 $R3 "" $1
  GetFileTime "$INSTDIR\${MANIFEST}" $4 $5
  GetFileTime "$R1\$R3" $2 $3
  ; Other workbooks may link to an edited template, so it keeps its name and ours gives way.
  ${If} "$1 $2 $3" == ".xlsx $4 $5"
    StrCpy $2 $0 "" -6
    ${IfThen} $2 != " (new)" ${|} Rename "$R1\$R3" "$R1\$0 (new)$1" ${|}
    Delete "$R1\$R3"  ; if both names are the user's
  ${EndIf}
  StrCpy $2 "$R1\$R3"
  StrCpy $3 1
  ${DoWhile} ${FileExists} $2
    IntOp $3 $3 + 1
    StrCpy $2 "$R1\$0 ($3)$1"
  ${Loop}
  Rename "$R0\$R3" $2
FunctionEnd

; Moves all but the manifest from the folder $R0 into the folder $R1, overwriting nothing.
Function MoveContents
  Push $R2
  Push $R3
  FindFirst $R2 $R3 "$R0\*"
  ${DoWhile} $R3 != ""
    ${If} $R3 != "."
    ${AndIf} $R3 != ".."
    ${AndIf} $R3 != "${MANIFEST}"
      System::Call 'kernel32::GetFileAttributesW(w "$R0\$R3") i .r0'
      IntOp $0 $0 & 0x410  ; 0x10 alone is a folder that is not a link to another
      ${IfNot} ${FileExists} "$R1\$R3"
        Rename "$R0\$R3" "$R1\$R3"
      ${ElseIf} $0 = 0x10
      ${AndIf} ${FileExists} "$R1\$R3\*.*"
        Push $R0
        Push $R1
        StrCpy $R0 "$R0\$R3"
        StrCpy $R1 "$R1\$R3"
        Call MoveContents
        RMDir $R0
        Pop $R1
        Pop $R0
      ${Else}
        Call MoveBeside
      ${EndIf}
    ${EndIf}
    FindNext $R2 $R3
  ${Loop}
  FindClose $R2
  Pop $R3
  Pop $R2
FunctionEnd
