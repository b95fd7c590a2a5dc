"""The terms of any bond: its periods, its coupons and its nominal."""

from xlbond.calc.coupons import FIXINGS
from xlbond.calc.errors import invalid
from xlbond.calc.terms import Stepped, Unaccrued
from xlbond.locale import say
from xlbond.reading.terms.labels.term import Term, dated, lag, one, pair, stepped
from xlbond.reading.values import value_types as types
from xlbond.reading.values.value_types import choice


def _announced(amount: int, first: int | None, last: int | None) -> Stepped:
    """An amount is announced period by period, so a lone period number does not run on."""
    return Stepped(amount, first, last or first)


def _accrual(how: str, first: int | None) -> str | Unaccrued:
    if first and how != "none":
        raise invalid(say("a period goes only with none; delete it"))
    return Unaccrued(first or 1) if how == "none" else how


_ACCRUAL = choice(
    {"rate": "по ставке|ставка", "coupon": "по купону|купон|ОФЗ", "none": "нет|не начисляется"}
)
_FIXING = choice({word: fixing.russian for word, fixing in FIXINGS.items()})
_BASIS = choice({"365": "", "actual": "фактическая|факт"})


OF_A_BOND = (
    one(
        "issue",
        "Выпуск|Выпуск из каталога",
        types.TEXT,
        say("Takes its terms from the catalogue. Any label that you also give overrides them."),
    ),
    one("name", "Наименование|Название|Облигация", types.TEXT, say("The bond's name.")),
    one("isin", "Код ISIN", types.TEXT, say("The bond's ISIN.")),
    one("secid", "Код бумаги на бирже", types.TEXT, say("The exchange's code of the bond.")),
    one(
        "short_name",
        "Биржевое наименование",
        types.TEXT,
        say("The exchange's short name of the bond."),
    ),
    one(
        "registration",
        "Регистрационный номер|Регистрационный номер выпуска",
        types.TEXT,
        say("The issue's registration number."),
    ),
    Term("note", "Примечание|Комментарий", (types.TEXT,), say("Any text."), repeats=True),
    one(
        "nominal",
        "Номинал|Номинальная стоимость|Номинальная стоимость одной облигации",
        types.FACE,
        say("The nominal of one bond at placement."),
    ),
    one(
        "currency",
        "Валюта|Валюта номинала",
        types.CURRENCY,
        say("RUB by default. The nominal and every figure per bond are in it."),
    ),
    one(
        "quantity",
        "Количество облигаций|Количество|Количество размещаемых ценных бумаг",
        types.QUANTITY,
        say("Bonds in the whole issue. A write-down needs it."),
    ),
    one(
        "start",
        "Дата начала размещения|Начало размещения|Дата размещения|ДНР",
        types.DATE,
        say("The day placement starts."),
    ),
    one(
        "placement_end",
        "Дата окончания размещения|Окончание размещения",
        types.PLACEMENT_END,
        say("The last day of placement, or so many working days after `start`."),
    ),
    one(
        "proceeds_days",
        "Дней на перечисление выручки",
        types.WORKING_DAYS,
        say("Working days in which the underwriter passes the proceeds to the issuer."),
    ),
    one(
        "periods",
        "Число периодов|Количество купонов|Количество купонных периодов|Число купонов",
        types.PERIOD,
        say("How many coupon periods there are."),
    ),
    one(
        "period_days",
        "Дней в периоде|Длительность купонного периода|Купонный период|Длительность периода",
        types.DAYS,
        say("Days in a period."),
    ),
    one(
        "first_period_days",
        "Дней в первом периоде|Длительность первого купонного периода|Первый купонный "
        "период|Первый период",
        types.DAYS,
        say("Days in the first period, if it differs."),
    ),
    one(
        "period_months",
        "Месяцев в периоде",
        types.MONTHS,
        say("Instead of `period_days`: months counted from `start`, with month ends clipped."),
    ),
    Term(
        "coupon_date",
        "Дата купона|Дата окончания купонного периода",
        (types.DATE,),
        say("Instead of a grid: the end of each period."),
        repeats=True,
    ),
    one(
        "maturity",
        "Дата погашения|Погашение|Срок погашения",
        types.MATURITY,
        say(
            "Instead of `periods`, with a short last period if need be. Given both, they must "
            "agree. For a perpetual, none, with the periods known so far."
        ),
    ),
    one(
        "day_count",
        "Подсчёт дней|Конвенция|База начисления",
        types.DAY_COUNT,
        say("How days make a share of a year: act/365 by default."),
    ),
    stepped(
        "rate",
        "Ставка купона|Ставка|Процентная ставка",
        types.RATE,
        say(
            "A fixed rate. Periods named here ignore any index or reset. With no last "
            "period, it stops at a reset."
        ),
    ),
    stepped(
        "coupon",
        "Объявленный купон|Купон|Размер купона|Купонный доход",
        types.MONEY,
        say(
            "An announced coupon, which wins over any formula. One period number means that "
            "period alone."
        ),
        _announced,
    ),
    Term(
        "accrual",
        "Расчёт НКД|Способ начисления",
        (_ACCRUAL, types.PERIOD.or_comment()._replace(is_quantity=False)),
        say(
            "НКД from the rate (the default); as a share of the rounded coupon, as for OFZ; or "
            "none, perhaps from a period on."
        ),
        build=_accrual,
        split=lambda how: ["none", how.first] if isinstance(how, Unaccrued) else [how, None],
    ),
    one("index", "Индекс|Базовая ставка", types.FOLLOWED, say("The rate that a floater follows.")),
    stepped(
        "spread",
        "Спред|Спрэд|Премия",
        types.SPREAD,
        say("Added to the index. It may be 0 or negative."),
    ),
    one(
        "fixing",
        "Фиксация ставки|Фиксация",
        _FIXING,
        say(
            "The index of each day (the default), one value or an average before the period, or "
            "compounded RUONIA."
        ),
    ),
    lag(
        "lag",
        "Лаг|Сдвиг",
        say(
            "How long before a day a floater's index is read: calendar days, unless marked working."
        ),
    ),
    one(
        "window",
        "Окно усреднения|Период усреднения",
        types.WINDOW,
        say("How far back an average reaches: so many months, or the period's own length."),
    ),
    one(
        "tenor",
        "Срок на кривой|Точка кривой",
        types.TENOR,
        say("For a floater on the zero-coupon curve: the term of the yield, in years."),
    ),
    one(
        "daily_rounding",
        "Округление за день|Ежедневное округление",
        types.DECIMALS,
        say("Round each day's income to so many decimals before the sum."),
    ),
    one(
        "basis",
        "База|База расчёта",
        _BASIS,
        say(
            "Divide each day of a daily floater by 365 (the default) or by the observed day's year."
        ),
    ),
    one(
        "floor",
        "Минимальная ставка|Нижняя граница",
        types.RATE.or_word(types.NONE),
        say("The lowest floating or reset rate."),
    ),
    one(
        "cap",
        "Предельная ставка|Максимальная ставка|Предельная величина процентной ставки",
        types.RATE.or_word(types.NONE),
        say("The highest floating or reset rate. A reset needs it, even as `none`."),
    ),
    Term(
        "forecast",
        "Прогноз|Прогноз ставки",
        (types.FORECAST, types.DATE.or_comment()),
        say(
            "What to assume for index values not yet published, or for a fixed rate not yet set. "
            "Rows with dates make a path. Text with a sign, such as +1%, is a shift from the last "
            "known value. With any forecast, repayments that are not set keep their recent pace."
        ),
        repeats=True,
        build=pair,
    ),
    dated(
        "amortization",
        "Амортизация|Частичное погашение",
        types.REPAYMENT,
        say(
            "A coupon's date or number, and the nominal repaid per bond, as a sum or with %. The "
            "rest is paid at maturity."
        ),
        types.COUPON_DAY,
    ),
    dated(
        "amortization_share",
        "Доля амортизации",
        types.SHARE,
        say("The same, as a share of the first nominal."),
        types.COUPON_DAY,
    ),
    one(
        "repayments_known_to",
        "Погашения известны по",
        types.DATE,
        say("For a mortgage bond: repayments after this date are not set, nor what rests on them."),
    ),
    one(
        "repayments_assumed_after",
        "Погашения оценочные после",
        types.DATE,
        say("For a securitisation: later repayments may change, so what rests on them is assumed."),
    ),
    one(
        "indexation",
        "Индексация|Индексация номинала",
        choice({"cpi": "ИПЦ|инфляция"}),
        say("The nominal follows consumer prices, as that of OFZ-IN does."),
    ),
    dated(
        "nominal_on",
        "Номинал на дату",
        types.NOMINAL,
        say("A published nominal, for any other indexation. On other days it is unknown."),
    ),
    dated("offer", "Оферта|Дата оферты", types.PRICE, say("The holders' put, at a price per 100.")),
    one(
        "offer_accrued",
        "НКД при оферте",
        choice({"paid": "выплачивается|да", "none": "нет|не выплачивается"}),
        say(
            "Whether a yield to an offer, a call or a date counts that day's НКД. It does by "
            "default; none gives the exchange's EFFECTIVEYIELD."
        ),
    ),
)
