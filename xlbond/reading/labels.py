"""Every label of a term sheet, declared once. The reader, templates and manual derive from it."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from xlbond.calc.dates.calendar import Lag
from xlbond.calc.errors import invalid
from xlbond.calc.terms import Event, KeyRate, Quote, Stepped, Unaccrued, Writedown
from xlbond.locale import NOTHING, Message, Word, say, say_as
from xlbond.locale.message import RUSSIAN_LABELS
from xlbond.reading import kinds as k
from xlbond.reading import units
from xlbond.reading.kinds import Kind, choice, count
from xlbond.reading.text import Vocabulary
from xlbond.reading.units import Unit, with_unit


class Term(NamedTuple):
    label: str
    russian: str  # names as the documents spell them, separated by |
    kinds: tuple[Kind, ...]
    help: Message
    repeats: bool = False
    required: int = 1  # how many of the values must be given
    build: Callable[..., Any] | None = None  # joins several values into one
    split: Callable[[Any], list[Any]] = list  # and parts them again

    @property
    def name(self) -> Word:
        return Word.of(self.label, self.russian.split("|")[0])

    def shown(self, row: list[Any]) -> list[k.Shown]:
        return [
            NOTHING if v is None else kind.show(v) for kind, v in zip(self.kinds, row, strict=True)
        ]


def _one(label: str, russian: str, kind: Kind, help: Message) -> Term:
    return Term(label, russian, (kind,), help)


def _stepped(
    label: str,
    russian: str,
    kind: Kind,
    help: Message,
    build: Callable[..., Stepped] = Stepped,
) -> Term:
    return Term(label, russian, (kind, k.PERIOD, k.PERIOD), help, repeats=True, build=build)


def _dated(label: str, russian: str, kind: Kind, help: Message) -> Term:
    return Term(label, russian, (k.DATE, kind), help, repeats=True, required=2, build=_pair)


def _lag(label: str, russian: str, help: Message) -> Term:
    return Term(
        label,
        russian,
        (k.LAG_DAYS, k.DAY_UNIT),
        help,
        build=lambda days, unit: Lag(days, unit or "calendar"),
    )


def _pair(first: Any, second: Any) -> tuple[Any, Any]:
    return first, second


def _announced(amount: int, first: int | None, last: int | None) -> Stepped:
    """An amount is announced period by period, so a lone period number does not run on."""
    return Stepped(amount, first, last or first)


def _benchmark(found: int | KeyRate, by_hand: int | None) -> int | KeyRate:
    if by_hand and found != KeyRate():
        raise invalid(say("a second value goes only with key_rate; delete it"))
    return KeyRate(by_hand) if by_hand else found


def _accrual(how: str, first: int | None) -> str | Unaccrued:
    if first and how != "none":
        raise invalid(say("a period goes only with none; delete it"))
    return Unaccrued(first or 1) if how == "none" else how


_CALL_BAR = choice({"scheduled": "плановый колл", "all": "любой колл"})
_ACCRUAL = choice(
    {"rate": "по ставке|ставка", "coupon": "по купону|купон|ОФЗ", "none": "нет|не начисляется"}
)
_FIXING = choice(
    {
        "daily": "ежедневно|ежедневная",
        "in_advance": "заранее|до начала периода",
        "average_in_advance": "среднее заранее|среднее до начала периода",
        "compounded": "с капитализацией|капитализация",
    }
)
_BASIS = choice({"365": "", "actual": "фактическая|факт"})
_LAST = choice({"last": "последняя|последнее"})
_FORMULA = choice({"curve_spread": "кривая|КБД", "ofz_yield": "ОФЗ|доходность ОФЗ"})
_FROZEN = choice({"cancelled": "отменяется|отменен|canceled", "deferred": "откладывается|отложен"})
_TIMING = choice({"by": "не позднее", "on": "в день"})
_DECIMALS = count(0, 10, say_as("kind", "decimals"))

TERMS = (
    _one(
        "issue",
        "Выпуск|Выпуск из каталога",
        k.TEXT,
        say("Takes its terms from the catalogue. Any label that you also give overrides them."),
    ),
    _one("name", "Наименование|Название|Облигация", k.TEXT, say("The bond's name.")),
    _one("isin", "Код ISIN", k.TEXT, say("The bond's ISIN.")),
    _one("secid", "Код бумаги на бирже", k.TEXT, say("The exchange's code of the bond.")),
    _one(
        "short_name", "Биржевое наименование", k.TEXT, say("The exchange's short name of the bond.")
    ),
    _one(
        "registration",
        "Регистрационный номер|Регистрационный номер выпуска",
        k.TEXT,
        say("The issue's registration number."),
    ),
    Term("note", "Примечание|Комментарий", (k.TEXT,), say("Any text."), repeats=True),
    _one(
        "nominal",
        "Номинал|Номинальная стоимость|Номинальная стоимость одной облигации",
        k.FACE,
        say("The nominal of one bond at placement."),
    ),
    _one(
        "currency",
        "Валюта|Валюта номинала",
        k.CURRENCY,
        say("RUB by default. The nominal and every figure per bond are in it."),
    ),
    _one(
        "quantity",
        "Количество облигаций|Количество|Количество размещаемых ценных бумаг",
        k.QUANTITY,
        say("Bonds in the whole issue. A write-down needs it."),
    ),
    _one(
        "start",
        "Дата начала размещения|Начало размещения|Дата размещения|ДНР",
        k.DATE,
        say("The day placement starts."),
    ),
    _one(
        "placement_end",
        "Дата окончания размещения|Окончание размещения",
        k.PLACEMENT_END,
        say("The last day of placement, or so many working days after `start`."),
    ),
    _one(
        "proceeds_days",
        "Дней на перечисление выручки",
        k.WORKING_DAYS,
        say("Working days in which the underwriter passes the proceeds to the issuer."),
    ),
    _one(
        "periods",
        "Число периодов|Количество купонов|Количество купонных периодов|Число купонов",
        k.PERIOD,
        say("How many coupon periods there are."),
    ),
    _one(
        "period_days",
        "Дней в периоде|Длительность купонного периода|Купонный период|Длительность периода",
        k.DAYS,
        say("Days in a period."),
    ),
    _one(
        "first_period_days",
        "Дней в первом периоде|Длительность первого купонного периода|Первый купонный "
        "период|Первый период",
        k.DAYS,
        say("Days in the first period, if it differs."),
    ),
    _one(
        "period_months",
        "Месяцев в периоде",
        k.MONTHS,
        say("Instead of `period_days`: months counted from `start`, with month ends clipped."),
    ),
    Term(
        "coupon_date",
        "Дата купона|Дата окончания купонного периода",
        (k.DATE,),
        say("Instead of a grid: the end of each period."),
        repeats=True,
    ),
    _one(
        "maturity",
        "Дата погашения|Погашение|Срок погашения",
        k.MATURITY,
        say(
            "Instead of `periods`, with a short last period if need be. Given both, they must "
            "agree. For a perpetual, none, with the periods known so far."
        ),
    ),
    _one(
        "day_count",
        "Подсчёт дней|Конвенция|База начисления",
        k.DAY_COUNT,
        say("How days make a share of a year: act/365 by default."),
    ),
    _stepped(
        "rate",
        "Ставка купона|Ставка|Процентная ставка",
        k.RATE,
        say(
            "A fixed rate. Periods named here ignore any index or reset. With no last "
            "period, it stops at a reset."
        ),
    ),
    _stepped(
        "coupon",
        "Объявленный купон|Купон|Размер купона|Купонный доход",
        k.MONEY,
        say(
            "An announced coupon, which wins over any formula. One period number means that "
            "period alone."
        ),
        _announced,
    ),
    Term(
        "accrual",
        "Расчёт НКД|Способ начисления",
        (_ACCRUAL, k.PERIOD.or_comment()._replace(is_quantity=False)),
        say(
            "НКД from the rate (the default); as a share of the rounded coupon, as for OFZ; or "
            "none, perhaps from a period on."
        ),
        build=_accrual,
        split=lambda how: ["none", how.first] if isinstance(how, Unaccrued) else [how, None],
    ),
    _one(
        "index",
        "Индекс|Базовая ставка",
        k.FOLLOWED,
        say("The rate that a floater follows."),
    ),
    _stepped(
        "spread",
        "Спред|Спрэд|Премия",
        k.SPREAD,
        say("Added to the index. It may be 0 or negative."),
    ),
    _one(
        "fixing",
        "Фиксация ставки|Фиксация",
        _FIXING,
        say(
            "The index of each day (the default), one value or an average before the period, or "
            "compounded RUONIA."
        ),
    ),
    _lag(
        "lag",
        "Лаг|Сдвиг",
        say("How long before a day its index is observed. A floater needs it."),
    ),
    _one(
        "window",
        "Окно усреднения|Период усреднения",
        k.WINDOW,
        say("How far back an average reaches: so many months, or the period's own length."),
    ),
    _one(
        "tenor",
        "Срок на кривой|Точка кривой",
        k.TENOR,
        say("For a floater on the zero-coupon curve: the term of the yield, in years."),
    ),
    _one(
        "daily_rounding",
        "Округление за день|Ежедневное округление",
        _DECIMALS,
        say("Round each day's income to so many decimals before the sum."),
    ),
    _one(
        "basis",
        "База|База расчёта",
        _BASIS,
        say(
            "Divide each day of a daily floater by 365 (the default) or by the observed day's year."
        ),
    ),
    _one(
        "floor",
        "Минимальная ставка|Нижняя граница",
        k.RATE.or_word(k.NONE),
        say("The lowest floating or reset rate."),
    ),
    _one(
        "cap",
        "Предельная ставка|Максимальная ставка|Предельная величина процентной ставки",
        k.RATE.or_word(k.NONE),
        say("The highest floating or reset rate. A reset needs it, even as `none`."),
    ),
    Term(
        "forecast",
        "Прогноз|Прогноз ставки",
        (k.RATE.or_word(_LAST), k.DATE.or_comment()),
        say(
            "What to assume for index values not yet published, or for a fixed rate not yet set. "
            "Rows with dates make a path."
        ),
        repeats=True,
        build=_pair,
    ),
    _dated(
        "amortization",
        "Амортизация|Частичное погашение",
        k.REPAYMENT,
        say(
            "Nominal repaid per bond on a coupon date, in roubles or with %. The rest is paid at "
            "maturity."
        ),
    ),
    _dated(
        "amortization_share",
        "Доля амортизации",
        k.SHARE,
        say("The same, as a share of the first nominal."),
    ),
    _one(
        "repayments_known_to",
        "Погашения известны по",
        k.DATE,
        say("For a mortgage bond: repayments after this date are not set, nor what rests on them."),
    ),
    _one(
        "indexation",
        "Индексация|Индексация номинала",
        choice({"cpi": "ИПЦ|инфляция"}),
        say("The nominal follows consumer prices, as that of OFZ-IN does."),
    ),
    _dated(
        "nominal_on",
        "Номинал на дату",
        k.NOMINAL,
        say("A published nominal, for any other indexation. On other days it is unknown."),
    ),
    _dated(
        "offer",
        "Оферта|Дата оферты",
        k.PRICE,
        say("The holders' put, at a price per 100."),
    ),
    _one(
        "reset_period",
        "Период новой ставки|Первый период новой ставки",
        k.PERIOD,
        say("The first period at the new rate."),
    ),
    _one(
        "reset_formula",
        "Формула новой ставки|Формула пересмотра",
        _FORMULA,
        say("ДОМ.РФ's formula on the curve, or Сбербанк's on OFZ yields."),
    ),
    _one(
        "reset_days",
        "Дней до установления ставки",
        k.WORKING_DAYS,
        say(
            "Working days from the setting date to that period: by default 7 for `curve_spread`, 5 "
            "for `ofz_yield`."
        ),
    ),
    _one(
        "reset_data_days",
        "Дней до даты данных",
        k.WORKING_DAYS,
        say(
            "The same for the data date: by default one more for `curve_spread`, and equal for "
            "`ofz_yield`."
        ),
    ),
    _one(
        "reset_disclosure_days",
        "Дней на раскрытие ставки",
        k.WORKING_DAYS,
        say("Working days after setting in which the new rate is disclosed."),
    ),
    Term(
        "reset_benchmark",
        "Ориентир при пересмотре|R",
        (k.RESET_BENCHMARK, k.BENCHMARK.or_comment()),
        say(
            "R, the benchmark at the reset; or key_rate, perhaps with its value. With R0 too, "
            "later coupons are computed."
        ),
        build=_benchmark,
        split=lambda found: (
            [KeyRate(), found.by_hand] if isinstance(found, KeyRate) else [found, None]
        ),
    ),
    _one(
        "pricing_benchmark",
        "Ориентир при размещении|R0",
        k.BENCHMARK,
        say("R0, the same benchmark at pricing."),
    ),
    _one(
        "pricing_date",
        "Дата установления первой ставки|Дата установления ставки первого купона",
        k.DATE,
        say("The day the first rate was set. Finding R0 in a table needs it."),
    ),
    _one(
        "rate_decimals",
        "Знаков в новой ставке",
        _DECIMALS.or_word(k.NONE),
        say("Decimals of a per cent in the new rate: 2 by default."),
    ),
    Term(
        "call",
        "Дата колла|Дата колл-опциона",
        (k.DATE,),
        say("A day on which the issuer may call."),
        repeats=True,
    ),
    Term(
        "call_period",
        "Периоды колл-опциона|Колл-опцион|Досрочное погашение",
        (k.PERIOD, k.PERIOD),
        say(
            "The first and last periods whose end is a call date. With no last, every later period "
            "counts."
        ),
        build=_pair,
    ),
    _lag(
        "call_notice",
        "Срок решения о колле",
        say("How long before a scheduled call it is decided: 14 days by default."),
    ),
    _lag(
        "regulatory_call_notice",
        "Срок решения о регуляторном колле",
        say(
            "The same for a regulatory or tax call, and before the Bank of Russia's consent "
            "expires."
        ),
    ),
    _one(
        "consent_months",
        "Месяцев на согласование",
        k.MONTHS,
        say("Months that the Bank of Russia may take to answer a petition for consent to a call."),
    ),
    _one(
        "call_bar",
        "Пятилетний запрет",
        _CALL_BAR,
        say(
            "Whether the five years after `capital_date` bar scheduled calls (the default) or all."
        ),
    ),
    _one(
        "capital_date",
        "Дата включения в капитал",
        k.DATE,
        say(
            "The day the issue was included in capital. No scheduled call falls within 5 years of "
            "it."
        ),
    ),
    _one(
        "called",
        "Дата досрочного погашения|Погашена досрочно",
        k.DATE,
        say("The bond was redeemed on this day."),
    ),
    _one(
        "tier",
        "Уровень капитала|Уровень",
        k.TIER,
        say("A `senior` bond refuses a write-down."),
    ),
    Term(
        "event",
        "Событие прекращения обязательств",
        (k.DATE, k.EVENT),
        say(
            "An event, a (the default) or b, whose write-down is not yet set. Payments are frozen "
            "from it."
        ),
        repeats=True,
        build=lambda day, kind: Event(day, kind or "a"),
    ),
    _lag(
        "event_notice",
        "Срок уведомления биржи",
        say("How soon after an event is published the exchange and the depository are told."),
    ),
    Term(
        "writedown",
        "Списание|Прекращение обязательств",
        (k.DATE, k.AMOUNT, k.DATE),
        say(
            "Its date, the amount for the whole issue, and the date of the event that froze "
            "payments."
        ),
        repeats=True,
        required=2,
        build=Writedown,
    ),
    _one(
        "writedown_timing",
        "Срок списания",
        _TIMING,
        say(
            "A write-down comes `by` (the default) or `on` the 30th working day after publication."
        ),
    ),
    _one(
        "writedown_notice_days",
        "Дней до списания",
        k.WORKING_DAYS,
        say("Working days before a write-down by which its amount is fixed."),
    ),
    _one(
        "frozen_coupon",
        "Купон в период запрета выплат|Замороженный купон",
        _FROZEN,
        say("What becomes of a coupon due between the event and the write-down."),
    ),
    _one(
        "default_days",
        "Дней до дефолта",
        k.WORKING_DAYS,
        say("Working days after which a missed payment is disclosed again, as a default."),
    ),
    _one(
        "defaulted",
        "Допущен дефолт",
        choice({"yes": "да", "technical": "технический"}),
        say("The exchange records a default. The working warns of it."),
    ),
    _one("imported", "Загружено с биржи", k.DATE, say("The day on which the terms were imported.")),
    Term(
        "quote",
        "НКД по данным биржи",
        (k.DATE, k.QUOTED, k.FACE),
        say(
            "A date, with the exchange's НКД and nominal on it. A period that contradicts them is "
            "#N/A."
        ),
        required=2,
        build=Quote,
    ),
    _one(
        "checksum",
        "Контрольная сумма",
        k.TEXT,
        say(
            "By this, `xlbond update` tells an imported sheet that you have edited, and leaves it."
        ),
    ),
    Term(
        "copied_from",
        "Условия взяты у выпуска",
        (k.TEXT, k.DATE),
        say(
            "The ISIN and the start that a template was filled with. Another ISIN with that start "
            "is refused."
        ),
        required=2,
        build=_pair,
    ),
    _one(
        "holding",
        "В портфеле|Позиция|Количество в портфеле",
        k.HOLDING,
        say("In a register: bonds held."),
    ),
    _one(
        "price",
        "Цена|Чистая цена",
        k.PRICE,
        say(
            "In a register: the price, for a function that is given none. 99,5 or 99,5% is per "
            "100; 995 руб. is per bond."
        ),
    ),
)

BY_LABEL = {term.label: term for term in TERMS}
RUSSIAN_LABELS.update({term.label: term.name.russian for term in TERMS})
# The templates of version 0.1 have both names in one cell.
LABELS = Vocabulary(
    (term, (term.label, f"{term.name.russian} / {term.label}", *term.russian.split("|")))
    for term in TERMS
)

# A term given in such a unit is another term.
BY_MEASURE = {
    ("coupon", units.SHARE): "rate",
    ("amortization", units.SHARE): "amortization_share",
    ("amortization_share", units.MONEY): "amortization",
    ("period_days", units.MONTHS): "period_months",
    ("period_months", units.DAYS): "period_days",
    ("period_months", units.CALENDAR_DAYS): "period_days",
}


@lru_cache(maxsize=1024)
def _labelled(text: str) -> tuple[Term, Unit | None] | None:
    return with_unit(text, LABELS.get)


def labelled(cell: object) -> tuple[Term, Unit | None] | None:
    """The term that a label names, and the unit that it gives."""
    return _labelled(cell[:200]) if isinstance(cell, str) else None


def find_term(cell: object) -> Term | None:
    found = labelled(cell)
    return found[0] if found else None


def nearest_label(text: str) -> Word:
    spelling = LABELS.nearest(text) or ""
    term = LABELS.get(spelling)
    assert term is not None
    return Word.of(f"`{spelling}`", f"«{term.name.russian}»")
