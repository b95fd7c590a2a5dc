"""What each column of a table of trades holds, going by its heading."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from xlbond.calc.errors import invalid
from xlbond.locale import Message, say
from xlbond.reading.holdings.columns import Column, columns_of, having, headed
from xlbond.reading.holdings.vocabulary import BALANCE, COMMENT, Content, Moment, plain
from xlbond.reading.layout.sections import Heading
from xlbond.reading.layout.tables import two_columns
from xlbond.reading.terms.labels import BY_LABEL, find_term
from xlbond.reading.values import units

_SETTLED = r"расчет|постав|исполн|перехода|оплат|валютир|settle|value date"
_TRADED = r"сделк|заключ|соверш|торг|trade|deal"
_BOUGHT_ON = r"покупки|приобретения|purchase"
_ANY_DAY = r"^(дата|date|day)( и время| операции)?$"
_OF_THE_BOND = r"оферт|купон|погашен|последн|колл|offer|coupon|maturity|last"
_FEE = r"(комисси\w+|сборы?|вознаграждение|fees?|commissions?|brokerage)"
_IN_ALL = r"(всего|итого|общ\w+|total)"
_WHOSE = r"брокерск\w+|биржев\w+|клиринг\w+|broker'?s?|exchange|clearing"
# «Сумма с комиссией» names a fee too, so a fee's heading must start with it.
_FEES = rf"^({_IN_ALL} )?(сумма )?(({_WHOSE}) )?{_FEE}\b(?!.*(%|ставка|валюта|дата|rate|currency))"
_ALL_FEES = rf"^({_IN_ALL} (сумма )?{_FEE}|(сумма )?{_FEE},? {_IN_ALL})(\W.*)?$"
_CURRENCY = (
    r"^(валюта|currency)( (комисси|расчет|платеж|оплат|сделк)\w*)?$|^(fee|settlement)\w* curr"
)
_NUMBER = r"(номер|№).*сделк|^номер$|(deal|trade) (id|no|number)"
_NOT_OF_THE_TRADE = r"рыноч|текущ|закрыти|средн|заявк|2.{0,4}част|втор\w+ част|market|current|last"


class TradeColumns(NamedTuple):
    """A table's columns by what they give. Where there are several, the best comes first."""

    all: Sequence[Column]
    naming: list[Column]
    settled: list[Column]
    traded: list[Column]  # the day of the deal itself
    quantities: list[Column]  # one, or one for purchases and one for sales
    sides: list[Column]  # those that are headed so
    words: list[Column]  # any others that may say «Покупка», «РЕПО» or «Отменена»
    prices: list[Column]
    fees: list[Column]  # they add up
    accrued: list[Column]
    currency: list[Column]  # of the fees
    book: list[Column]
    number: list[Column]

    @property
    def is_dated(self) -> bool:
        return bool(self.settled or self.traded)

    @property
    def in_lots(self) -> Message | None:
        """Returns why the table is not read, if its only quantities are lots."""
        lots = headed(self.all, r"\bлот(?!е)|\blots?\b(?! size)")
        if self.quantities or not (lots and self.is_dated):
            return None
        return say(
            "{column} counts lots, and a lot may be several bonds; add a column with the number "
            "of bonds, headed «Количество, шт.»",
            column=lots[0].title,
        )

    @property
    def has_balances(self) -> bool:
        """Tells whether a quantity is headed as a balance, and not as so many bonds traded."""
        return bool(headed(self.quantities, BALANCE))

    @property
    def may_give_sides(self) -> list[Column]:
        """Returns the columns of words but for comments, which may speak of any trade."""
        return _less(self.words, headed(self.words, COMMENT))

    @property
    def has_terms(self) -> bool:
        """Tells whether the rows state their bonds' own terms, as only a register's do."""
        return any(find_term(column.heading.text) is BY_LABEL["start"] for column in self.all)

    @property
    def is_of_trades(self) -> bool:
        """Tells whether the headings alone show trades, and not holdings with a date."""
        has_sides = self.sides or any(column.moment for column in self.quantities)
        dates = self.settled + self.traded
        is_settled = headed(dates, r"расчетов|постав|settle|сделки|заключ|trade date")
        return self.is_dated and bool(self.quantities) and bool(has_sides or is_settled)

    def require_one_reading(self) -> None:
        """Raises for a table in which a row is not plainly one trade of one quantity."""
        if self.in_lots:
            raise invalid(self.in_lots)
        if sold_on := headed(having(self.all, Content.DATE), r"продажи|sale|sold"):
            cause = say(
                "a journal has one trade in a row; give each sale a row of its own, and delete "
                "the column {column}",
                column=sold_on[0].title,
            )
            raise invalid(cause)
        moments = [column.moment for column in self.quantities]
        if len(moments) > len(set(moments)) or (None in moments and moments[1:]):
            raise two_columns(self.quantities[0].title, self.quantities[1].title)


def _less(columns: Sequence[Column], others: Sequence[Column]) -> list[Column]:
    return [column for column in columns if column not in others]


def _starting(columns: Sequence[Column], pattern: str) -> list[Column]:
    """Returns the columns whose headings start so, perhaps under a caption such as «Расходы»."""
    free = _less(columns, headed(columns, r"^(цен|номинал|ставк|валют|нкд|price)"))
    own = [column for column in free if re.search(pattern, plain(column.heading.texts[0]))]
    return [column for column in columns if column in own or headed([column], pattern)]


def _settled(dates: Sequence[Column]) -> list[Column]:
    """The bonds change hands on delivery, and a planned date serves only until it has come."""
    named = headed(dates, _SETTLED)
    planned, delivered = headed(named, "план|plan"), headed(named, "постав|перехода")
    return sorted(named, key=lambda column: (column in planned, column not in delivered))


def _quantities(columns: Sequence[Column]) -> list[Column]:
    turnover = (None, Moment.INCOMING, Moment.OUTGOING)
    found = [c for c in having(columns, Content.QUANTITY) if c.moment in turnover]
    return _less(found, headed(found, "заявк|цен[аы]"))


def _prices(columns: Sequence[Column]) -> list[Column]:
    """A price in per cent is taken before one in money."""
    found = having(columns, Content.PRICE)
    found = _less(found, headed(found, _NOT_OF_THE_TRADE))
    return [c for c in found if c.unit and c.unit.measure == units.SHARE] or found


def _to_add_up(fees: list[Column]) -> list[Column]:
    """Returns the column of all fees if there is one. A fee with its tax outranks one without."""
    with_tax = _less(fees, headed(fees, "без ндс")) if headed(fees, r"\b(с|вкл\S*) ндс") else fees
    return _starting(with_tax, _ALL_FEES)[:1] or with_tax


def trade_columns(headings: Sequence[Heading]) -> TradeColumns:
    columns = columns_of(headings)
    dates = having(columns, Content.DATE) + headed(having(columns, None), "^day$")
    dates = _less(dates, headed(dates, _OF_THE_BOND))
    settled = _settled(dates)
    traded = headed(_less(dates, settled), _TRADED)
    fees = _starting(columns, _FEES)
    accrued = having(columns, Content.NKD) or headed(columns, r"^nkd\b")
    currency = _starting(columns, _CURRENCY)
    return TradeColumns(
        all=columns,
        naming=having(columns, Content.CODE) + having(columns, Content.NAME),
        settled=settled or headed(dates, _BOUGHT_ON) or headed(dates, _ANY_DAY),
        traded=traded,
        quantities=_quantities(columns),
        sides=having(columns, Content.SIDE),
        words=_less(having(columns, Content.TYPE, Content.OTHER, None), fees + accrued),
        prices=_prices(columns),
        fees=_to_add_up(fees),
        accrued=accrued,
        currency=headed(currency, "комисс|fee") or currency,
        book=having(columns, Content.BOOK),
        number=headed(columns, _NUMBER),
    )
