"""Zip packages (xlsx, xlam, oxt) as a mapping from part names to bytes."""

import io
import re
import zipfile
import zlib
from collections.abc import Mapping

from xlbond.calc.errors import invalid
from xlbond.locale import say
from xlbond.reading.files.workbook import open_package

BOOK, BOOK_RELATIONS, TYPES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "[Content_Types].xml"
OFFICE_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_LEVEL = 2  # a quarter of the usual level's time, for a file a fifth larger


def unpack(data: bytes) -> dict[str, bytes]:
    """Returns the parts of a package, by their paths."""
    with open_package(data) as package:
        try:
            return {name: package.read(name) for name in package.namelist()}
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError):
            raise invalid(say("a part of the workbook is damaged; save it again as xlsx")) from None


def pack(parts: Mapping[str, bytes], *, is_compressed: bool = True) -> bytes:
    """Returns the package that holds these parts. The same parts always give the same bytes."""
    target = io.BytesIO()
    method = zipfile.ZIP_DEFLATED if is_compressed else zipfile.ZIP_STORED
    with zipfile.ZipFile(target, "w") as package:
        for name, data in parts.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            package.writestr(entry, data, method, _LEVEL)
    return target.getvalue()


def append(parts: dict[str, bytes], path: str, parent: str, element: str) -> None:
    """Adds an empty element, given as its name and attributes, at the end of its parent."""
    closing = rf"</(\w+:|){parent}>".encode()
    parts[path] = re.sub(closing, rf"<\1{element}/>\g<0>".encode(), parts[path])


def add_part(parts: dict[str, bytes], path: str, kind: str, link_id: str, xml: str) -> None:
    """Adds a part under xl/, such as a worksheet, with its content type and its relation."""
    parts[f"xl/{path}"] = xml.encode()
    relation = f'Relationship Id="{link_id}" Type="{OFFICE_RELATIONS}/{kind}" Target="{path}"'
    content_type = f"application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"
    append(parts, BOOK_RELATIONS, "Relationships", relation)
    append(parts, TYPES, "Types", f'Override PartName="/xl/{path}" ContentType="{content_type}"')


def remove_element(parts: dict[str, bytes], name: str) -> None:
    """Removes an element of workbook.xml, with all that is inside it."""
    parts[BOOK] = re.sub(rf"(?s)<(\w+:|){name}>.*</\1{name}>".encode(), b"", parts[BOOK])


def drop(parts: dict[str, bytes], name: str) -> None:
    """Removes a workbook's parts that have this in their paths, and what refers to them."""
    for path in [path for path in parts if name in path]:
        del parts[path]
    for index in (BOOK_RELATIONS, TYPES):
        parts[index] = re.sub(rb"<[^<>]*%b[^<>]*/>" % name.encode(), b"", parts[index])
