"""The blocks of a reply from Moscow Exchange's information service (ISS)."""

import json
from typing import Any, TypeAlias

from xlbond.calc.errors import invalid
from xlbond.locale import say

Block: TypeAlias = list[dict[str, Any]]


def _block(value: Any) -> Block | None:
    """`{columns, data}` as one mapping for each row."""
    if not isinstance(value, dict):
        return None
    columns, data = value.get("columns"), value.get("data")
    if not (isinstance(columns, list) and isinstance(data, list)):
        return None
    if not all(isinstance(row, list) and len(row) == len(columns) for row in data):
        raise invalid(say("a row of the reply does not match its columns; download it again"))
    return [
        {str(name).lower(): cell for name, cell in zip(columns, row, strict=True)} for row in data
    ]


def read_blocks(text: str) -> dict[str, Block]:
    try:
        reply = json.loads(text)
    except (ValueError, RecursionError):
        raise invalid(say("it is not a whole reply from MOEX in JSON; download it again")) from None
    blocks = (
        {name: _block(value) for name, value in reply.items()} if isinstance(reply, dict) else {}
    )
    found = {name: block for name, block in blocks.items() if block is not None}
    if not found:
        raise invalid(
            say("it has no block of columns and data, as a reply from MOEX does; check the file")
        )
    return found


def as_table(block: Block) -> list[list[Any]]:
    return [list(block[0]), *(list(row.values()) for row in block)] if block else []
