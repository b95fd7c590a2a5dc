"""How far the series that some bonds need are known."""

from xlbond.calc.bond import Bond
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.indices.market import Market
from xlbond.calc.indices.prices import show_month
from xlbond.calc.indices.series import CPI, RATE_INDICES, series_name
from xlbond.calc.units import show_day
from xlbond.functions import results as gives
from xlbond.functions.arguments import LANGUAGE, RATES, REGISTER
from xlbond.functions.bonds import Portfolio
from xlbond.functions.call import Call
from xlbond.functions.declaration import worksheet
from xlbond.locale import Message, listed, say


def _span(market: Market, name: str) -> Message:
    last = max(market.others.get(name, ()), default=None)
    if name in RATE_INDICES and (series := market.series(name)).days:
        last = min(series.known_through, series.projected_from - 1)
    if last is None:
        return say("{name} is not stored", name=series_name(name))
    return say(
        "{name} through {last}",
        name=series_name(name),
        last=(show_month if name == CPI else show_day)(last),
    )


@worksheet(
    gives.TEXT,
    REGISTER._replace(name="bond", help=say("A term sheet, a catalogue issue or a register.")),
    RATES,
    LANGUAGE,
    russian="ИЗВЕСТНО",
)
def BOND_KNOWN(call: Call, portfolio: Portfolio) -> str:
    """Says how far the rates that some bonds need are known."""
    terms = [bond.terms for bond in portfolio.bonds if isinstance(bond, Bond)]
    names = dict.fromkeys(
        n for each in terms for n in (each.needed_index, each.currency) if n and n != ROUBLE
    )
    spans = [_span(call.market_for(name), name) for name in names]
    return call.words(
        say("Rates known: {spans}", spans=listed(spans, "; "))
        if spans
        else say("No market rates are needed.")
    )
