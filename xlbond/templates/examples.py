"""The real bonds that the committed templates show, on days with published figures."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from xlbond.locale import say

# The Bank of Russia's fixings behind the example's first coupon and НКД, as day:per cent.
_RUONIA = {
    (2025, 10): "15:16.35 16:16.39 17:16.45 20:16.44 21:16.37 22:16.43 23:16.39 24:16.42 27:16.25 "
    "28:16.40 29:16.37 30:16.27 31:16.29",
    (2025, 11): "1:16.33 5:16.33 6:16.38 7:16.44 10:16.41 11:16.18 12:16.36 13:16.46 14:16.49 "
    "17:16.41 18:16.41 19:16.29 20:16.25 21:16.24 24:16.24 25:16.24 26:16.23 27:16.21 "
    "28:16.25",
    (2025, 12): "1:16.23 2:16.23 3:16.20 4:16.39 5:16.48 8:16.49 9:16.37 10:16.08 11:15.99 "
    "12:15.91 15:15.85 16:15.84 17:15.84 18:15.84 19:15.85 22:15.77 23:16.07 24:15.88 "
    "25:15.83 26:15.85 29:15.85",
    (2026, 1): "12:15.57 13:15.28 14:15.63 15:15.72 16:15.88 19:15.78 20:15.77 21:15.75 22:15.74 "
    "23:15.61 26:15.64 27:15.64 28:15.66",
}
# What an example's text may name in braces.
WORDS = {
    "source": say("Terms as Moscow Exchange publishes them, not from the issue document."),
    "levels": say("The price indices were recovered from published nominals. Use official ones."),
    "cut": say("The example stops after 12 periods. The real bond runs longer."),
    "example": say("Example"),
    "made_up": say("These terms are made up. Replace them with those of the issue document."),
}
_FROM_EXCHANGE = "note={source}"


class Example(NamedTuple):
    terms: str
    as_of: date
    price: float | None = None
    rates: Sequence[tuple[date, float]] = ()


EXAMPLES = {
    "key-rate-floater": Example("issue=RU000A109VL8", date(2026, 2, 25)),
    "floater-placement": Example("issue=RU000A10DBE2", date(2026, 2, 17)),
    "subordinated-curve": Example("issue=RU000A105XG2", date(2026, 2, 17)),
    "subordinated-ofz": Example("issue=RU000A102HC1", date(2026, 2, 17)),
    "subordinated-perpetual": Example(
        "name={example}; nominal=10000000; quantity=1000; start=26.05.2021; maturity=none; "
        "periods=31; period_days=182; rate=10%; reset_period=12; reset_every=10; "
        "reset_formula=curve_spread; reset_spread=3%|12|21; reset_spread=3.5%|22; cap=none; "
        "call_period=11; tier=at1; cancelled=4|5|06.12.2022; frozen_coupon=cancelled; "
        "note={made_up}",
        date(2026, 2, 17),
    ),
    "fixed-coupon": Example(
        "isin=RU000A107UB5; nominal=1000; start=27.02.2024; periods=20; period_days=91; "
        f"rate=20%; {_FROM_EXCHANGE}",
        date(2026, 2, 17),
        98.15,
    ),
    "amortizing": Example(
        "isin=RU000A105SZ2; nominal=1000; start=02.02.2023; periods=16; period_days=91; rate=18%; "
        "amortization=31.07.2025|100; amortization=30.10.2025|150; amortization=29.01.2026|150; "
        "amortization=30.04.2026|150; amortization=30.07.2026|150; amortization=29.10.2026|150; "
        + _FROM_EXCHANGE,
        date(2026, 2, 17),
        91.47,
    ),
    "foreign-currency": Example(
        "isin=RU000A10BQU0; nominal=100; currency=USD; start=05.06.2025; periods=12; "
        f"period_days=30; rate=8%; {_FROM_EXCHANGE}; note={{cut}}",
        date(2026, 2, 25),
        rates=[(date(2026, 2, 24), 76.7519), (date(2026, 2, 25), 76.6342)],
    ),
    "perpetual": Example(
        "isin=RU000A100GW5; nominal=10000000; start=27.06.2019; maturity=none; periods=27; "
        f"period_days=91; rate=11.75%|1|20; rate=15%|27|27; {_FROM_EXCHANGE}",
        date(2026, 2, 25),
    ),
    "ofz-in": Example(
        "name=ОФЗ-ИН 52002; nominal=1000; start=21.03.2018; first_period_days=147; periods=20; "
        f"period_days=182; rate=2.5%; indexation=cpi; {_FROM_EXCHANGE}; note={{levels}}",
        date(2026, 2, 25),
        rates=[
            (date(2017, 11, 1), 549.0),
            (date(2017, 12, 1), 551.3),
            (date(2025, 10, 1), 929.6),
            (date(2025, 11, 1), 933.5),
        ],
    ),
    "ruonia-floater": Example(
        "name=ОФЗ-ПК 29028; nominal=1000; start=22.10.2025; period_months=3; maturity=22.10.2039; "
        f"index=ruonia; spread=0%; fixing=compounded; lag=7; {_FROM_EXCHANGE}",
        date(2026, 2, 4),
        rates=[
            (date(year, month, int(day)), float(rate))
            for (year, month), fixings in _RUONIA.items()
            for day, rate in (fixing.split(":") for fixing in fixings.split())
        ],
    ),
}

# The holdings and prices are made up.
PORTFOLIO_DAY = date(2026, 2, 17)
PORTFOLIO = (
    "issue=Совкомбанк БО-П05; holding=50000; price=100.15; forecast=last",
    "issue=СОПФ ДОМ.РФ 12; holding=30000; price=99.9; forecast=last",
    "issue=Банк ДОМ.РФ СУБ-Т2-1; holding=2; price=95.5; forecast=last",
    "issue=002СУБ-02R; holding=3; price=99",
    "name={example}; nominal=1000; start=15.01.2025; periods=4; period_days=182; "
    "rate=12.5%; holding=5000; price=98.4",
)
