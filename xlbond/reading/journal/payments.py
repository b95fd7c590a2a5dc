"""A list of payments: a depository's table of coupons, or a cash ledger as it comes."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from xlbond.calc.errors import BondError, invalid, out_of_range
from xlbond.calc.units import Day
from xlbond.calc.working import PASSED_OVER, Step
from xlbond.locale import Message, say
from xlbond.reading.holdings import codes
from xlbond.reading.holdings.securities import texts_of
from xlbond.reading.holdings.vocabulary import plain
from xlbond.reading.layout.tables import DATE_HEADINGS, Table, find_table, or_blank
from xlbond.reading.terms.identity import code_in
from xlbond.reading.values import value_types
from xlbond.reading.values.cells import Cell, ReadContext, Rows, as_text, cell_at, is_blank
from xlbond.reading.values.numbers import Sum, read_integer, read_sum
from xlbond.reading.values.text import is_total, quote, row_with, words
from xlbond.reading.values.units import MONEY, PIECES

MAX_PAYMENTS = 20_000
_HEADINGS = words(
    {
        "isin": "код isin|secid|код бумаги|код цб",
        "bond": "issue|name|облигация|выпуск|бумага|ценная бумага|наименование|наименование цб",
        "date": f"{DATE_HEADINGS}|pay date|дата выплаты|дата платежа|дата зачисления|дата операции|"
        "дата проводки",
        "quantity": "qty|holding|количество|кол-во|штук|количество облигаций|в портфеле|кол-во цб|"
        "количество цб",
        "amount": "paid|sum|total|сумма|сумма выплаты|сумма платежа|выплачено|получено|"
        "фактическая сумма выплаты|сумма операции",
        "credit": "сумма зачисления|зачислено|зачисление|приход|поступление|кредит",
        "debit": "сумма списания|списано|списание|расход|дебет",
        "entry": "дт/кт|кт/дт|д/к|дебет/кредит|приход/расход|признак дт/кт|dr/cr|d/c|debit/credit",
        "tax": "tax withheld|налог|ндфл|удержанный налог|сумма налога|сумма удержанного налога",
        "paid in": "payment currency|валюта выплаты|валюта платежа|валюта операции",
        "currency": "валюта",
        "operation": "type|операция|вид операции|тип операции|описание операции|"
        "содержание операции",
        "note": "comment|description|примечание|комментарий|описание|назначение платежа|основание",
        "state": "состояние|статус",
    }
)
# The columns that make a table, the fullest first. A ledger names the bond in its words.
_TABLES = [
    (named_by, "date", *figures)
    for figures in (("quantity", "amount"), ("amount",), ("credit",))
    for named_by in ("isin", "bond", "note", "operation")
]
_OF_A_BOND = re.compile(r"купон|погашен|амортиз|выплата дох|доход по|coupon|redem|princ|amort")
_OF_ANOTHER_KIND = re.compile(
    r"(удержан\w* |уплата |оплата |выплата |расчеты по )?(покупк|продаж|купля|сделк|комисси|"
    r"вознагр|дивиденд|репо|за[йе]м|налог|ндфл|нкд (от|по сделк)|buy|sell|trade|fee|dividend|tax\b)"
    r"|.*(по сделк|купли.продажи|(погашение|возврат) кредита|по (депозиту|вкладу|кредиту))"
)
_NOT_PAID = re.compile(
    r"не (выплач|получ|поступ)|просроч|начислен[оа]?$|ожида|план(?!.*(получен|выплачен))|отмен"
)
_TAKEN_BACK = re.compile(r"списани|сторно|отмена|возврат(?! номинал)|revers")
_ENTRY = value_types.choice(
    {"debit": "Дт|д|дебет|d|dr|расход", "credit": "Кт|к|кредит|c|cr|приход"}
)
_NUMERIC_CODES = {"643": "RUB", "810": "RUB", "840": "USD", "978": "EUR", "156": "CNY"}
_TAX = re.compile(
    r"\b(?:ндфл|налог\w*|tax)(?:удержан\w*|withheld|в размере|в сумме|\d+ ?%|[\s=:(),-])*"
    r"(\d{1,3}(?: \d{3})+|\d+)([.,]\d\d?)?(?![\d%]|[.,]\d| %) ?(руб|rub|usd|eur|cny)?"
)


class Paid(NamedTuple):
    name: str  # a code, a name, or a ledger's words about the payment
    day: Day
    quantity: int | None
    amount: Sum  # negative for a reversal
    tax: Fraction  # withheld, in the same currency


class Payments(NamedTuple):
    paid: list[Paid]
    account: list[Step]  # the rows that are no payments on a bond


def table_of_payments(rows: Rows, epoch: int) -> Table | None:
    tables = (find_table(rows, epoch, _HEADINGS, *needed) for needed in _TABLES)
    return next(filter(None, tables), None)


def _text(table: Table, row: Sequence[Cell], *names: str) -> str:
    """Returns the first of these columns' cells that is filled, as text."""
    cells = (cell_at(row, table.columns.get(name)) for name in names)
    return next((as_text(cell).strip() for cell in cells if not is_blank(cell)), "")


def _code(row: Sequence[Cell]) -> str | None:
    texts = texts_of(row)
    return codes.best_code(texts) or next(filter(None, map(codes.registration_in, texts)), None)


def _name(table: Table, row: Sequence[Cell]) -> str:
    own = _text(table, row, "isin", "bond")
    return code_in(own) or own or _code(row) or _text(table, row, "note", "operation")


def _why_no_payment(table: Table, row: Sequence[Cell]) -> Message | None:
    if _NOT_PAID.match(plain(_text(table, row, "state"))):
        return say("it is not marked as paid")
    has_bonds = bool(table.columns.keys() & {"isin", "bond"})
    kind = plain(_text(table, row, "operation", *(() if has_bonds else ("note",))))
    if _OF_ANOTHER_KIND.match(kind):
        return say("it is no coupon or repayment")
    is_named = _text(table, row, "isin", "bond") or _code(row)
    if kind and not is_named and not _OF_A_BOND.search(plain(" ".join(texts_of(row)))):
        return say("it is no coupon or repayment")
    return None


def _optional(table: Table, name: str) -> list[Sum | None]:
    return table.read_amounts(name, or_blank(read_sum), MONEY)


def _is_debit(cell: Cell, context: ReadContext) -> bool:
    """A cell such as 51/76 names two accounts of a ledger, and no side."""
    return not re.search(r"\d\d", as_text(cell)) and _ENTRY.read(cell, context) == "debit"


def _signed(table: Table, sums: list[Sum]) -> list[Sum]:
    """Gives a debit a minus, as a bank means it. Debits alone are receipts in an owner's books."""
    debits = table.read("entry", or_blank(_is_debit))
    if not any(debits) or (all(debits) and debits[1:]):
        return sums
    pairs = zip(sums, debits, strict=True)
    signed = [Sum(-abs(each.amount), each.currency) if debit else each for each, debit in pairs]
    if sum(each.amount for each in signed) < 0:
        cause = say(
            "its debits exceed its credits, so a debit may be money received; delete this column, "
            "and give each reversal a minus"
        )
        raise invalid(cause, quote(table.header[table.columns["entry"]]))
    return signed


def _amounts(table: Table) -> list[Sum]:
    if "amount" in table.columns:
        return _signed(table, table.read_amounts("amount", read_sum, MONEY))
    found = []
    for credit, debit in zip(_optional(table, "credit"), _optional(table, "debit"), strict=True):
        taken = abs(debit.amount) if debit else 0
        currency = (credit and credit.currency) or (debit and debit.currency) or None
        found.append(Sum((credit.amount if credit else Fraction(0)) - taken, currency))
    return found


def _tax_in(row: Sequence[Cell]) -> Sum | None:
    """Returns the tax that a comment states, as in «НДФЛ = 192 руб»."""
    found = _TAX.search(" ".join(" ".join(texts_of(row)).lower().split())[:600])
    return found and read_sum(f"{found[1]}{found[2] or ''} {found[3] or ''}", ReadContext())


def _read_count(cell: Cell, context: ReadContext) -> int:
    """A reversal may give its quantity with a minus."""
    count: int = value_types.QUANTITY.read(abs(read_integer(cell, context)), context)
    return count


def _currency(table: Table, row: Sequence[Cell], in_title: str | None) -> str | None:
    named = _text(table, row, "paid in", "currency")
    named = _NUMERIC_CODES.get(named, named)
    try:
        return value_types.CURRENCY.read(named, table.context) if named else in_title
    except BondError as error:
        raise error.at(row_with(row)) from None


def _paid(table: Table, currency: str | None) -> list[Paid]:
    counts = table.read_amounts("quantity", or_blank(_read_count), PIECES)
    rows = [row for _, row in table.body]
    columns = zip(
        rows, table.dates(), counts, _amounts(table), _optional(table, "tax"), strict=True
    )
    found = []
    for row, day, count, (stated, marked), in_column in columns:
        if not (name := _name(table, row)):
            raise invalid(say("it names no bond; give its ISIN"), row_with(row))
        is_taken_back = _TAKEN_BACK.match(plain(_text(table, row, "operation")))
        amount = -abs(stated) if is_taken_back else stated
        paid_in, tax = marked or _currency(table, row, currency), in_column or _tax_in(row)
        is_alike = tax and (tax.currency is None or tax.currency == (paid_in or tax.currency))
        withheld = abs(tax.amount) if tax and is_alike else Fraction(0)
        found.append(Paid(name, day, count, Sum(amount, paid_in), withheld))
    return found


def payments_of(table: Table, currency: str | None = None) -> Payments:
    """Returns a table's payments. `currency` is that of its title, for rows that name none."""
    account, body = [], []
    for number, row in table.body:
        is_dated_bond = cell_at(row, table.columns["date"]) and not is_total(_name(table, row))
        if not is_dated_bond and any(map(is_total, row)):
            continue
        if why := _why_no_payment(table, row):
            account.append(Step(row_with(row), PASSED_OVER, why))
        else:
            body.append((number, row))
    if len(body) > MAX_PAYMENTS:
        raise out_of_range(say("a list may hold up to 20,000 payments; split it by dates"))
    table.body = body
    return Payments(_paid(table, currency), account)


def read_payments(rows: Rows, epoch: int) -> Payments:
    table = table_of_payments(rows, epoch)
    if table is None:
        raise invalid(
            say("this is not a list of payments; head its columns bond, date, quantity and amount")
        )
    return payments_of(table)
