"""The blocks of a reply from Moscow Exchange's information service (ISS)."""

import csv
import json
import re
from contextlib import suppress
from typing import Any, TypeAlias

from xlbond.calc.errors import invalid
from xlbond.locale import say

Block: TypeAlias = list[dict[str, Any]]

_BLOCK_NAME = re.compile(r"[a-z_.]+;*\s*")
_FIRST_BLOCKS = ("amortizations", "coupons", "offers", "description", "securities")


def _record(columns: list[Any], row: Any) -> dict[str, Any]:
    if not isinstance(row, list) or len(row) != len(columns):
        raise invalid(say("a row of the reply does not match its columns; download it again"))
    return dict(zip(map(str, columns), row, strict=True))


def _block(value: Any) -> Block | None:
    """Returns a mapping for each row of a compact or extended block, or None if it is neither."""
    if isinstance(value, list) and all(isinstance(row, dict) for row in value):
        return [{str(name).lower(): cell for name, cell in row.items()} for row in value]
    match value:
        case {"columns": list(columns), "data": list(data)}:
            return _block([_record(columns, row) for row in data])
    return None


def _from_json(text: str) -> dict[str, Any]:
    try:
        reply = json.loads(text)
    except (ValueError, RecursionError):
        raise invalid(say("it is not a whole reply from MOEX in JSON; download it again")) from None
    parts = reply if isinstance(reply, list) else [reply]
    return {name: value for part in parts if isinstance(part, dict) for name, value in part.items()}


def xml_root(text: str, tag: str | None = None) -> Any:
    """Returns the root of a reply in XML. The text is decoded, so its declaration is dropped."""
    from defusedxml.ElementTree import fromstring

    with suppress(SyntaxError, ValueError):
        root = fromstring(re.sub(r"^<\?xml[^>]*>", "", text.strip()))
        if tag in (None, root.tag):
            return root
    raise invalid(say("it is not a whole reply in XML; download it again"))


def _from_xml(text: str) -> dict[str, Any]:
    return {
        data.get("id", ""): [
            {name: cell or None for name, cell in row.items()} for row in data.iterfind("rows/row")
        ]
        for data in xml_root(text, "document").iterfind("data")
    }


def _from_csv(text: str) -> dict[str, Any]:
    """Returns the blocks, each of which is its name alone on a line, its columns and its rows."""
    found: dict[str, Any] = {}
    block: dict[str, Any] = {}
    for line in filter(str.strip, text.splitlines()):
        if _BLOCK_NAME.fullmatch(line) and (not block or block["columns"]):
            block = found[line.strip("; ")] = {"columns": [], "data": []}
        elif block and not block["columns"]:
            block["columns"] = line.split(";")
        elif block:
            cells = line.split(";")
            if len(cells) != len(block["columns"]):  # a name with ; in it is quoted
                cells = next(csv.reader([line[:10_000]], delimiter=";"))
            numbers = (re.sub(r"^(-?\d+),(\d+)$", r"\1.\2", cell) for cell in cells)
            block["data"].append([cell or None for cell in numbers])
    return found


def is_reply(text: str) -> bool:
    start = text.lstrip()[:500]
    first = start.splitlines()[0].strip("; ") if start else ""
    return start.startswith(("{", "[")) or "<document" in start or first in _FIRST_BLOCKS


def read_blocks(text: str) -> dict[str, Block]:
    """Returns the blocks of a reply in JSON, compact or extended, in XML or in CSV."""
    text = text.strip()
    read = _from_csv if text[:1].isalpha() else _from_json
    if text.startswith("<"):
        read = _from_xml
    blocks = {name: _block(value) for name, value in read(text).items()}
    found = {name: block for name, block in blocks.items() if block is not None}
    if not found:
        raise invalid(
            say("it has no block of columns and data, as a reply from MOEX does; check the file")
        )
    return found


def as_table(block: Block) -> list[list[Any]]:
    return [list(block[0]), *(list(row.values()) for row in block)] if block else []
