"""How `import` and `update` answer: failures by name, and many successes by a count."""

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NoReturn

import click

from xlbond.calc.errors import BondError
from xlbond.calc.terms import LastPrice
from xlbond.calc.units import show_day
from xlbond.cli.language import tell
from xlbond.locale import Text, listed, say

if TYPE_CHECKING:
    from xlbond.market.importing.refresh import News

TOLD_IN_FULL = 10  # bonds


def is_for_button() -> bool:
    """Tells whether a button waits for the answer, which should then fit in a message box."""
    return "XLBOND_PROGRESS" in os.environ


def grouped(reasons: Iterable[tuple[Text | str, Text]]) -> Iterator[tuple[Text, Text]]:
    """Yields each reason with the names that share it. A message box has room for only a few."""
    groups: dict[str, tuple[Text, dict[Text | str, None]]] = {}
    for name, why in reasons:
        groups.setdefault(str(why), (why, {}))[1][name] = None
    for why, names in groups.values():
        text, more = listed(names), len(names) - TOLD_IN_FULL
        if more > 0 and is_for_button():
            first = listed(list(names)[:TOLD_IN_FULL])
            text = say("{names} and {count} more", names=first, count=more)
        yield why, text


def by_cause(failures: Iterable[tuple[Text, BondError]]) -> Iterator[tuple[Text, Text]]:
    """Returns each cause of failure with the names that share it."""
    return grouped(
        (name, error.why if error.place == str(name) else error.message) for name, error in failures
    )


def tell_news(news: Sequence["News"]) -> None:
    """Tells what has changed in the sheets. Many routine changes are only counted."""
    routine = {each.isin for each in news if each.is_routine}
    is_brief = len(routine) > (1 if is_for_button() else TOLD_IN_FULL)
    for each in news:
        if not (is_brief and each.is_routine):
            tell(each.line)
    if is_brief:
        tell(say("Bonds with new terms or a new standing: {count}.", count=len(routine)))


def tell_prices(prices: Iterable[LastPrice]) -> None:
    if days := [price.day for price in prices]:
        tell(
            say(
                "Last prices stored: {count}; the latest is of {day}.",
                count=len(days),
                day=show_day(max(days)),
            )
        )


def fail(error: BondError) -> NoReturn:
    """Ends with a failure that has been told already. A message box need not repeat it."""
    if is_for_button():
        raise click.exceptions.Exit(1)
    raise error
