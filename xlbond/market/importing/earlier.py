"""Joins a new reply with the evidence that a bond's sheet holds already."""

from xlbond.calc.bond import Bond
from xlbond.calc.terms import Terms, value_for
from xlbond.locale import Message, say
from xlbond.reading.services import bondization as reply
from xlbond.reading.services.bondization import Coupon, Offer, Schedule

_NAMES = ("name", "isin", "secid", "short_name", "registration", "quantity")


def why_poorer(schedule: Schedule, old: Bond) -> Message | None:
    """Returns what a reply lacks that the sheet was made from. Such a reply is not used at all."""
    terms = old.terms
    had_coupons = any(row.value for row in (*terms.rate, *terms.coupon, *terms.published_coupon))
    if had_coupons and not any(row.amount or row.rate for row in schedule.coupons):
        return say("the reply lists no coupons")
    is_open_ended = old.is_perpetual or reply.NO_COUPONS in schedule.kinds
    is_short = is_open_ended and len(schedule.coupons) < old.period_count
    if is_short or schedule.coupons[0].start > old.start:
        return say("the reply lists fewer coupons than the sheet has")
    if _lacks_repayments(schedule, old):
        return say("the reply lacks repayments that the sheet has")
    if reply.UNDESCRIBED in schedule.kinds and terms.short_name:
        return say("the reply lacks the bond's description")
    return None


def _lacks_repayments(schedule: Schedule, old: Bond) -> bool:
    """A schedule that repays the whole nominal may drop a future row, but never a past one."""
    if old.is_perpetual:
        return False
    listed = [amount for amount in schedule.repayments.values() if amount]
    is_whole = abs(sum(listed) - schedule.nominal) <= len(listed)
    needed_through = (old.terms.as_of or 0) if is_whole else old.last_period_end
    needed = sum(amount for day, amount in old.terms.amortization if day <= needed_through)
    # The exchange may date a repayment a few days after its coupon.
    given = [
        amount or 0 for day, amount in schedule.repayments.items() if day <= needed_through + 7
    ]
    count = sum(day <= needed_through for day, _ in old.terms.amortization)
    is_short = sum(map(bool, given)) < count and sum(given) < needed
    return is_short or (reply.NO_REPAYMENTS in schedule.kinds and not schedule.repayments)


def _with_known(row: Coupon, terms: Terms, number: int) -> Coupon:
    """Returns a coupon's row, with the amount and the rate that were published if it has none."""
    amount = value_for(terms.coupon, number) or value_for(terms.published_coupon, number)
    if row.is_odd and amount:  # once paid, it is shown as converted back from roubles
        row = row._replace(amount=amount, is_odd=False)
    is_same = row.amount in (None, amount or row.amount)
    rate = terms.fixed_rate(number) if is_same and not terms.index else None
    return row._replace(amount=row.amount or amount, rate=row.rate or rate or None)


def _offers(schedule: Schedule, old: Terms) -> list[Offer]:
    """A reply with any offer has the last word on those ahead. Only its quote may mark a call."""
    is_empty = reply.EMPTY_OFFERS in schedule.kinds
    known = [
        Offer(day, price, None) for day, price in old.offer if is_empty or day <= (old.as_of or 0)
    ]
    calls = [Offer(day, None, None, is_call=True) for day in old.call]
    return [*known, *calls, *(offer for offer in schedule.offers if offer.day not in old.call)]


def with_earlier_evidence(schedule: Schedule, old: Bond) -> Schedule:
    """Returns the schedule with the sheet's quotes, and with what it published before."""
    terms = old.terms
    numbers = {(period.start, period.end): period.number for period in old.periods()}
    names = {label: getattr(terms, label) for label in _NAMES if getattr(terms, label)}
    if terms.defaulted and not schedule.quoted:  # only the quote's board may show a default
        schedule = schedule._replace(identity=schedule.identity | {"defaulted": terms.defaulted})
    return schedule._replace(
        identity=names | schedule.identity,
        coupons=[
            _with_known(row, terms, numbers[row[:2]]) if row[:2] in numbers else row
            for row in schedule.coupons
        ],
        offers=_offers(schedule, terms),
        earlier_quotes=terms.quote,
    )
