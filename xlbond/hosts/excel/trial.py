"""Tries the add-in in the user's real Excel."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from xlbond.hosts.excel.install import Profile
from xlbond.hosts.health import Finding
from xlbond.hosts.recalc.book import Book
from xlbond.locale import NOTHING, Plain, Text, say
from xlbond.saving import scratch

# Each answer is a figure that Moscow Exchange published, or follows from the issue documents.
SAMPLES: tuple[tuple[str, float], ...] = (
    ('=BOND_NKD("RU000A109VL8",DATE(2026,2,25))', 3.90),
    ('=BOND_COUPON("RU000A105XG2",1)', 648219.18),
    ('=BOND_NKD("Совкомбанк БО-П05","25.02.2026")', 3.90),
    ('=BOND_RESET("RU000A105XG2",11%,9.62%)', 0.1438),
    ('=BOND_WRITEDOWN("RU000A105XG2",733333333.33)', 6333333.33),
    ('=SUM(BOND_COUPON("RU000A109VL8",{1;2}))', 37.31),
    ("=BOND_WORKDAY(DATE(2021,12,31))-DATE(2022,1,10)", 0),
    ('=BOND_SETTLEMENT("RU000A109VL8","25.02.2026",,2)', 2007.80),
    ('=ERROR.TYPE(BOND_NKD("no such issue","25.02.2026"))', 3),
    ('=ERROR.TYPE(INDEX(BOND_COUPON("RU000A105XG2",{1;99}),2,1))', 6),
    ('=ERROR.TYPE(BOND_COUPON("RU000A105XG2",12))', 7),
    ('=ERROR.TYPE(BOND_NKD("RU000A105XG2",1/0))', 2),
)
TEMPLATE = "key-rate-floater"
_TEMPLATE_NKD = 3.90

_EXCEL = Plain("Excel")
_CURE = say("see Troubleshooting in docs/install.md")
_NOT_REGISTERED = (-2147221005, -2147221164)  # COM knows no such program, or no such class


def _compared(subject: Text, cell: Any, expected: float) -> Finding:
    found = cell.api.Value2
    is_right = isinstance(found, float) and abs(found - expected) < 1e-7
    shown = found if isinstance(found, float) else cell.api.Text
    cure = (
        NOTHING if is_right else say("expected {expected}; {cure}", expected=expected, cure=_CURE)
    )
    return Finding(_EXCEL, say("{subject} gives {shown}", subject=subject, shown=shown), cure)


def _formulas(app: Any) -> Iterator[Finding]:
    sheet = app.books.add().sheets[0]
    for row, (formula, expected) in enumerate(SAMPLES, 1):
        cell = sheet.range((row, 1))
        cell.formula = formula
        app.calculate()
        yield _compared(Plain(formula), cell, expected)


def _template(app: Any, path: Path) -> Finding:
    cell = app.books.open(str(path)).names["Accrued"].refers_to_range
    return _compared(say("the template {name}", name=TEMPLATE), cell, _TEMPLATE_NKD)


def _not_driven(error: Exception) -> Finding:
    match error.args:
        case (int(code), *_) if code in _NOT_REGISTERED:
            return Finding(_EXCEL, say("it is not installed"), say("install Excel for Windows"))
        case (int(), _, (_, _, str(reason), *_), _) | (int(), str(reason), *_):
            pass  # COM's own tuple, with Excel's words or else the system's
        case _:
            reason = str(error)
    return Finding(_EXCEL, say("it could not be driven: {strip}", strip=reason.strip()), _CURE)


def check_in_excel(profile: Profile, template: bytes) -> Iterator[Finding]:
    """Enters each sample and opens the template, in an Excel of its own."""
    import xlwings as xw

    with scratch() as folder:
        # With no saved values, its figure can only come from the add-in.
        (path := folder / f"{TEMPLATE}.xlsx").write_bytes(Book(template).without_values())
        try:
            with xw.App(visible=False) as app:
                app.books.open(str(profile.addin))  # an automated Excel skips XLSTART
                yield from _formulas(app)
                yield _template(app, path)
        except Exception as error:  # COM has many error types, and each means the same here
            yield _not_driven(error)
