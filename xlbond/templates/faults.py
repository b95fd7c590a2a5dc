"""Shows what is missing or wrong in a term sheet: beside its row, and on the other sheets."""

from collections.abc import Callable, Sequence

from xlbond.locale import Plain, Text, arranged, say
from xlbond.locale.message import in_text, term_name
from xlbond.reading.terms.labels import BY_LABEL, Term
from xlbond.templates import styles
from xlbond.templates.formulas import BAD_INPUT, CAUTION, NOT_LOADED, Check
from xlbond.templates.page import Page
from xlbond.templates.workbook import Workbook

_FAULT, _MISSING, _TOP_SCORE = "$F$3", "$G$3", "$G$4"
_OWN = 9  # the score of a row that cannot be read even alone
REPAYMENTS = ("amortization", "amortization_share")  # a row of either may stand for the other
_FILL_IN = say("Fill this in. ")
_FAILS = 'ISERROR(BOND_INFO(Projection,"currency"))'


class Faults:
    """Column E shows a row's error in place of its hint, from two hidden columns.

    While the sheet has an error, F reads each row alone. G scores how surely the error is about
    that row, and the rows with the top score show it. No formula is an array, so that rows can be
    inserted.
    """

    def __init__(
        self, page: Page, lookup: Callable[[str], str], required: Sequence[Sequence[str]]
    ) -> None:
        self.page, self.f = page, page.f
        missing = []
        for labels in required:
            given = "&".join(f'IFERROR({lookup(label)},"")' for label in (*labels, "issue"))
            missing.append(f'IF({given}&""="",", "&{self.f.text(BY_LABEL[labels[0]].name)},"")')
        page.formula("G3", "&".join(missing), "plain")
        page.define("Lacking", "G3")
        cause = self.f.cause("TERMS", "Projection")
        page.formula("F3", f'IF({_FAILS},{cause},"")', "plain")
        page.sheet.set_column("F:G", None, None, {"hidden": True})

    def watch(self, row: int, term: Term, hint: Text) -> None:
        f, is_blank = self.f, f"COUNTA(B{row}:D{row})=0"
        alone = f.cause("TERMS", f"A{row}:D{row}")
        self.page.formula(f"F{row}", f'IF(OR(LEN({_FAULT})=0,{is_blank}),"",{alone})', "plain")
        place = _place(term.label)
        labels = REPAYMENTS if term.label in REPAYMENTS else [term.label]
        is_placed = ",".join(f.starts(_FAULT, _place(label)) for label in labels)
        is_named = f"ISNUMBER(FIND({f.text(in_text(term.label))},{_FAULT}))"
        placed = "2"
        if term.repeats:  # of several rows, the one whose date or period the error quotes
            day = f'TEXT(DAY(B{row}),"00")&"."&TEXT(MONTH(B{row}),"00")&"."&YEAR(B{row})'
            found = [f"FIND({day},LEFT({_FAULT},50))"]
            found += (f'FIND(" "&{column}{row}&",",{_FAULT})' for column in "BCD")
            is_quoted = ",".join(f"ISNUMBER({each})" for each in found)
            placed = f"IF({is_blank},1,IF(OR({is_quoted}),3,2))"
        score = f"IF(OR({is_placed}),{placed},IF({is_named},1,0))"
        self.page.formula(f"G{row}", f"IF({f.starts(f'F{row}', place)},{_OWN},{score})", "plain")
        words = f.text(Plain(self.page.workbook.words(hint)))
        if hint:
            is_missing = f'ISNUMBER(FIND(", "&A{row}&",",{_MISSING}&","))'
            words = f"{f.remark(is_missing, _FILL_IN)}&{words}"
        self._show(row, f"IF(G{row}={_OWN},F{row},IF({_is_blamed(row)},{_FAULT},{words}))")

    def watch_spare(self, row: int, hint: Text) -> None:
        is_named = f'AND(A{row}<>"",ISNUMBER(SEARCH(A{row},{_FAULT})))'
        self.page.formula(f"G{row}", f"IF({is_named},2,0)", "plain")
        self._show(row, f"IF({_is_blamed(row)},{_FAULT},{self.f.text(hint)})")

    def _show(self, row: int, text: str) -> None:
        self.page.formula(f"E{row}", text, "note", indent=1)

    def finish(self, last: int) -> list[Check]:
        """Writes the status line, and returns the checks that the first sheet shares."""
        page, f = self.page, self.f
        # While terms are missing, the sheet's error only repeats that.
        page.formula("G4", f'MAX(G5:G{last},IF({_MISSING}="",1,{_OWN}))', "plain")
        page.shade(f"E5:E{last}", _is_blamed(5), font_color=styles.RED, bg_color="#FDECEA")
        page.shade(f"E5:E{last}", f.starts("$E5", _FILL_IN), **styles.CAUTION)
        fault, scores = page.ref("F3"), page.ref(f"G5:G{last}")
        is_wrong = f'AND(LEN({fault})>0,OR(Lacking="",MAX({scores})={_OWN}))'
        checks = [
            page.overflow(f"A5:D{last}"),
            Check(is_wrong, f"{f.text(BAD_INPUT)}&{fault}"),
            Check('Lacking<>""', request_for_terms(page.workbook)),
        ]
        page.status("A3:D3", [*checks, f.warning(_FAILS, NOT_LOADED)])
        return checks


def _place(label: str) -> Text:
    """Returns the words with which an error in this term starts."""
    return arranged("{name}:", name=term_name(label))


def _is_blamed(row: int) -> str:
    return f"$G{row}={_TOP_SCORE}"


def request_for_terms(workbook: Workbook) -> str:
    """Returns a formula that names the required terms that are still missing."""
    opening = arranged("{a}{b}", a=CAUTION, b=say("On the Terms sheet, fill in: "))
    return f"{workbook.formulas.text(opening)}&MID(Lacking,3,999)"
