"""The part of xlwings' VBA that loads its DLL, read from the installed package."""

import re
from importlib.metadata import distribution
from pathlib import Path

from xlbond.calc.errors import BondError, invalid
from xlbond.locale import say

# Everything else is left out, since it reads settings or code from the active workbook.
_KEPT = (
    "XLPy",
    "KillPy",
    "GetConfigFilePath",
    "GetConfigFromFile",
    "FileExists",
    "FileExistsOnWindows",
)
_PROJECT = 'Public Const PROJECT_NAME As String = "myaddin"'
_ASSUMED = (
    "BSD 3-clause",
    "XLPyDLLActivateAuto(XLPy, XLPyCommand, 1)",
    'XLPyDLLActivateAuto Lib "xlbond64.dll"',
)
_FOR_MAC = re.compile(r"^ *#If Mac Then\n.*?^ *(?:#Else\n(.*?)^ *)?#End If\n", re.M | re.S)
_UNUSED = re.compile(r"^.*\b(?:XLPyDLL(?:Name|NDims|Version)|LoadLibrary)\b.*\n", re.M)


def installed_source() -> str:
    path = distribution("xlwings").locate_file("xlwings/xlwings_custom_addin.bas")
    return Path(str(path)).read_text(encoding="cp1252")


def _changed(what: str) -> BondError:
    return invalid(
        say(
            "this version of xlwings has changed ({what}); reinstall xlbond to get one that fits",
            what=what,
        )
    )


def runtime(source: str) -> str:
    header, found, _ = source.partition(_PROJECT)
    if not found:
        raise _changed("PROJECT_NAME")
    parts = [
        re.sub(r"^Attribute .*", "Option Private Module", header),
        _PROJECT.replace("myaddin", "xlbond"),
    ]
    for name in _KEPT:
        pattern = rf"^(?:Private |Public )?(Function|Sub) {name}\(.*?^End \1$"
        procedure = re.search(pattern, source, re.MULTILINE | re.DOTALL)
        if not procedure:
            raise _changed(name)
        parts.append(procedure[0])
    text = _UNUSED.sub("", _FOR_MAC.sub(r"\1", "\n\n".join(parts) + "\n"))
    text = re.sub(r'Lib "xlwings(32|64)-[^"]*"', r'Lib "xlbond\1.dll"', text)
    if reach := re.search(r"ActiveWorkbook|ThisWorkbook|GetDirectory\w*|CurDir|WScript", text):
        raise _changed(reach[0])
    for assumed in _ASSUMED:
        if assumed not in text:
            raise _changed(assumed)
    return text
