"""What each column of a table of trades holds, going by its heading."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from xlbond.calc.errors import invalid
from xlbond.locale import Message, say
from xlbond.reading.holdings.columns import Column, columns_of, having, headed, without
from xlbond.reading.holdings.vocabulary import BALANCE, DAY_OF_SALE, Content, Moment, plain
from xlbond.reading.layout.sections import Heading
from xlbond.reading.layout.tables import two_columns
from xlbond.reading.terms.labels import BY_LABEL, find_term
from xlbond.reading.values import units

_SETTLED = r"расчет|постав|исполн|перехода|оплат|валютир|settle|value date"
_TRADED = r"сделк|заключ|соверш|торг|trade|deal"
_BOUGHT_ON = r"покупки|приобретения|purchase"
_ANY_DAY = r"^(дата|date|day)( и время| операции)?$"
_OF_THE_BOND = r"оферт|купон|погашен|последн|колл|offer|coupon|maturity|last"
_FEE = r"(комисси\w+|коми?с?(?=\.)|сборы?|вознаграждение|fees?|commissions?|brokerage)"
_IN_ALL = r"(всего|итого|общ\w+|итогов\w+|суммарн\w+|total)"
_WHOSE = r"(брокерск|биржев|клиринг|депозитарн|банковск)\w+|broker'?s?|exchange|clearing"
# «Сумма с комиссией» names a fee too, so a fee's heading must start with it.
_FEES = (
    rf"^({_IN_ALL} )?(сумма )?(({_WHOSE}) )?{_FEE}\b(?!.*(валюта|дата|currency))|"
    r"^затраты по сделк\w+(,.*)?$"
)
NO_SUM = r"%|ставка|rate|\b(за|на) (1|одну|бумагу|облигацию|шт)|per bond"
_ALL_FEES = rf"^({_IN_ALL} (сумма )?{_FEE}|(сумма )?{_FEE},? {_IN_ALL})(\W.*)?$"
_CURRENCY = (
    r"^(валюта|currency)( (комисси|расчет|платеж|оплат|сделк)\w*)?$|^(fee|settlement)\w* curr"
)
_NUMBER = r"(номер|№).*сделк|^номер$|(deal|trade) (id|no|number)"
_NOT_OF_THE_TRADE = r"рыноч|текущ|закрыти|средн|заявк|2.{0,4}част|втор\w+ част|market|current|last"
_OF_A_REPO = r"\b(репо|repo)\b|(\b2.{0,4}|втор\w+ )част"
# As «Вид сделки (покупка, продажа, РЕПО)» and «Цена / ставка РЕПО» are.
_OF_ANY_DEAL = (
    r"купл|покуп|\w{3} ?/ ?\w| и | или |кроме|без|\b1.{0,4}част|^(?!ставка|срок).*\(.*репо"
)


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
    repo: list[Column]  # only a repo fills them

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
        if sold_on := headed(self.all, DAY_OF_SALE):
            cause = say(
                "a journal has one trade in a row; give each sale a row of its own, and delete "
                "the column {column}",
                column=sold_on[0].title,
            )
            raise invalid(cause)
        moments = [column.moment for column in self.quantities]
        if len(moments) > len(set(moments)) or (None in moments and moments[1:]):
            raise two_columns(self.quantities[0].title, self.quantities[1].title)


def _starting(columns: Sequence[Column], pattern: str) -> list[Column]:
    """Returns the columns whose headings start so, perhaps under a caption such as «Расходы»."""
    free = without(columns, r"^(цен|номинал|ставк|валют|нкд|price)")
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
    return without(found, "заявк|цен[аы]")


def _prices(columns: Sequence[Column]) -> list[Column]:
    """A price in per cent is taken before one in money."""
    found = without(having(columns, Content.PRICE), _NOT_OF_THE_TRADE)
    return [c for c in found if c.unit and c.unit.measure == units.SHARE] or found


def _payee(fee: Column) -> str:
    return re.split(r"\W+(с|без|вкл\S*) ндс", plain(fee.heading.text))[0]


def _to_add_up(fees: list[Column]) -> list[Column]:
    """Returns the column of all fees if there is one. A fee with its tax outranks one without."""
    sums = without(fees, NO_SUM) or fees
    taxed = {_payee(column) for column in headed(sums, r"\b(с|вкл\S*) ндс")}
    sums = [c for c in sums if not (headed([c], "без ндс") and _payee(c) in taxed)]
    return _starting(sums, _ALL_FEES)[:1] or sums


def trade_columns(headings: Sequence[Heading], titles: Sequence[str] = ()) -> TradeColumns:
    columns = columns_of(headings, titles)
    dates = having(columns, Content.DATE) + headed(having(columns, None), "^day$")
    dates = without(dates, _OF_THE_BOND)
    dates = without(dates, "^время(?!.*дат)") or dates
    settled = _settled(dates)
    traded = headed(without(dates, _SETTLED), _TRADED)
    fees = _starting(columns, _FEES)
    accrued = having(columns, Content.NKD) or headed(columns, r"^nkd\b")
    currency = _starting(columns, _CURRENCY)
    others = having(columns, Content.TYPE, Content.OTHER, None)
    return TradeColumns(
        all=columns,
        naming=having(columns, Content.CODE) + having(columns, Content.NAME),
        settled=settled or headed(dates, _BOUGHT_ON) or headed(dates, _ANY_DAY),
        traded=traded,
        quantities=_quantities(columns),
        sides=having(columns, Content.SIDE),
        words=[c for c in others if c not in fees + accrued],
        prices=_prices(columns),
        fees=_to_add_up(fees),
        accrued=accrued,
        currency=headed(currency, "комисс|fee") or currency,
        book=having(columns, Content.BOOK),
        number=headed(columns, _NUMBER),
        repo=without(headed(columns, _OF_A_REPO), _OF_ANY_DEAL),
    )
