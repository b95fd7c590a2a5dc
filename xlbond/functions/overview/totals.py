"""The totals of positions: for the whole portfolio, and by book, currency and kind."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from xlbond.calc.bond import Bond
from xlbond.calc.status import Doubt
from xlbond.calc.valuation.position import kind_of
from xlbond.functions import headings as h
from xlbond.functions.overview.coverage import DOUBTFUL, covers, in_doubt
from xlbond.functions.positions import Position
from xlbond.functions.results import BLANK, roubles
from xlbond.locale import Message, Plain, Text, say, say_as
from xlbond.reading.values.cells import Cell, Rows


def _sum(what: Message, amounts: Sequence[tuple[int | None, list[Doubt]]]) -> list[Cell]:
    had = [(amount, doubts) for amount, doubts in amounts if amount is not None]
    total = roubles(sum(amount for amount, _ in had)) if had or not amounts else BLANK
    return [what, total, covers(len(had), len(amounts)), *map(roubles, in_doubt(had))]


def _mean(what: Message, positions: Sequence[Position], figure: str) -> list[Cell]:
    """Returns a mean by value. What is in doubt is a share of that value."""
    had = [
        (each, each.value or 0)
        for each in positions
        if each.at_price and not (each.at_price.is_erratic or each.at_price.is_absurd)
    ]
    weight, coverage = sum(value for _, value in had), covers(len(had), len(positions))
    if not weight:
        return [what, BLANK, coverage if positions else BLANK, *[BLANK] * len(DOUBTFUL)]
    if weight < _value(positions):  # one large holding that is left out may be most of it
        share = 100 * weight // _value(positions)
        coverage = say("{coverage}; {share}% of value", coverage=coverage, share=share)
    mean = sum(getattr(each.at_price, figure) * value for each, value in had) / weight
    parts = in_doubt((value, each.doubts) for each, value in had)
    return [what, mean, coverage, *(part / weight for part in parts)]


def _is_real(position: Position) -> bool:
    return bool(position.bond and position.bond.has_real_yield)


def totals(positions: Sequence[Position]) -> Rows:
    """Returns each total beside what it covers. A real yield is never averaged with the others."""
    real = [each for each in positions if _is_real(each)]
    nominal = [each for each in positions if not _is_real(each)]
    return [
        [h.FIGURE, h.TOTAL, h.COVERS, *DOUBTFUL.values()],
        _sum(say("Accrued, roubles"), [(each.accrued, each.accrued_doubts) for each in positions]),
        _sum(say("Value, roubles"), [(each.value, each.value_doubts) for each in positions]),
        _sum(say("DV01, roubles"), [(each.dv01, each.doubts) for each in positions]),
        _mean(say("Yield*"), nominal, "rate"),
        _mean(say("Real yield of indexed bonds*"), real, "rate"),
        _mean(say("Duration, days*"), positions, "duration"),
    ]


def _of_bond(fact: Callable[[Bond], Text]) -> Callable[[Position], Text]:
    return lambda position: fact(position.bond) if position.bond else say_as("group", "not known")


_GROUPINGS: dict[Message, Callable[[Position], Text]] = {
    say("Book"): lambda position: Plain(position.holding.book) or say_as("book", "not given"),
    say("Currency"): _of_bond(lambda bond: Plain(bond.terms.currency)),
    say("Kind"): _of_bond(kind_of),
}


def _value(positions: Sequence[Position]) -> int:
    return sum(each.value or 0 for each in positions)


def _groups(positions: Sequence[Position]) -> Iterator[tuple[Message, list[Position]]]:
    for by, group_of in _GROUPINGS.items():
        groups: dict[Text, list[Position]] = defaultdict(list)
        for position in positions:
            groups[group_of(position)].append(position)
        for name, members in sorted(groups.items(), key=lambda group: -_value(group[1])):
            yield say("{by}: {name}", by=by, name=name), members


def split(positions: Sequence[Position]) -> Rows:
    """Returns the value of each book, currency and kind, the largest first."""
    rows: list[list[Cell]] = [[h.GROUP, h.WORTH, h.COVERS, h.SHARE, h.ASSUMED, h.IN_DEFAULT]]
    whole = _value(positions)
    for name, members in _groups(positions):
        amounts = [(each.value, each.value_doubts) for each in members]
        _, value, coverage, assumed, _, in_default = _sum(name, amounts)
        share = _value(members) / whole if whole and value != BLANK else BLANK
        rows.append([name, value, coverage, share, assumed, in_default])
    return rows
