; Every text, in English and in Russian. $(Name) is in setup's language; ${Name.ru} is in that one.

!macro Text name en ru
  !define ${name}.en "${en}"
  !define ${name}.ru "${ru}"
  LangString ${name} ${LANG_ENGLISH} "${en}"
  LangString ${name} ${LANG_RUSSIAN} "${ru}"
!macroend
!define Text "!insertmacro Text"

!macro ChooseLanguage
  ReadEnvStr $0 XLBOND_LANG
  StrCpy $0 $0 2
  ${If} $0 == ru
    StrCpy $LANGUAGE ${LANG_RUSSIAN}
  ${ElseIf} $0 == en
    StrCpy $LANGUAGE ${LANG_ENGLISH}
  ${EndIf}
!macroend

!if ${TEST_BUILD}
  ${Text} Product "xlbond (test build)" "xlbond (тестовая сборка)"
  ${Text} TestWarning \
    "$\n$\nThis is a test build, not for work: its Python does not come from python.org." \
    "$\n$\nЭто тестовая сборка, не для работы: Python в ней взят не с python.org."
!else
  ${Text} Product "xlbond" "xlbond"
  ${Text} TestWarning " " " "
!endif
${Text} Title "${Product.en} ${VERSION}" "${Product.ru} ${VERSION}"

${Text} Welcome \
  "xlbond adds functions for Russian bonds to Excel: coupons, accrued interest, resets and \
  write-downs.$\n$\nIt is installed for you alone, and needs no administrator and no network. Your \
  rates, issues and workbooks are kept.$\n$\nClose Excel before you go on." \
  "xlbond добавляет в Excel функции для российских облигаций: купоны, НКД, пересмотр ставки и \
  списание.$\n$\nПрограмма устанавливается только для вас; права администратора и сеть не нужны. Ваши \
  ставки, выпуски и книги сохранятся.$\n$\nПрежде чем продолжить, закройте Excel."
${Text} Installed "xlbond is installed" "xlbond установлен"
${Text} NextSteps \
  "Start Excel and type =BOND_NKD( in a cell.$\n$\nThe xlbond folder of the Start menu has \
  templates, the guide, an update of the rates and a check of the installation." \
  "Запустите Excel и введите в ячейке =BOND_NKD($\n$\nВ меню «Пуск», в папке xlbond, есть шаблоны, \
  руководство, обновление ставок и проверка установки."
${Text} Removing \
  "xlbond will be removed. Your rates, issues and workbooks stay, and so do templates that you \
  have changed." \
  "xlbond будет удалён. Ваши ставки, выпуски, книги и изменённые вами шаблоны останутся."

${Text} Recovering "Tidying up after an interrupted setup" "Восстановление после прерванной установки"
${Text} Unpacking "Unpacking" "Распаковка"
${Text} Trying "Checking the new copy" "Проверка новой версии"
${Text} Registering "Adding the add-in to Excel" "Подключение надстройки к Excel"
${Text} Unregistering "Taking the add-in out of Excel" "Отключение надстройки от Excel"
${Text} Deleting "Deleting the program's files" "Удаление файлов программы"
${Text} Finished "Done" "Готово"
${Text} Stopped "Stopped" "Прервано"
${Text} SeeLog "The details are in" "Подробности в файле"

${Text} ExcelIsOpen \
  "Excel is open. Save your work, close all its windows and try again. If you see none, end \
  EXCEL.EXE in Task Manager." \
  "Открыт Excel. Сохраните работу, закройте все его окна и повторите. Если окон не видно, \
  завершите EXCEL.EXE в диспетчере задач."
${Text} InUse \
  "xlbond's files are in use. Close its windows, and any file or folder opened from $INSTDIR, and \
  try again." \
  "Файлы xlbond заняты. Закройте его окна, а также файлы и папки, открытые из $INSTDIR, и повторите."
${Text} AlreadyRunning \
  "Another xlbond setup is running. Wait for it to end." \
  "Уже идёт другая установка или удаление xlbond. Дождитесь окончания."
${Text} NotOurs \
  "The folder $0 is not xlbond's, so it was left alone. Rename it, or choose another with /D=." \
  "Папка $0 не принадлежит xlbond и не тронута. Переименуйте её или укажите другую ключом /D=."
${Text} Elsewhere \
  "xlbond is already installed in $0. Remove it before installing it in another folder." \
  "xlbond уже установлен в $0. Удалите его, прежде чем устанавливать в другую папку."
${Text} CannotUnpack \
  "The files cannot be written beside $INSTDIR. Check the free space. Any earlier version is as it \
  was." \
  "Не удалось записать файлы рядом с $INSTDIR. Проверьте свободное место. Прежняя версия, если она \
  была, не изменена."
${Text} CannotRun \
  "The new copy does not run on this PC. It needs 64-bit Windows 10 or later; an antivirus or a \
  policy may also have stopped it, so ask your IT department. Any earlier version is as it was." \
  "Новая версия не запускается на этом компьютере. Нужна 64-разрядная Windows 10 или новее; запуск \
  могли также запретить антивирус или политика безопасности — обратитесь в ИТ-службу. Прежняя \
  версия, если она была, не изменена."
${Text} CannotRegister \
  "The add-in could not be added to Excel. Show the log to your IT department. Any earlier version \
  is as it was." \
  "Не удалось подключить надстройку к Excel. Покажите журнал ИТ-службе. Прежняя версия, если она \
  была, не изменена."
${Text} CannotRestore \
  "The earlier version could not be put back. Restart the PC and run this setup again." \
  "Не удалось вернуть прежнюю версию. Перезагрузите компьютер и снова запустите установку."
${Text} CannotUnregister \
  "The add-in could not be taken out of Excel. Restart the PC and try again." \
  "Не удалось отключить надстройку от Excel. Перезагрузите компьютер и повторите."
${Text} CannotList \
  "xlbond is installed and works, but could not be added to Apps or to the Start menu." \
  "xlbond установлен и работает, но его не удалось добавить в список приложений или в меню «Пуск»."

${Text} TemplatesLink "xlbond templates" "Шаблоны xlbond"
${Text} GuideLink "xlbond guide" "Руководство xlbond"
${Text} UpdateLink "Update rates" "Обновить ставки"
${Text} CheckLink "Check the installation" "Проверить установку"
${Text} PromptLink "xlbond command prompt" "Командная строка xlbond"
${Text} PressEnter "Press Enter to close this window." "Нажмите Enter, чтобы закрыть окно."
${Text} GuideFile "docs\guide.html" "docs\ru\guide.html"
${Text} TemplatesFolder "workbooks" "workbooks\ru"
