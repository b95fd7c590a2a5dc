"""Every label of a term sheet, declared once. The reader, templates and manual derive from it."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from xlbond.calc.calendar import Lag
from xlbond.calc.terms import Stepped, Writedown
from xlbond.reading import kinds as k
from xlbond.reading.kinds import Kind, choice, count
from xlbond.reading.text import Vocabulary


class Term(NamedTuple):
    label: str
    russian: str  # names as the documents spell them, separated by |
    kinds: tuple[Kind, ...]
    help: str
    hint: str  # the same in Russian, and shorter, for the templates
    repeats: bool = False
    required: int = 1  # how many of the values must be given
    build: Callable[..., Any] | None = None  # joins several values into one

    @property
    def caption(self) -> str:
        return f"{self.russian.split('|')[0]} / {self.label}"

    def shown(self, row: list[Any]) -> list[str]:
        return ["" if v is None else kind.show(v) for kind, v in zip(self.kinds, row, strict=True)]


def _one(label: str, russian: str, kind: Kind, help: str, hint: str) -> Term:
    return Term(label, russian, (kind,), help, hint)


def _stepped(
    label: str,
    russian: str,
    kind: Kind,
    help: str,
    hint: str,
    build: Callable[..., Stepped] = Stepped,
) -> Term:
    return Term(label, russian, (kind, k.PERIOD, k.PERIOD), help, hint, repeats=True, build=build)


def _dated(label: str, russian: str, kind: Kind, help: str, hint: str) -> Term:
    return Term(label, russian, (k.DATE, kind), help, hint, repeats=True, required=2, build=_pair)


def _lag(label: str, russian: str, help: str, hint: str) -> Term:
    return Term(
        label,
        russian,
        (k.LAG_DAYS, k.DAY_UNIT),
        help,
        hint,
        build=lambda days, unit: Lag(days, unit or "calendar"),
    )


def _pair(first: Any, second: Any) -> tuple[Any, Any]:
    return first, second


def _announced(amount: int, first: int | None, last: int | None) -> Stepped:
    """An amount is announced period by period, so a lone period number does not run on."""
    return Stepped(amount, first, last or first)


_ACCRUAL = choice({"rate": "по ставке|ставка", "coupon": "по купону|купон|ОФЗ"})
_FIXING = choice(
    {
        "daily": "ежедневно|ежедневная",
        "in_advance": "заранее|до начала периода",
        "compounded": "с капитализацией|капитализация",
    }
)
_BASIS = choice({"365": "", "actual": "фактическая|факт"})
_LAST = choice({"last": "последняя|последнее"})
_FORMULA = choice({"curve_spread": "кривая|КБД", "ofz_yield": "ОФЗ|доходность ОФЗ"})
_FROZEN = choice({"cancelled": "canceled|отменяется|отменен", "deferred": "откладывается|отложен"})
_TIMING = choice({"by": "не позднее", "on": "в день"})
_DECIMALS = count(0, 10, "decimals")

TERMS = (
    _one(
        "issue",
        "Выпуск|Выпуск из каталога",
        k.TEXT,
        "Takes its terms from the catalogue. Any label that you also give overrides them.",
        "ISIN или название из каталога. Строки листа заменяют строки каталога.",
    ),
    _one(
        "name", "Наименование|Название|Облигация", k.TEXT, "The bond's name.", "Название выпуска."
    ),
    _one("isin", "Код ISIN", k.TEXT, "The bond's ISIN.", "Код ISIN."),
    _one(
        "registration",
        "Регистрационный номер|Регистрационный номер выпуска",
        k.TEXT,
        "The issue's registration number.",
        "Регистрационный номер выпуска.",
    ),
    Term("note", "Примечание|Комментарий", (k.TEXT,), "Any text.", "Любой текст.", repeats=True),
    _one(
        "nominal",
        "Номинал|Номинальная стоимость|Номинальная стоимость одной облигации",
        k.NOMINAL,
        "The nominal of one bond at placement.",
        "Номинал одной облигации при размещении, в рублях.",
    ),
    _one(
        "quantity",
        "Количество облигаций|Количество|Количество размещаемых ценных бумаг",
        k.QUANTITY,
        "Bonds in the whole issue. A write-down needs it.",
        "Число облигаций во всём выпуске. Нужно для списания.",
    ),
    _one(
        "start",
        "Дата начала размещения|Начало размещения|Дата размещения|ДНР",
        k.DATE,
        "The day placement starts.",
        "Дата начала размещения.",
    ),
    _one(
        "periods",
        "Число периодов|Количество купонов|Количество купонных периодов|Число купонов",
        k.PERIOD,
        "How many coupon periods there are.",
        "Сколько всего купонных периодов.",
    ),
    _one(
        "period_days",
        "Дней в периоде|Длительность купонного периода|Купонный период|Длительность периода",
        k.DAYS,
        "Days in a period.",
        "Длина купонного периода в днях.",
    ),
    _one(
        "first_period_days",
        "Дней в первом периоде|Длительность первого купонного периода",
        k.DAYS,
        "Days in the first period, if it differs.",
        "Длина первого периода, если она другая.",
    ),
    _one(
        "period_months",
        "Месяцев в периоде",
        count(1, 1200),
        "Instead of `period_days`: months counted from `start`, with month ends clipped.",
        "Вместо дней: число месяцев, считая от даты начала размещения.",
    ),
    Term(
        "coupon_date",
        "Дата купона|Дата окончания купонного периода",
        (k.DATE,),
        "Instead of a grid: the end of each period.",
        "Вместо сетки: дата окончания каждого периода.",
        repeats=True,
    ),
    _one(
        "maturity",
        "Дата погашения|Погашение|Срок погашения",
        k.MATURITY,
        "Instead of `periods`, with a short last period if need be. Given both, they must agree.",
        "Дата погашения или номер дня. Можно вместо числа периодов.",
    ),
    _stepped(
        "rate",
        "Ставка купона|Ставка|Процентная ставка",
        k.RATE,
        "A fixed rate. Periods named here ignore any index or reset. With no last "
        "period, it stops at a reset.",
        "Ставка, первый и последний период. Без периодов: на весь срок.",
    ),
    _stepped(
        "coupon",
        "Объявленный купон|Купон|Размер купона|Купонный доход",
        k.MONEY,
        "An announced coupon, which wins over any formula. One period number means that "
        "period alone.",
        "Объявленная сумма, первый и последний период. Важнее формулы.",
        _announced,
    ),
    _one(
        "accrual",
        "Расчёт НКД|Способ начисления",
        _ACCRUAL,
        "НКД from the rate (the default), or as a share of the rounded coupon, as for OFZ.",
        "rate: НКД по ставке. coupon: доля округлённого купона, как у ОФЗ.",
    ),
    _one(
        "index",
        "Индекс|Базовая ставка",
        k.INDEX,
        "The rate that a floater follows.",
        "key_rate: ключевая ставка. ruonia: RUONIA.",
    ),
    _stepped(
        "spread",
        "Спред|Спрэд|Премия",
        k.SPREAD,
        "Added to the index. It may be 0 or negative.",
        "Надбавка к индексу, первый и последний период.",
    ),
    _one(
        "fixing",
        "Фиксация ставки|Фиксация",
        _FIXING,
        "The index of each day (the default), one value before the period, or compounded RUONIA.",
        "daily: каждый день. in_advance: до периода. compounded: с капитализацией.",
    ),
    _lag(
        "lag",
        "Лаг|Сдвиг",
        "How long before a day its index is observed. A floater needs it.",
        "На сколько дней раньше берётся индекс: calendar или working (рабочих).",
    ),
    _one(
        "daily_rounding",
        "Округление за день|Ежедневное округление",
        _DECIMALS,
        "Round each day's income to so many decimals before the sum.",
        "До скольких знаков округляется доход за день, если округляется.",
    ),
    _one(
        "basis",
        "База|База расчёта",
        _BASIS,
        "Divide each day of a daily floater by 365 (the default) or by the observed day's year.",
        "Делитель: 365 или actual (число дней в году).",
    ),
    _one(
        "floor",
        "Минимальная ставка|Нижняя граница",
        k.RATE.or_word(k.NONE),
        "The lowest floating or reset rate.",
        "Ставка, ниже которой купон не опускается.",
    ),
    _one(
        "cap",
        "Предельная ставка|Максимальная ставка|Предельная величина процентной ставки",
        k.RATE.or_word(k.NONE),
        "The highest floating or reset rate. A reset needs it, even as `none`.",
        "Предельная ставка или none. Для пересмотра ставки обязательна.",
    ),
    _one(
        "forecast",
        "Прогноз|Прогноз ставки",
        k.RATE.or_word(_LAST),
        "What to assume for index values not yet published, or for a fixed rate not yet set.",
        "Ставка на ещё не известные дни или last (последняя известная).",
    ),
    _dated(
        "amortization",
        "Амортизация|Частичное погашение",
        k.MONEY,
        "Nominal repaid per bond on a coupon date. The rest is paid at maturity.",
        "Дата купона и погашаемая сумма на одну облигацию.",
    ),
    _dated(
        "amortization_share",
        "Доля амортизации",
        k.SHARE,
        "The same, as a share of the first nominal.",
        "Дата купона и погашаемая доля начального номинала.",
    ),
    _dated(
        "offer",
        "Оферта|Дата оферты",
        k.PRICE,
        "The holders' put, at a price per 100.",
        "Дата оферты и цена в процентах от номинала.",
    ),
    _one(
        "reset_period",
        "Период новой ставки|Первый период новой ставки",
        k.PERIOD,
        "The first period at the new rate.",
        "Номер первого периода по новой ставке.",
    ),
    _one(
        "reset_formula",
        "Формула новой ставки|Формула пересмотра",
        _FORMULA,
        "ДОМ.РФ's formula on the curve, or Сбербанк's on OFZ yields.",
        "curve_spread: по кривой (ДОМ.РФ). ofz_yield: по ОФЗ (Сбербанк).",
    ),
    _one(
        "reset_days",
        "Дней до установления ставки",
        k.LAG_DAYS,
        "Working days from the setting date to that period: by default 7 for `curve_spread`, 5 "
        "for `ofz_yield`.",
        "За сколько рабочих дней до периода устанавливается ставка.",
    ),
    _one(
        "reset_data_days",
        "Дней до даты данных",
        k.LAG_DAYS,
        "The same for the data date: by default one more for `curve_spread`, and equal for "
        "`ofz_yield`.",
        "За сколько рабочих дней до периода берутся данные.",
    ),
    _one(
        "reset_disclosure_days",
        "Дней на раскрытие ставки",
        k.LAG_DAYS,
        "Working days after setting in which the new rate is disclosed.",
        "Рабочих дней на раскрытие новой ставки.",
    ),
    _one(
        "reset_benchmark",
        "Ориентир при пересмотре|R",
        k.BENCHMARK.or_word(k.ON_KEY_RATE),
        "R, the benchmark at the reset. With R0 too, later coupons are computed.",
        "Фактический ориентир R при пересмотре или key_rate.",
    ),
    _one(
        "pricing_benchmark",
        "Ориентир при размещении|R0",
        k.BENCHMARK,
        "R0, the same benchmark at pricing.",
        "Фактический ориентир R0 при размещении.",
    ),
    _one(
        "pricing_date",
        "Дата установления первой ставки|Дата установления ставки первого купона",
        k.DATE,
        "The day the first rate was set. Finding R0 in a table needs it.",
        "Нужна, чтобы найти R0 в таблице.",
    ),
    _one(
        "rate_decimals",
        "Знаков в новой ставке",
        _DECIMALS.or_word(k.NONE),
        "Decimals of a per cent in the new rate: 2 by default.",
        "Знаков после запятой в новой ставке, обычно 2.",
    ),
    Term(
        "call_period",
        "Периоды колл-опциона|Колл-опцион|Досрочное погашение",
        (k.PERIOD, k.PERIOD),
        "The first and last periods whose end is a call date. With no last, every later period "
        "counts.",
        "Первый и последний период, в конце которых возможен колл.",
        build=_pair,
    ),
    _lag(
        "call_notice",
        "Срок решения о колле",
        "How long before a scheduled call it is decided: 14 days by default.",
        "За сколько дней принимается решение о плановом колле.",
    ),
    _lag(
        "regulatory_call_notice",
        "Срок решения о регуляторном колле",
        "The same for a regulatory or tax call, and before the Bank of Russia's consent expires.",
        "То же для регуляторного или налогового колла.",
    ),
    _one(
        "capital_date",
        "Дата включения в капитал",
        k.DATE,
        "The day the issue was included in capital. No scheduled call falls within 5 years of it.",
        "Плановый колл возможен через 5 лет после этой даты.",
    ),
    _one(
        "called",
        "Дата досрочного погашения|Погашена досрочно",
        k.DATE,
        "The bond was redeemed on this day.",
        "Дата, когда выпуск погашен досрочно.",
    ),
    _one(
        "tier",
        "Уровень капитала|Уровень",
        k.TIER,
        "A `senior` bond refuses a write-down.",
        "at1: добавочный капитал. t2: дополнительный. senior: старший долг.",
    ),
    Term(
        "writedown",
        "Списание|Прекращение обязательств",
        (k.DATE, k.AMOUNT, k.DATE),
        "Its date, the amount for the whole issue, and the date of the event that froze payments.",
        "Состоявшееся списание: дата, сумма на весь выпуск, дата события.",
        repeats=True,
        required=2,
        build=Writedown,
    ),
    _one(
        "writedown_timing",
        "Срок списания",
        _TIMING,
        "A write-down comes `by` (the default) or `on` the 30th working day after publication.",
        "by: не позднее 30-го рабочего дня. on: в этот день.",
    ),
    _one(
        "writedown_notice_days",
        "Дней до списания",
        k.LAG_DAYS,
        "Working days before a write-down by which its amount is fixed.",
        "За сколько рабочих дней до списания определяется сумма.",
    ),
    _one(
        "frozen_coupon",
        "Купон в период запрета выплат|Замороженный купон",
        _FROZEN,
        "What becomes of a coupon due between the event and the write-down.",
        "cancelled: купон отменяется. deferred: откладывается.",
    ),
    _one(
        "holding",
        "В портфеле|Позиция|Количество в портфеле",
        count(0, 10**12),
        "In a register: bonds held.",
        "Сколько облигаций в портфеле.",
    ),
    _one(
        "price",
        "Цена|Чистая цена",
        k.PRICE,
        "In a register: the price per 100, for a yield or a duration with no `price`.",
        "Чистая цена в процентах от номинала.",
    ),
)

BY_LABEL = {term.label: term for term in TERMS}
LABELS = Vocabulary((term, (term.label, term.caption, *term.russian.split("|"))) for term in TERMS)

# Only units that cannot change a value's meaning: "тыс. руб." or "б.п." would.
_HARMLESS_UNIT = re.compile(
    r"\s*[,(]\s*(руб|₽|rub|шт|дн|дней|days|%|%\s*годовых)\.?\)?\s*:?$", re.IGNORECASE
)


def find_term(cell: object) -> Term | None:
    if not isinstance(cell, str):
        return None
    return BY_LABEL.get(cell) or LABELS.get(cell) or LABELS.get(_HARMLESS_UNIT.sub("", cell[:200]))
