"""Tries the add-in in the user's real Excel."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from xlbond.hosts.excel.install import Profile
from xlbond.hosts.health import Finding
from xlbond.locale import NOTHING, Plain, Text, say
from xlbond.saving import scratch
from xlbond.xlsx.book import Book
from xlbond.xlsx.link import remove_link
from xlbond.xlsx.package import pack, unpack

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
_CURE = say("see Troubleshooting on the manual's page Installing")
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


def _both_forms(template: bytes, folder: Path) -> dict[Text, Path]:
    """Writes the template with and without its link, and returns the two files by description.

    They have no saved values, so that a figure can only come from the add-in.
    """
    linked, bare = folder / "linked.xlsx", folder / "bare.xlsx"
    linked.write_bytes(Book(template).without_values())
    parts = unpack(linked.read_bytes())
    remove_link(parts)
    bare.write_bytes(pack(parts))
    return {
        say("the template {name}", name=TEMPLATE): linked,
        say("the template with no link to the add-in"): bare,
    }


def _opened(app: Any, subject: Text, path: Path, *, is_repaired: bool) -> Finding:
    """The add-in learns of a workbook through an event, so with events off it repairs nothing."""
    app.enable_events = is_repaired
    book = app.books.open(str(path), update_links=False)
    try:
        app.calculate()
        return _compared(subject, book.names["Accrued"].refers_to_range, _TEMPLATE_NKD)
    finally:
        book.close()


def _templates(app: Any, forms: dict[Text, Path]) -> Iterator[Finding]:
    for subject, path in forms.items():
        if _opened(app, subject, path, is_repaired=False).cure:
            detail = say("{subject} is not bound by Excel itself", subject=subject)
            cure = say("none is needed if the next check passes: the add-in repairs it on opening")
            yield Finding(_EXCEL, detail, cure, is_fault=False, is_optional=True)
        else:
            yield Finding(_EXCEL, say("{subject} is bound by Excel itself", subject=subject))
        yield _opened(app, subject, path, is_repaired=True)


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
    """Enters each sample and opens the template in both forms, in an Excel of its own."""
    import xlwings as xw

    with scratch() as folder:
        forms = _both_forms(template, folder)
        try:
            with xw.App(visible=False) as app:
                app.books.open(str(profile.addin))  # an automated Excel skips XLSTART
                yield from _formulas(app)
                yield from _templates(app, forms)
        except Exception as error:  # COM has many error types, and each means the same here
            yield _not_driven(error)
