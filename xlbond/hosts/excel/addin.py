"""Builds xlbond.xlam, and puts the same VBA into a workbook."""

import re
import struct
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from pyopenvba import ExcelFile

import xlbond
from xlbond.functions.declaration import FUNCTIONS, Function
from xlbond.hosts.excel import ribbon, texts
from xlbond.hosts.excel.runtime import installed_source, runtime
from xlbond.hosts.excel.values import parameter_name
from xlbond.locale import ENGLISH, RUSSIAN, system_language
from xlbond.saving import scratch
from xlbond.xlsx import link
from xlbond.xlsx.package import BOOK, TYPES, pack, unpack

FILE_NAME = link.ADDIN_FILE

_VBA = Path(xlbond.__file__).parent / "hosts/excel/vba"
_CODE_PAGES = {ENGLISH: 1252, RUSSIAN: 1251}
_BUILT_IN_CATEGORIES = 19  # a workbook's own category takes the next number
_X14 = "http://schemas.microsoft.com/office/spreadsheetml/2009/9/main"


def _wrapper(function: Function, language: str) -> str:
    name = function.name
    first, *others = names = [parameter_name(argument) for argument in function.arguments]
    # Python says which argument is missing; Excel alone would not.
    parameters = ", ".join([first, *(f"Optional {other}" for other in others)])
    description = function.help.words(language).replace('"', '""')
    return (
        f"Public Function {name}({parameters}) As Variant\n"
        f'Attribute {name}.VB_Description = "{description}"\n'
        f'Attribute {name}.VB_ProcData.VB_Invoke_Func = " \\n{_BUILT_IN_CATEGORIES + 1}"\n'
        f'    {name} = XlbondRun("{name}", Array({", ".join(names)}))\n'
        "End Function\n"
    )


def modules(language: str, *, is_addin: bool) -> dict[str, str]:
    """Returns the VBA by module name. A workbook that carries its own copy needs no repair."""
    names = f'Public Const XLBOND_FUNCTIONS As String = "{" ".join(sorted(FUNCTIONS))}"\n'
    wrappers = (_wrapper(function, language) for _, function in sorted(FUNCTIONS.items()))
    written = ["XlbondLaunch", "XlbondCall"]
    if is_addin:
        written += ["XlbondFind", "XlbondRepair", "XlbondRibbon", "ThisWorkbook"]
    return {
        "xlwings": runtime(installed_source()),
        "XlbondFunctions": "\n".join(["Option Explicit\n", names, *wrappers]),
        "XlbondTexts": texts.module(),
        **{name: (_VBA / f"{name}.bas").read_text(encoding="ascii") for name in written},
    }


def _with_help(workbook: str, language: str) -> str:
    """Returns workbook.xml with the category and the arguments' help, as Excel saves them."""
    names = "".join(
        f'<x14:definedName name="{name}">'
        f'<x14:argumentDescriptions count="{len(function.arguments)}">'
        + "".join(
            f'<x14:argumentDescription index="{index}">'
            f"{escape(argument.help.words(language))}"
            "</x14:argumentDescription>"
            for index, argument in enumerate(function.arguments)
        )
        + "</x14:argumentDescriptions></x14:definedName>"
        for name, function in sorted(FUNCTIONS.items())
    )
    extension = (
        f'<ext uri="{{8193D73E-4604-4355-AFF4-8A2333D13BE4}}" xmlns:x14="{_X14}">'
        f"<x14:definedNames>{names}</x14:definedNames></ext>"
    )
    groups = (
        f'<functionGroups builtInGroupCount="{_BUILT_IN_CATEGORIES}"><functionGroup '
        'name="xlbond"/></functionGroups>'
    )
    if "<extLst>" not in workbook:
        workbook = workbook.replace("</workbook>", "<extLst></extLst></workbook>")
    return workbook.replace("</sheets>", f"</sheets>{groups}").replace(
        "<extLst>", f"<extLst>{extension}"
    )


def _set_code_page(project: Any, code_page: int) -> None:
    """The functions' descriptions stand in the source, which is kept in the project's code page."""
    old, new = (struct.pack("<HIH", 0x0003, 2, n) for n in (project.code_page, code_page))
    assert project.dir_raw.count(old) == 1  # the PROJECTCODEPAGE record
    project.dir_raw, project.code_page = project.dir_raw.replace(old, new), code_page


def _finish(book: ExcelFile, path: Path, *, is_addin: bool) -> dict[str, bytes]:
    project, language = book.vba_project(), system_language()
    _set_code_page(project, _CODE_PAGES[language])
    if "Module1" in project.module_names():
        project.delete_module("Module1")
    for name, source in modules(language, is_addin=is_addin).items():
        source.encode(f"cp{project.code_page}")  # raises where letters would become question marks
        if name in project.module_names():
            book.set_module(name, source.replace("\n", "\r\n"))
        else:
            project.add_module(name, source.replace("\n", "\r\n"))
    book.save()
    parts = unpack(path.read_bytes())
    parts[BOOK] = _with_help(parts[BOOK].decode(), language).encode()
    return parts


def build() -> bytes:
    with scratch() as folder, ExcelFile.create_new(path := folder / FILE_NAME) as book:
        parts = _finish(book, path, is_addin=True)
    ribbon.add_to(parts, system_language())
    author = rb"(<dc:creator>|<cp:lastModifiedBy>)[^<]*"
    parts["docProps/core.xml"] = re.sub(author, rb"\1xlbond", parts["docProps/core.xml"])
    return pack(parts)


def embed(workbook: bytes) -> bytes:
    """Returns an xlsx workbook as an xlsm that carries the functions itself."""
    parts = unpack(workbook)
    link.remove_link(parts)
    parts[TYPES] = parts[TYPES].replace(
        b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
        b"application/vnd.ms-excel.sheet.macroEnabled.main+xml",
    )
    with scratch() as folder:
        path = folder / "book.xlsm"
        path.write_bytes(pack(parts))
        with ExcelFile(path) as book:
            book.add_vba_project()
            return pack(_finish(book, path, is_addin=False))
