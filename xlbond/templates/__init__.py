"""Builds the template workbooks, with their calculated values."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date

from xlbond.calc.bond import Bond
from xlbond.calc.errors import BondError, invalid
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.indices.series import GCURVE, LAST, RUONIA
from xlbond.calc.quote_check import checked_bond
from xlbond.calc.units import Day
from xlbond.calc.valuation.position import doubts_of_price
from xlbond.functions.call import Call
from xlbond.functions.journal.traded import traded
from xlbond.hosts.template_kinds import KINDS
from xlbond.locale import ENGLISH, Message, Plain, Text, in_words, listed, say
from xlbond.market.catalogue import Lookups
from xlbond.market.store import current_market
from xlbond.reading.holdings.register import Register, read_register
from xlbond.reading.holdings.register.position import Blank
from xlbond.reading.journal.journal import Journal, journal_in
from xlbond.reading.terms.entries import Values
from xlbond.reading.terms.term_sheet import cell_values, make_terms, sheet_values, text_rows
from xlbond.reading.values import value_types
from xlbond.reading.values.cells import EPOCH_1900, Cell
from xlbond.reading.values.text import words
from xlbond.templates import examples, issue, portfolio, quick_check, reconciliation
from xlbond.templates.call import add_call
from xlbond.templates.deadlines import add_deadlines
from xlbond.templates.faults import REPAYMENTS
from xlbond.templates.issue import Issue, Layout
from xlbond.templates.opening import opening_day
from xlbond.templates.page import Constant
from xlbond.templates.placement import add_placement
from xlbond.templates.portfolio.register import Line
from xlbond.templates.reset import add_reset
from xlbond.templates.terms import cell_of
from xlbond.templates.writedown import add_writedown


def _rows(labels: str, **repeated: int) -> dict[str, int]:
    common = "name isin quantity periods period_days first_period_days period_months maturity"
    return dict.fromkeys(f"{common} {labels}".split(), 1) | repeated


_FIXED = _rows("accrual offer", rate=2, amortization=4)
_FLOATING = _rows("fixing daily_rounding basis floor cap offer", spread=2, amortization=4)
_IN_CURRENCY = _FIXED | {"currency": 1, "day_count": 1}
_SUBORDINATED = _rows(
    "reset_benchmark pricing_benchmark pricing_date call_period capital_date called tier event "
    "frozen_coupon",
    writedown=2,
)
_ON_INDEX = "index spread lag"


def _subordinated(given: str, **more_rows: int) -> Layout:
    required = "quantity rate reset_period reset_formula cap"
    sheets = add_reset, add_deadlines, add_call, add_writedown
    return Layout(required, _SUBORDINATED | more_rows, given, sheets)


_LAYOUTS = {
    "fixed-coupon": Layout("rate", _FIXED),
    "amortizing": Layout("rate amortization", _FIXED | {"amortization": 8}),
    "key-rate-floater": Layout(_ON_INDEX, _FLOATING, "index=key_rate"),
    "ruonia-floater": Layout(_ON_INDEX, _FLOATING, "index=ruonia"),
    "floater-placement": Layout(
        f"quantity {_ON_INDEX}", _FLOATING | {"placement_end": 1}, "index=key_rate", [add_placement]
    ),
    "foreign-currency": Layout("currency rate", _IN_CURRENCY),
    "ofz-in": Layout("indexation rate", _rows(""), "indexation=cpi"),
    "perpetual": Layout(
        "rate",
        _IN_CURRENCY | {"amortization": 0, "call": 1, "call_period": 1, "cancelled": 1},
        "maturity=none",
        [add_deadlines],
    ),
    "subordinated-curve": _subordinated("reset_formula=curve_spread; tier=t2"),
    "subordinated-ofz": _subordinated("reset_formula=ofz_yield; tier=t2"),
    "subordinated-perpetual": _subordinated(
        "maturity=none; reset_formula=curve_spread; tier=at1",
        reset_every=1,
        reset_spread=1,
        cancelled=2,
    ),
}
_NAMES = words({name: kind.other_names for name, kind in KINDS.items()})


def _filled(values: Values) -> tuple[Values, Bond | None]:
    """Returns the terms written out, and their bond unless some terms are missing."""
    lookups, values = Lookups(), dict(values)
    if name := values.pop("issue", None):
        values = lookups(name) | values
    values.pop("checksum", None)
    if values.keys() & {"index", "imported"}:  # the exchange has no rate for unannounced coupons
        values.setdefault("forecast", LAST)
    if "isin" in values and "start" in values:
        values.setdefault("copied_from", (values["isin"], values["start"]))
    for label in ("holding", "price"):
        if isinstance(values.get(label), BondError):
            raise values[label]
    if name and "start" not in values:  # a catalogue entry that waits for the user's input
        return values, None
    return values, checked_bond(make_terms(values, lookups), current_market())


def _kind_of(values: Values) -> str:
    if values.get("maturity") == "none":
        return "subordinated-perpetual" if "reset_period" in values else "perpetual"
    if "reset_period" in values:
        is_on_ofz = values["reset_formula"] == "ofz_yield"
        return "subordinated-ofz" if is_on_ofz else "subordinated-curve"
    if "indexation" in values:
        return "ofz-in"
    if values.get("currency", ROUBLE) != ROUBLE:
        return "foreign-currency"
    if "index" in values:
        if "placement_end" in values:
            return "floater-placement"
        return "ruonia-floater" if values["index"] == RUONIA else "key-rate-floater"
    return "amortizing" if values.keys() & REPAYMENTS else "fixed-coupon"


def _price(values: Values, as_of: date) -> Constant:
    """Returns the terms' own price, or else the exchange's last one if it is of about that day."""
    if "price" in values:
        return cell_of(value_types.PRICE, values["price"])
    last = values.get("last_price")
    is_fresh = last and not doubts_of_price(last.day, as_of.toordinal())
    return cell_of(value_types.PRICE, last.price) if last and is_fresh else None


def issue_workbook(values: Values, today: Day, language: str) -> bytes:
    values, bond = _filled(values)
    as_of, why = opening_day(bond, today) if bond else (date.fromordinal(today), None)
    kind = _kind_of(values)
    title = say("Floater on the curve") if values.get("index") == GCURVE else KINDS[kind].title
    filling = Issue(values, bond, as_of, _price(values, as_of), why_that_day=why)
    return issue.build(title, _LAYOUTS[kind], filling, language)


def portfolio_workbook(holdings: Sequence[Values], today: Day, language: str) -> bytes:
    return portfolio.build(list(map(Line, holdings)), date.fromordinal(today), language)


def _example(text: str, language: str) -> Values:
    words = {name: in_words(message, language) for name, message in examples.WORDS.items()}
    return cell_values(text.format_map(words), EPOCH_1900)


def example_workbook(kind: str, language: str = ENGLISH, today: Day | None = None) -> bytes:
    """Returns a kind's example as of today or, if none is given, as of its published figures."""
    if kind == "quick-check":
        return quick_check.build(language)
    if kind == "reconciliation":
        return reconciliation.build(language)
    if kind == "portfolio":
        holdings = [Line(_example(text, language)) for text in examples.PORTFOLIO]
        day = date.fromordinal(today) if today else examples.PORTFOLIO_DAY
        return portfolio.build(holdings, day, language, is_example=True)
    text, its_day, price, rates = examples.EXAMPLES[kind]
    values, bond = _filled(_example(text, language))
    as_of, why = opening_day(bond, today, rates) if bond and today else (its_day, None)
    is_made_up = price is None or as_of != its_day  # a published price is of its own day only
    filling = Issue(values, bond, as_of, price or 100, rates, True, why, is_made_up)
    return issue.build(KINDS[kind].title, _LAYOUTS[kind], filling, language)


def blank_workbook(source: str, today: Day, language: str) -> bytes:
    """Returns a kind's template with blank terms. A kind that has no terms keeps its example."""
    kind = _NAMES.get(source)
    if kind is None:
        cause = say("--blank needs a kind of template; give one of {kinds}", kinds=listed(KINDS))
        raise invalid(cause, Plain(source))
    if kind not in _LAYOUTS:
        return example_workbook(kind, language, today)
    layout = _LAYOUTS[kind]
    # The sheets tell a kind by its labels, so a required one is there even with no value.
    values = dict.fromkeys(layout.required)
    values |= sheet_values(text_rows(layout.given), EPOCH_1900)
    if "index" in values:
        values["forecast"] = LAST
    filling = Issue(values, None, date.fromordinal(today))
    return issue.build(KINDS[kind].title, layout, filling, language)


def _faults(row: Values | BondError) -> list[BondError]:
    """Returns what could not be read in a list's row. A blank cell is no fault."""
    found = [row] if isinstance(row, BondError) else row.values()
    return [each for each in found if isinstance(each, BondError) and not isinstance(each, Blank)]


def _holding(place: Text, row: Values | BondError, lookups: Lookups) -> Values:
    """Returns a list's row for the template, where a cell that could not be read is blank."""
    if isinstance(row, BondError):
        return {"issue": str(place)}
    values = {label: value for label, value in row.items() if not isinstance(value, BondError)}
    with suppress(BondError):  # its own row will say what is wrong with it
        terms = lookups.find(values.get("issue", "")) or values
        # The exchange lists no rate for coupons that the issuer has yet to announce, and a
        # bond that is not known now will come from there.
        if "index" in terms or "imported" in terms or "start" not in terms:
            values.setdefault("forecast", LAST)
    return values


def _from_register(register: Register, lookups: Lookups) -> tuple[list[Line], list[Message]]:
    """Returns the register's lines, and what was left blank. It raises if no row is sound."""
    own, lines, faults = register.own_cells(), [], []
    for index, (place, row) in enumerate(register.lines):
        if row:
            lines.append(Line(_holding(place, row, lookups), own.get(index, {})))
            faults += [fault.at(place) for fault in _faults(row)[:1]]
    if faults and len(faults) == len(lines):
        raise faults[0]
    left_blank = [say("Left blank in the Register: {why}.", why=fault.message) for fault in faults]
    return lines, left_blank


def _held_after(journal: Journal, today: Day, lookups: Lookups) -> Iterator[Line]:
    """Yields the register that a journal leaves. Its prices are the exchange's, not the trades'."""
    for each in traded(Call(), journal):
        if isinstance(each.trades, BondError):
            raise each.trades.at(each.name)
        if held := each.trades.held_on(today):
            values = cell_values(each.code, EPOCH_1900) | {"holding": held}
            values |= {"book": each.book} if each.book else {}
            yield Line(_holding(each.name, values, lookups))


def workbook_for(source: Cell, today: Day, language: str, account: Sequence[Message] = ()) -> bytes:
    """Returns the template for a kind's name, or for any form of the `bond` argument.

    `account` says how the holdings were read from a report.
    """
    if isinstance(source, str):
        if kind := _NAMES.get(source):
            return example_workbook(kind, language, today)
        values = cell_values(source, EPOCH_1900)
        if values.keys() == {"issue"} and not Lookups().find(values["issue"]):
            raise invalid(
                say(
                    "it is no kind of template ({kinds}) and no issue of `xlbond issues`",
                    kinds=listed(KINDS),
                ),
                Plain(source),
            )
        return issue_workbook(values, today, language)
    lookups = Lookups()
    journal = journal_in(source, EPOCH_1900)
    if journal and journal.is_surely_one:
        lines = list(_held_after(journal, today, lookups))
        return portfolio.build(lines, date.fromordinal(today), language, account, journal.deals)
    register = read_register(source, EPOCH_1900, lookups)
    if register is None:
        return issue_workbook(sheet_values(source, EPOCH_1900), today, language)
    lines, left_blank = _from_register(register, lookups)
    return portfolio.build(lines, date.fromordinal(today), language, [*account, *left_blank])
