"""Zip packages (xlsx, xlam, oxt) as a mapping from part names to bytes."""

import io
import zipfile
import zlib
from collections.abc import Mapping

from xlbond.calc.errors import invalid
from xlbond.locale import say
from xlbond.reading.workbook import open_package


def unpack(data: bytes) -> dict[str, bytes]:
    with open_package(data) as package:
        try:
            return {name: package.read(name) for name in package.namelist()}
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError):
            raise invalid(say("a part of the workbook is damaged; save it again as xlsx")) from None


def pack(parts: Mapping[str, bytes], *, is_compressed: bool = True) -> bytes:
    """The same parts always give the same bytes."""
    target = io.BytesIO()
    with zipfile.ZipFile(target, "w") as package:
        for name, data in parts.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            package.writestr(
                entry, data, zipfile.ZIP_DEFLATED if is_compressed else zipfile.ZIP_STORED
            )
    return target.getvalue()
