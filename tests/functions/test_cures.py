"""A cure in a cell is one that its reader can follow with buttons and sheets."""

import re

import pytest
from babel.messages.pofile import read_po

from tests.support import ROOT
from xlbond.functions import BOND_YIELD

_COMMAND_OR_ARGUMENT = re.compile(r"`(xlbond|rates`|curve`|from`|to`|date`)|(?<!\w)--[a-z]")
_OF_CELLS = ("calc/", "functions/", "hosts/bridge.py", "hosts/failures.py")


def test_no_message_of_a_cell_names_a_command_or_an_argument():
    with (ROOT / "xlbond/locale/ru/LC_MESSAGES/xlbond.po").open("rb") as file:
        entries = [
            f"{entry.id} {entry.string}"
            for entry in read_po(file)
            if any(path.startswith(_OF_CELLS) for path, _ in entry.locations)
        ]
    assert len(entries) > 500
    assert list(filter(_COMMAND_OR_ARGUMENT.search, entries)) == []


@pytest.mark.parametrize("word", ["оферта/погашение", "ближайшая", "к ближайшей дате"])
def test_the_nearest_horizon_goes_by_its_new_name_and_its_released_ones(word):
    bond = (
        "nominal=1000; start=01.01.2025; periods=2; period_days=365; rate=10%; offer=01.01.2026|100"
    )
    # 1,100 in a year, for 990.
    assert BOND_YIELD(bond, "01.01.2025", 99.0, word) == pytest.approx(1100 / 990 - 1)
