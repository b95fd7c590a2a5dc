"""A bond's schedule and description, as Moscow Exchange publishes them."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias, TypeVar

from xlbond.calc.dates.grid import MAX_PERIODS
from xlbond.calc.errors import BondError, invalid, out_of_range
from xlbond.calc.indices.series import KEY_RATE, RUONIA
from xlbond.calc.units import Day, Kopecks, Rate, show_day, show_money
from xlbond.locale import Plain, say
from xlbond.reading.cells import Cell, Style, is_blank
from xlbond.reading.dates import read_date
from xlbond.reading.iss import Block
from xlbond.reading.numbers import (
    read_amount,
    read_money,
    read_nominal,
    read_price,
    read_rate,
    read_spread,
)

T = TypeVar("T")
Reply: TypeAlias = dict[str, Block]

BLOCKS = ("coupons", "amortizations", "offers")


class Coupon(NamedTuple):
    start: Day
    end: Day
    amount: Kopecks | None
    rate: Rate | None


class Offer(NamedTuple):
    day: Day | None  # None if only its window is known
    price: Fraction | None
    amount: Fraction | None  # roubles


class Description(NamedTuple):
    floats: bool | None = None  # None if nothing says
    benchmark: str = ""
    on_index: str | None = None
    spread: Rate | None = None


class Schedule(NamedTuple):
    name: str
    isin: str
    registration: str
    is_ofz: bool
    nominal: Kopecks  # the first one
    quantity: int | None
    coupons: list[Coupon]
    repayments: dict[Day, Kopecks]  # the last is maturity
    offers: list[Offer]
    description: Description


def _field(row: dict[str, Any], name: str, read: Callable[[Cell, Style], T]) -> T | None:
    """The service writes an unknown value as null, as 0 or as 0000-00-00."""
    cell = row.get(name)
    if is_blank(cell) or cell in (0, "0", "0000-00-00"):
        return None
    try:
        return read(cell, Style([["0.5"]]))  # its decimal mark is a point
    except BondError as error:
        raise error.at(Plain(name)) from None


def _percent(cell: Cell, style: Style) -> Rate:
    return read_rate(f"{cell}%", style)


def stated_total(reply: Reply) -> int:
    totals = (row.get("total") for row in reply.get("coupons.cursor", []))
    return next((total for total in totals if isinstance(total, int)), 0)


def _refuse_other_kinds(reply: Reply, facts: dict[str, Any]) -> None:
    rows = [facts, *reply["coupons"], *reply.get("amortizations", [])]
    kind = " ".join(
        str(facts.get(name)) for name in ("name", "bond_type", "bond_subtype", "facevalue_type")
    ).lower()
    for row in rows:
        if (unit := row.get("faceunit")) not in (None, "SUR", "RUB"):
            code = str(unit)[:10]
            raise invalid(
                say(
                    "it is a foreign-currency bond, in {code}; xlbond cannot represent it",
                    code=code,
                )
            )
    now, first = (_field(facts, name, read_amount) for name in ("facevalue", "initialfacevalue"))
    if re.search("индексир|линкер|офз-ин", kind) or (now and first and now > first):
        raise invalid(
            say(
                "its nominal is indexed; xlbond cannot represent it",
            )
        )
    if re.search("структур|инвестицион", kind.removeprefix(str(facts.get("name")).lower())):
        raise invalid(
            say(
                "it is a structured bond, whose payments depend on other assets; xlbond cannot "
                "represent it",
            )
        )
    dates = [_field(row, "amortdate", read_date) for row in reply.get("amortizations", [])]
    if "бессроч" in kind or not any([*dates, _field(facts, "matdate", read_date)]):
        raise invalid(
            say(
                "it has no maturity date, as a perpetual bond has none; xlbond cannot represent it",
            )
        )


def _coupons(block: Block) -> list[Coupon]:
    if len(block) > MAX_PERIODS:
        raise out_of_range(say("a bond may have up to 1,200 periods; check the file"))
    rows = {_field(row, "coupondate", read_date): row for row in block}
    coupons: list[Coupon] = []
    for end in sorted(filter(None, rows)):
        row, previous = rows[end], coupons[-1].end if coupons else None
        start = _field(row, "startdate", read_date) or previous
        if start is None or start >= end or previous not in (None, start):
            raise invalid(
                say(
                    "the period that ends on {end} does not start where the one before ends; "
                    "download the reply again, or type the terms from the issue document",
                    end=show_day(end),
                )
            )
        amount, rate = _field(row, "value", read_money), _field(row, "valueprc", _percent)
        coupons.append(Coupon(start, end, amount, rate))
    if len(coupons) < len(block):
        raise invalid(say("a coupon has no date, or shares its date; download the reply again"))
    return coupons


def _repayments(block: Block, nominal: Kopecks, maturity: Day | None) -> dict[Day, Kopecks]:
    repaid: dict[Day, Kopecks] = {}
    for row in block:
        day, amount = _field(row, "amortdate", read_date), _field(row, "value", read_money)
        if day is None or amount is None:
            raise invalid(
                say(
                    "one of its repayments has no date or no amount yet; xlbond cannot represent "
                    "it",
                )
            )
        repaid[day] = repaid.get(day, 0) + amount
    if not repaid and maturity:
        return {maturity: nominal}
    if abs(sum(repaid.values()) - nominal) > len(repaid):  # each is rounded to a kopeck
        raise invalid(
            say(
                "its repayments add up to {total}, not to the nominal of {nominal}: the nominal "
                "is indexed, or the reply is cut short; import it by ISIN, or save the reply "
                "with limit=unlimited",
                total=show_money(sum(repaid.values())),
                nominal=show_money(nominal),
            )
        )
    return dict(sorted(repaid.items()))


def _offers(block: Block) -> list[Offer]:
    return [
        Offer(
            _field(row, "offerdate", read_date),
            _field(row, "price", read_price),
            _field(row, "value", read_amount),
        )
        for row in block
        if not re.search("отмен|колл|call", str(row.get("offertype")).lower())
    ]


def _description(facts: dict[str, Any]) -> Description:
    benchmark = str(facts.get("coupon_benchmark") or "")
    kind = f"{facts.get('bond_type')} {facts.get('name')}".lower()
    if not (benchmark or re.search("плавающ|флоатер|офз-пк", kind)):
        return Description(False if re.search("фикс|офз-пд", kind) else None)
    words = f"{benchmark} {facts.get('coupon_details')}".lower()
    index = KEY_RATE if re.search("key|ключев|rrefkeyr", words) else None
    stated = facts.get("coupon_benchmark_spread")
    spread = None if is_blank(stated) else read_spread(f"{stated}%", Style())
    return Description(True, benchmark, RUONIA if "ruonia" in words else index, spread)


def read_schedule(reply: Reply) -> Schedule:
    if not reply.get("coupons"):
        raise invalid(
            say("it lists no coupons; save the bondization reply, for an OFZ by its SECID")
        )
    first = reply["coupons"][0]
    told = {str(row.get("name")).lower(): row.get("value") for row in reply.get("description", [])}
    if told.get("isin") and first.get("isin") and told["isin"] != first["isin"]:
        raise invalid(say("the description is of another bond; check the files"))
    facts = told | {name: value for name, value in first.items() if value is not None}
    _refuse_other_kinds(reply, facts)
    nominal = _field(facts, "initialfacevalue", read_nominal)
    if nominal is None:
        raise invalid(
            say("it does not give the first nominal; save the reply with all its columns")
        )
    quantity = (_field(facts, "issuevalue", read_amount) or Fraction(0)) * 100 / nominal
    name, isin, registration = (
        str(facts.get(k) or "")[:200] for k in ("name", "isin", "regnumber")
    )
    maturity = _field(facts, "matdate", read_date)
    return Schedule(
        name,
        isin,
        registration,
        str(facts.get("secid")).startswith("SU"),
        nominal,
        int(quantity) if quantity and quantity.denominator == 1 else None,
        _coupons(reply["coupons"]),
        _repayments(reply.get("amortizations", []), nominal, maturity),
        _offers(reply.get("offers", [])),
        _description(facts),
    )
