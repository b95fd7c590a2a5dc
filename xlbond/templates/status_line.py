"""The formula of a sheet's status line, which is written once all the sheets are there."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from xlsxwriter.utility import xl_col_to_name

from xlbond.locale import Plain, listed, say
from xlbond.templates.formulas import CAUTION, Check

if TYPE_CHECKING:
    from xlbond.templates.page import Page

_SOME_ERROR = say("A figure is an error: select it and press Explain this cell, on the xlbond tab")
_EXAMPLE = say("Some figures rest on the example in the orange cells; replace or clear it")


def _has_error(page: "Page") -> str:
    """Returns a formula that tests whether any figure under the status line is an error."""
    last = page.last_checked_column or xl_col_to_name(page.sheet.dim_colmax)
    return f"ISERROR(SUM({page.ref(f'A4:{last}{page.sheet.dim_rowmax + 1}')}))"


def _of_examples(page: "Page") -> Iterator[Check]:
    """The first sheet of an example workbook answers for the examples of all its sheets."""
    pages = page.workbook.pages
    for other in pages if page is pages[0] and page.workbook.is_example else [page]:
        if other.examples:
            in_use = f"IFERROR(OR({','.join(other.examples)}),FALSE)"
            named = listed((Plain(other.name), _EXAMPLE), ": ")
            yield page.f.warning(in_use, _EXAMPLE if other is page else named)


def write(page: "Page", cells: str, checks: Sequence[Check], cautions: Sequence[Check]) -> None:
    """Writes the status cell. That of the first sheet reports errors on the others too."""
    checks = [*checks, page.f.warning(_has_error(page), _SOME_ERROR)]
    first, *others = page.workbook.pages
    for other in others if page is first else ():
        if other.status_cell:
            cause = f"{page.f.text(Plain(f'{other.name}: '))}&{other.ref(other.status_cell)}"
            checks.append(Check(_has_error(other), cause))
    cautions = [*cautions, *_of_examples(page)]
    checks += [Check(when, f"{page.f.text(CAUTION)}&{said}") for when, said in cautions]
    page.formula(cells, page.f.verdict(checks), "status")
