"""A bond's schedule and description, as Moscow Exchange publishes them."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias, TypeVar

from xlbond.calc.dates.grid import MAX_PERIODS
from xlbond.calc.errors import BondError, invalid, out_of_range
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.indices.series import GCURVE, KEY_RATE, RUONIA
from xlbond.calc.terms import PerBond, Quote
from xlbond.calc.units import Day, Kopecks, Rate, nearest, show_day
from xlbond.locale import Plain, say
from xlbond.reading.services.iss import Block
from xlbond.reading.values.cells import Cell, ReadContext, is_blank
from xlbond.reading.values.dates import read_date
from xlbond.reading.values.numbers import read_amount, read_price
from xlbond.reading.values.per_cents import read_rate, read_spread
from xlbond.reading.values.value_types import CURRENCY, FACE, currency_named

T = TypeVar("T")
Reply: TypeAlias = dict[str, Block]

BLOCKS = ("coupons", "amortizations", "offers")
_FIELD_NAMES = {"short_name": "shortname", "registration": "regnumber"}  # where ours differ

# What a reply shows a bond to be.
OFZ, ON_PRICES, INDEXED, STRUCTURED = "ofz", "on prices", "indexed", "structured"
MORTGAGE, PERPETUAL, NO_COUPONS, NO_OFFERS = "mortgage", "perpetual", "no coupons", "no offers"
SECURITISED, EMPTY_OFFERS, UNDESCRIBED = "securitised", "empty offers", "undescribed"
NO_REPAYMENTS = "no repayments"


class Coupon(NamedTuple):
    start: Day
    end: Day
    amount: Kopecks | None
    rate: Rate | None
    is_odd: bool = False  # the amount splits a kopeck: it was part-paid, or converted back


class Offer(NamedTuple):
    day: Day | None  # None if only its window is known
    price: Fraction | None
    amount: Fraction | None  # roubles
    is_call: bool = False


class Description(NamedTuple):
    floats: bool | None = None  # None if nothing says
    benchmark: str = ""
    on_index: str | None = None
    spread: Rate | None = None


class Quoted(NamedTuple):
    """The bond's row in the exchange's table of all traded bonds."""

    quote: Quote
    coupon: Coupon | None  # the current one
    is_defaulted: bool
    call: Day | None


class Schedule(NamedTuple):
    identity: dict[str, Any]  # terms that are copied as they are
    nominal: Kopecks  # the first one
    coupons: list[Coupon]
    repayments: dict[Day, Kopecks | None]  # the last is maturity; a perpetual has none
    offers: list[Offer]
    description: Description
    kinds: frozenset[str] = frozenset()
    quoted: Quoted | None = None
    earlier_quotes: tuple[Quote, ...] = ()  # those that the bond's sheet has already
    in_other_currency: int = 0  # so many of its first periods were, it seems

    @property
    def quotes(self) -> list[Quote]:
        """Returns every quote in order of days. The reply's own replaces one of the same day."""
        own = [self.quoted.quote] if self.quoted else []
        by_day = {quote.day: quote for quote in (*self.earlier_quotes, *own)}
        return [by_day[day] for day in sorted(by_day)]


def _field(row: dict[str, Any], name: str, read: Callable[[Cell, ReadContext], T]) -> T | None:
    """Returns a field's value, or None where the service writes null, 0 or 0000-00-00."""
    cell = row.get(name)
    if is_blank(cell) or cell == 0 or (isinstance(cell, str) and not cell.strip("0.-")):
        return None
    try:
        return read(cell, ReadContext([["0.5"]]))  # its decimal mark is a point
    except BondError as error:
        raise error.at(Plain(name)) from None


def _money(row: dict[str, Any], name: str) -> tuple[Kopecks | None, bool]:
    """Returns an amount to the nearest kopeck, and whether the published one splits a kopeck."""
    exact = (_field(row, name, read_amount) or Fraction(0)) * 100
    return nearest(exact) or None, exact.denominator > 1


def _percent(cell: Cell, context: ReadContext) -> Rate:
    return read_rate(f"{cell}%", context)


def stated_total(reply: Reply, block: str = "coupons") -> int:
    totals = (str(row.get("total")) for row in reply.get(f"{block}.cursor", []))
    return next((int(total) for total in totals if total.isdecimal() and len(total) < 9), 0)


def _kinds(facts: dict[str, Any], reply: Reply) -> frozenset[str]:
    labels = ("bond_type", "bond_subtype", "facevalue_type", "secsubtype")
    text = " ".join(str(facts.get(label)) for label in labels).lower()
    name = str(facts.get("name")).lower()
    now, first = (_field(facts, label, read_amount) for label in ("facevalue", "initialfacevalue"))
    dates = [_field(row, "amortdate", read_date) for row in reply["amortizations"]]
    found = {
        OFZ: str(facts.get("secid")).startswith("SU"),
        ON_PRICES: "офз-ин" in name or str(facts.get("secid")).startswith("SU52"),
        INDEXED: re.search("индексир|линкер", text + name) or (now and first and now > first),
        STRUCTURED: re.search("структур|инвестицион", text),
        MORTGAGE: "ипотеч" in text,
        PERPETUAL: "бессроч" in text + name
        or not any([*dates, _field(facts, "matdate", read_date)]),
        # The law makes these issuers say what they are in their names.
        SECURITISED: re.search(r"\bсфо\b|специализир\w+ финанс|\bиа\b|ипотечн\w+ агент", name),
        NO_OFFERS: "offers" not in reply,
        NO_REPAYMENTS: not reply["amortizations"],
        EMPTY_OFFERS: not reply.get("offers"),
        UNDESCRIBED: not reply.get("description"),
    }
    return frozenset(kind for kind, is_so in found.items() if is_so)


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
        amount, is_odd = _money(row, "value")
        coupons.append(Coupon(start, end, amount, _field(row, "valueprc", _percent), is_odd))
    if len(coupons) < len(block):
        raise invalid(say("a coupon has no date, or shares its date; download the reply again"))
    return coupons


def _repayments(block: Block, maturity: Day | None) -> dict[Day, Kopecks | None]:
    repaid: dict[Day, Kopecks | None] = {}
    for row in block:
        if day := _field(row, "amortdate", read_date):
            repaid[day] = (repaid.get(day) or 0) + (_money(row, "value")[0] or 0) or None
    if maturity and maturity > max(repaid, default=0):
        repaid[maturity] = None
    return dict(sorted(repaid.items()))


def _offers(block: Block, facts: dict[str, Any], call: Day | None) -> list[Offer]:
    """Returns the offers. Their type seldom marks a call; the description marks the next one."""
    rows = [row for row in block if "отмен" not in str(row.get("offertype")).lower()]
    call = call or _field(facts, "calloptiondate", read_date)
    are_calls = "call" in str(facts.get("bond_subtype")).lower()
    if are_calls and not call:
        call = _field(facts, "buybackdate", read_date)
    found = []
    for row in rows:
        day, kind = _field(row, "offerdate", read_date), str(row.get("offertype")).lower()
        is_described = "состоя" not in kind if are_calls else call is not None and day == call
        is_call = is_described or bool(re.search("колл|call", kind))
        price = _field(row, "price", lambda cell, context: read_price(f"{cell}%", context))
        found.append(Offer(day, price, _field(row, "value", read_amount), is_call))
    return [*found, Offer(call, None, None, is_call=True)] if call else found


def _description(facts: dict[str, Any]) -> Description:
    benchmark = str(facts.get("coupon_benchmark") or "")
    kind = f"{facts.get('bond_type')} {facts.get('name')}".lower()
    if not (benchmark or re.search("плавающ|флоатер|офз-пк", kind)):
        return Description(False if re.search("фикс|офз-пд", kind) else None)
    words = f"{benchmark} {facts.get('coupon_details')}".lower()
    named = ((KEY_RATE, "key|ключев"), (RUONIA, "ruonia"), (GCURVE, "zr_yld_crv"))
    index = next((name for name, sign in reversed(named) if re.search(sign, words)), None)
    stated = facts.get("coupon_benchmark_spread")
    spread = None if is_blank(stated) else read_spread(f"{stated}%", ReadContext())
    return Description(True, benchmark, index, spread)


def _traded_in(row: dict[str, Any]) -> str | None:
    return currency_named(str(row.get("currencyid") or "SUR"))


def _has_quote(row: dict[str, Any]) -> bool:
    return not is_blank(row.get("accruedint")) and _field(row, "settledate", read_date) is not None


def _quoted(block: Block, identity: dict[str, Any]) -> Quoted | None:
    """Returns the bond's quote, or None. A board in its own currency beats a rouble one."""
    currency: str = identity.get("currency", ROUBLE)
    codes = {identity.get("isin"), identity.get("secid")} - {None}
    own = (row for row in block if codes & {str(row.get("isin")), str(row.get("secid"))})
    rows = [row for row in own if _has_quote(row) and _traded_in(row) in (currency, ROUBLE)]
    if not rows:
        return None

    def rank(row: dict[str, Any]) -> tuple[bool, bool]:
        return _traded_in(row) != currency, not str(row.get("boardid")).startswith("TQ")

    row = min(rows, key=rank)
    accrued = _field(row, "accruedint", read_amount) or Fraction(0)
    day, end = _field(row, "settledate", read_date) or 0, _field(row, "nextcoupon", read_date)
    if _traded_in(row) != currency:
        accrued = PerBond(accrued)
    quote = Quote(day, accrued, _money(row, "facevalue")[0])
    amount, rate = _money(row, "couponvalue")[0], _field(row, "couponpercent", _percent)
    coupon = Coupon(0, end, amount, rate) if end else None
    is_defaulted = any(row.get("boardid") == "TQRD" for row in rows)
    return Quoted(quote, coupon, is_defaulted, _field(row, "calloptiondate", read_date))


def _identity(facts: dict[str, Any], nominal: Kopecks) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for label in ("name", "isin", "secid", "short_name", "registration"):
        found[label] = str(facts.get(_FIELD_NAMES.get(label, label)) or "")[:200]
    if found["secid"] == found["isin"]:
        del found["secid"]
    found["currency"] = CURRENCY.read(str(facts.get("faceunit") or "SUR"), ReadContext())
    quantity = (_field(facts, "issuevalue", read_amount) or Fraction(0)) * 100 / nominal
    found["quantity"] = int(quantity) if quantity.denominator == 1 and quantity <= 10**12 else None
    for label, word in (("hastechnicaldefault", "technical"), ("hasdefault", "yes")):
        if str(facts.get(label)) == "1":
            found["defaulted"] = word
    return {label: value for label, value in found.items() if value}


def _refuse_a_part(reply: Reply, facts: dict[str, Any], coupons: list[Coupon]) -> None:
    issued = _field(facts, "issuedate", read_date)
    is_later_page = any(
        _field(row, "index", read_amount) for row in reply.get("coupons.cursor", [])
    )
    # Trading may open some days before the first period does.
    if is_later_page or (
        issued and coupons and 2 * (coupons[0].start - issued) > coupons[0].end - coupons[0].start
    ):
        raise invalid(
            say(
                "the reply starts after ISSUEDATE, so its first coupons are cut off; save it with "
                "no from= or start="
            )
        )
    if stated_total(reply, "amortizations") > len(reply["amortizations"]):
        raise invalid(say("its repayments are cut short; save the reply with limit=unlimited"))


def _facts(reply: Reply) -> tuple[dict[str, Any], Day | None]:
    """Returns the description joined with the schedule's first row, and the issue date."""
    for block in ("coupons", "amortizations"):
        if block not in reply:
            cause = say(
                "it lacks the block {block}; save the bondization reply whole, with no iss.only",
                block=block,
            )
            raise invalid(cause)
    told = {str(row.get("name")).lower(): row.get("value") for row in reply.get("description", [])}
    first = next(iter(reply["coupons"] + reply["amortizations"]), {})
    issued = _field(told, "issuedate", read_date)
    if not reply["coupons"] and not (first and issued):
        cause = say(
            "it lists no coupons; save the bondization reply, for an OFZ by its SECID, and "
            "for a discount bond add --description"
        )
        raise invalid(cause)
    if told.get("isin") and first.get("isin") and told["isin"] != first["isin"]:
        raise invalid(say("the description is of another bond; check the files"))
    return told | {name: value for name, value in first.items() if value is not None}, issued


def read_schedule(reply: Reply) -> Schedule:
    """Returns what a reply says of a bond, and refuses a reply that is not whole."""
    facts, issued = _facts(reply)
    nominal = _field(facts, "initialfacevalue", FACE.read)
    if nominal is None:
        raise invalid(
            say("it does not give the first nominal; save the reply with all its columns")
        )
    kinds = _kinds(facts, reply)
    coupons = _coupons(reply["coupons"])
    identity = _identity(facts, nominal)
    _refuse_a_part(reply, facts, coupons)
    repayments = _repayments(reply["amortizations"], _field(facts, "matdate", read_date))
    if not coupons:
        kinds |= {NO_COUPONS}
        coupons = [Coupon(issued or 0, max(repayments, default=0), None, None)]
        if coupons[0].end <= coupons[0].start:
            raise invalid(say("it has neither coupons nor a maturity; type its terms by hand"))
    quoted = _quoted(reply.get("securities", []), identity)
    if quoted and quoted.is_defaulted:
        identity["defaulted"] = "yes"
    offers = _offers(reply.get("offers", []), facts, quoted.call if quoted else None)
    if PERPETUAL in kinds:
        repayments = {}
    return Schedule(
        identity, nominal, coupons, repayments, offers, _description(facts), kinds, quoted
    )
