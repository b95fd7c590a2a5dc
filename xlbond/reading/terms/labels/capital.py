"""The terms of resets, calls and write-downs."""

from xlbond.calc.dates.grid import MAX_PERIODS
from xlbond.calc.errors import invalid
from xlbond.calc.terms import Event, KeyRate, Refusal, Writedown
from xlbond.locale import say
from xlbond.reading.terms.labels.term import Term, lag, one, pair, stepped
from xlbond.reading.values import value_types as types
from xlbond.reading.values.value_types import choice


def _benchmark(found: int | KeyRate, by_hand: int | None) -> int | KeyRate:
    if by_hand and found != KeyRate():
        raise invalid(say("a second value goes only with key_rate; delete it"))
    return KeyRate(by_hand) if by_hand else found


_CALL_BAR = choice({"scheduled": "плановый колл", "all": "любой колл"})
_FORMULA = choice({"curve_spread": "кривая|КБД", "ofz_yield": "ОФЗ|доходность ОФЗ"})
_FROZEN = choice({"cancelled": "отменяется|отменен|canceled", "deferred": "откладывается|отложен"})
_TIMING = choice({"by": "не позднее", "on": "в день"})


OF_CAPITAL = (
    one(
        "reset_period",
        "Период новой ставки|Первый период новой ставки",
        types.PERIOD,
        say("The first period at the new rate."),
    ),
    one(
        "reset_every",
        "Периодичность пересмотра|Пересмотр каждые",
        types.count(1, MAX_PERIODS),
        say("The rate is set again after so many periods, each time on its own date's data."),
    ),
    one(
        "reset_formula",
        "Формула новой ставки|Формула пересмотра",
        _FORMULA,
        say("ДОМ.РФ's formula on the curve, or Сбербанк's on OFZ yields."),
    ),
    stepped(
        "reset_spread",
        "Спред при пересмотре|Премия при пересмотре",
        types.SPREAD,
        say(
            "A stated spread over R, in place of the one found from R0, with its first and last "
            "periods. Several rows are step-ups."
        ),
    ),
    one(
        "reset_days",
        "Дней до установления ставки",
        types.WORKING_DAYS,
        say(
            "Working days from the setting date to that period: by default 7 for `curve_spread`, 5 "
            "for `ofz_yield`."
        ),
    ),
    one(
        "reset_data_days",
        "Дней до даты данных",
        types.WORKING_DAYS,
        say(
            "The same for the data date: by default one more for `curve_spread`, and equal for "
            "`ofz_yield`."
        ),
    ),
    one(
        "reset_disclosure_days",
        "Дней на раскрытие ставки",
        types.WORKING_DAYS,
        say("Working days after setting in which the new rate is disclosed."),
    ),
    Term(
        "reset_benchmark",
        "Ориентир при пересмотре|R",
        (types.RESET_BENCHMARK, types.BENCHMARK.or_comment()),
        say(
            "R for the first reset: the 5-year zero-coupon yield, or the yield of the main OFZ; or "
            "key_rate, perhaps with its value."
        ),
        build=_benchmark,
        split=lambda found: (
            [KeyRate(), found.by_hand] if isinstance(found, KeyRate) else [found, None]
        ),
    ),
    one(
        "pricing_benchmark",
        "Ориентир при размещении|R0",
        types.BENCHMARK,
        say("R0: the same yield when the first coupon's rate was set."),
    ),
    one(
        "pricing_date",
        "Дата установления первой ставки|Дата установления ставки первого купона",
        types.DATE,
        say("The day the first rate was set. Finding R0 in a table needs it."),
    ),
    one(
        "rate_decimals",
        "Знаков в новой ставке",
        types.DECIMALS.or_word(types.NONE),
        say("Decimals of a per cent in the new rate: 2 by default."),
    ),
    Term(
        "call",
        "Дата колла|Дата колл-опциона",
        (types.DATE,),
        say("A day on which the issuer may call."),
        repeats=True,
    ),
    Term(
        "call_period",
        "Периоды колл-опциона|Колл-опцион|Досрочное погашение",
        (types.PERIOD, types.PERIOD),
        say(
            "The first and last periods whose end is a call date. With no last, every later period "
            "counts."
        ),
        build=pair,
    ),
    lag(
        "call_notice",
        "Срок решения о колле",
        say("How long before a scheduled call it is decided: 14 days by default."),
    ),
    lag(
        "regulatory_call_notice",
        "Срок решения о регуляторном колле",
        say(
            "The same for a regulatory or tax call, and before the Bank of Russia's consent "
            "expires."
        ),
    ),
    one(
        "consent_months",
        "Месяцев на согласование",
        types.MONTHS,
        say("Months that the Bank of Russia may take to answer a petition for consent to a call."),
    ),
    one(
        "call_bar",
        "Пятилетний запрет",
        _CALL_BAR,
        say(
            "Whether the five years after `capital_date` bar scheduled calls (the default) or all."
        ),
    ),
    one(
        "capital_date",
        "Дата включения в капитал",
        types.DATE,
        say(
            "The day the issue was included in capital. No scheduled call falls within 5 years of "
            "it."
        ),
    ),
    one(
        "called",
        "Дата досрочного погашения|Погашена досрочно",
        types.DATE,
        say("The bond was redeemed on this day."),
    ),
    one(
        "tier", "Уровень капитала|Уровень", types.TIER, say("A `senior` bond refuses a write-down.")
    ),
    Term(
        "cancelled",
        "Отменённые купоны|Отказ от выплаты купонов",
        (types.PERIOD, types.PERIOD, types.DATE),
        say(
            "The first and last coupons that the issuer has refused to pay, and the day of the "
            "refusal, until which НКД ran."
        ),
        repeats=True,
        build=lambda first, last, day: Refusal(first, last or first, day),
    ),
    Term(
        "event",
        "Событие прекращения обязательств",
        (types.DATE, types.EVENT),
        say(
            "An event, a (the default) or b, whose write-down is not yet set. Payments are frozen "
            "from it."
        ),
        repeats=True,
        build=lambda day, kind: Event(day, kind or "a"),
    ),
    lag(
        "event_notice",
        "Срок уведомления биржи",
        say("How soon after an event is published the exchange and the depository are told."),
    ),
    lag(
        "disclosure_notice",
        "Срок раскрытия сообщений",
        say("How soon the issuer discloses the publication of event A, and the results of a call."),
    ),
    Term(
        "writedown",
        "Списание|Прекращение обязательств",
        (types.DATE, types.AMOUNT, types.DATE),
        say(
            "Its date, the amount for the whole issue, and the date of the event that froze "
            "payments."
        ),
        repeats=True,
        required=2,
        build=Writedown,
    ),
    one(
        "writedown_timing",
        "Срок списания",
        _TIMING,
        say(
            "A write-down comes `by` (the default) or `on` the 30th working day after publication."
        ),
    ),
    one(
        "writedown_notice_days",
        "Дней до списания",
        types.WORKING_DAYS,
        say("Working days before a write-down by which its amount is fixed."),
    ),
    one(
        "frozen_coupon",
        "Купон в период запрета выплат|Замороженный купон",
        _FROZEN,
        say("What becomes of a coupon due between the event and the write-down."),
    ),
    one(
        "default_days",
        "Дней до дефолта",
        types.WORKING_DAYS,
        say("Working days after which a missed payment is disclosed again, as a default."),
    ),
)
