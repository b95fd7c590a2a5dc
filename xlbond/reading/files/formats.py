"""Tells a file's format by its content, and names the formats that are not read."""

import re
from contextlib import suppress
from enum import Enum, auto

from xlbond.calc.errors import BondError, invalid
from xlbond.locale import say
from xlbond.reading.files import delimited

ZIP = b"PK"
OLE = b"\xd0\xcf\x11\xe0"


class Format(Enum):
    XLSX = auto()
    XLS = auto()
    XLSB = auto()
    ODS = auto()
    XML_SPREADSHEET = auto()
    XML_RECORDS = auto()
    WEB_PAGE = auto()
    CSV = auto()
    JSON = auto()


_OTHER_FORMATS = {
    b"%PDF-": "PDF",
    b"{\\rtf": "RTF",
    b"\x89PNG": "PNG",
    b"\xff\xd8\xff": "JPEG",
    b"II*\x00": "TIFF",
    b"MIME-Version:": "MHTML",
    b"From: <Saved by": "MHTML",
}
_ARCHIVES = {b"Rar!\x1a": "RAR", b"7z\xbc\xaf": "7z", b"\x1f\x8b": "gzip"}
_OTHER_PACKAGES = {
    "word/document.xml": "Word (docx)",
    "ppt/presentation.xml": "PowerPoint",
    "Index/Document.iwa": "Apple iWork",
}
_DECLARED_ENCODING = re.compile(
    rb"""<(?:meta|\?xml)[^<>]*(?:charset|encoding)=["']?([\w-]+)""", re.I
)
_HTML = re.compile(r"<(?:!doctype html|html|body|table)[\s>]", re.IGNORECASE)
_QUANTITY_ATTRIBUTE = re.compile(r"""(?:position|quantity|qn?ty|balance)\w{0,30}=["']""", re.I)
_FIRST_TAG = re.compile(r"<(?:[\w.-]+:)?([^\W\d][\w.-]{0,60})")


def not_read(name: str) -> BondError:
    return invalid(
        say(
            "its format is {name}, which xlbond does not read; get the same data as an Excel "
            "workbook, a web page or CSV",
            name=name,
        )
    )


def _archive(name: str) -> BondError:
    return invalid(say("it is a {name} archive; unpack it and use the file inside", name=name))


def format_of(data: bytes) -> Format:
    if data.startswith(OLE):
        return Format.XLS
    if data.startswith(ZIP):
        return _package_format(data)
    for start, name in (_OTHER_FORMATS | _ARCHIVES).items():
        if data.startswith(start):
            raise _archive(name) if start in _ARCHIVES else not_read(name)
    is_markup = data[:1000].lstrip().startswith(b"<")
    text = (decode_markup(data) if is_markup else delimited.decode(data)).lstrip()
    if not text:
        raise invalid(say("the file is empty; check that it was saved"))
    if text.startswith("<"):
        return _markup_format(text)
    return Format.JSON if text.startswith("{") else Format.CSV


def _package_format(data: bytes) -> Format:
    from xlbond.reading.files.workbook import open_package

    with open_package(data) as package:
        names = set(package.namelist())
    if "xl/workbook.bin" in names:
        return Format.XLSB
    if {"content.xml", "mimetype"} <= names:
        return Format.ODS
    for part, name in _OTHER_PACKAGES.items():
        if part in names:
            raise not_read(name)
    if "[Content_Types].xml" in names or "xl/workbook.xml" in names:
        return Format.XLSX
    raise _archive("zip")


def _markup_format(text: str) -> Format:
    first_tag = _FIRST_TAG.search(text)
    root = first_tag[1] if first_tag else ""
    if root == "Workbook":
        return Format.XML_SPREADSHEET
    if "opendocument:xmlns:office" in text[:10_000]:
        raise not_read("OpenDocument Flat XML")
    is_xml = text.startswith("<?xml") and root.lower() not in ("html", "table")
    if not is_xml and _HTML.search(text):
        return Format.WEB_PAGE
    if _QUANTITY_ATTRIBUTE.search(text):
        return Format.XML_RECORDS
    raise invalid(
        say(
            "it is XML of its own kind (<{root}>), not a spreadsheet; get the report as an Excel "
            "workbook or a web page, or press Rates from a file if it holds rates",
            root=root,
        )
    )


def decode_markup(data: bytes) -> str:
    """Returns a page or XML as text. Valid UTF-8 outweighs a declaration, which may be stale."""
    declared = _DECLARED_ENCODING.search(data[:4096])
    if declared:
        for encoding in ("utf-8-sig", declared[1].decode()):
            with suppress(LookupError, ValueError):
                if not encoding.lower().startswith(("utf-16", "utf-32")):
                    return data.decode(encoding)
    return delimited.decode(data)
