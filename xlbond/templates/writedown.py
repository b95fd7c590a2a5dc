"""A write-down from Н1.1 readings to the notice, and a subordinated bond's deadlines."""

from datetime import date

from xlbond.reading import kinds
from xlbond.templates import page as look
from xlbond.templates.issue import PERIODS, Issue
from xlbond.templates.page import (
    Check,
    Column,
    Page,
    Workbook,
    figure_check,
    looked_up,
    table_check,
    warning,
)
from xlbond.templates.terms import TermsPage

_EXAMPLE_DAY = date(2026, 3, 27).toordinal()
_READINGS = (2.6, 2.4, 2.2, 1.95, 1.9, 2.05, 1.9, 1.85, 1.8, 1.75)  # the sixth low one is last
_READING_ROWS, _INSTRUMENT_ROWS = 64, 8
_DATES = (Column("Событие", look.TEXT), Column("Дата", look.DATE), Column("Правило", look.TEXT))


def _readings(issue: Issue) -> list[tuple[date, float]]:
    bond = issue.bond
    if bond is None:
        return []
    calendar = bond.market.calendar
    is_alive = bond.start < _EXAMPLE_DAY < bond.last_day
    last = _EXAMPLE_DAY if is_alive else calendar.roll((bond.start + bond.last_day) // 2)
    days = calendar.between(calendar.shift(last, 1 - len(_READINGS)), last)
    return [(date.fromordinal(d), round(r / 100, 4)) for d, r in zip(days, _READINGS, strict=True)]


def _add_shortfall(page: Page, issue: Issue, owed: float) -> list[Check]:
    page.section(5, "1. Событие А / Event A", last="E")
    threshold = 0.05125 if issue.values.get("tier") == "at1" else 0.02
    page.ask(
        6,
        "Порог Н1.1 / Threshold",
        threshold,
        look.RATE,
        look.percents("2%; для добавочного капитала 5,125%."),
    )
    page.section(5, "Значения Н1.1 / Readings", first="G")
    columns = (
        Column("Дата / date", look.DATE, rule=look.dates("Каждый операционный день.")),
        Column(
            "Н1.1",
            look.RATE,
            rule=look.percents("Норматив достаточности базового капитала.", -0.49),
        ),
    )
    cells = page.inputs("G7", columns, _readings(issue), _READING_ROWS, "example")
    trigger = f"G6:H{6 + _READING_ROWS},B6"
    page.tell(
        7, "Шестой день ниже порога / The sixth day below it", f"BOND_TRIGGER({trigger})", look.DATE
    )
    page.ask(
        8,
        "Или дата события Б / Or the date of event B",
        None,
        look.DATE,
        look.dates("Дата утверждения плана участия Банка России или АСВ."),
    )
    page.tell(9, "Дата события / The event's date", 'IF(B8="",B7,B8)', look.DATE, "answer")

    page.section(11, "2. Недостаток капитала / The shortfall", last="E")
    assets = 500 * owed
    page.ask(
        12,
        "Активы с учётом риска / Risk-weighted assets",
        assets,
        look.MONEY,
        look.numbers("В рублях."),
        "example",
    )
    hint = "В рублях, после покрытия убытков прибылью и резервами."
    capital = round(assets * threshold - 1.25 * owed, 2)
    page.ask(
        13,
        "Базовый капитал / Base capital",
        capital,
        look.MONEY,
        look.numbers(hint, -(10**15)),
        "example",
    )
    page.ask(
        14,
        "Или сумма по плану, событие Б / Or event B's amount",
        None,
        look.MONEY,
        look.numbers("В рублях."),
    )
    needed = 'IF(B14<>"",B14,IF(COUNT(B12:B13)=2,MAX(0,ROUND(B6*B12-B13,2)),NA()))'
    page.tell(15, "Нужно списать всего / Needed in all", needed, look.MONEY, "answer")
    return [
        page.overflow(cells),
        figure_check("B9", "TRIGGER", trigger),
        warning(
            "ISERROR(B15)",
            "Введите активы и базовый капитал числами / Give the assets and the base capital as "
            "numbers",
        ),
    ]


def _or_zero(cell: str) -> str:
    """LibreOffice passes 0 and a blank alike, so zero goes as text."""
    return f'IF({cell}=0,"0",{cell})'


def _add_waterfall(page: Page, terms: TermsPage, issue: Issue, owed: float) -> list[Check]:
    page.section(17, "3. Очерёдность / The waterfall", last="E")
    columns = (
        Column(
            "Инструмент / name", look.TEXT, rule=look.hinted("Субординированный инструмент банка.")
        ),
        Column(
            "Уровень / tier",
            look.GENERAL,
            rule=look.choices("at1: добавочный. t2: дополнительный.", kinds.TIER.choices[:2]),
        ),
        Column("Долг / owed", look.MONEY, rule=look.numbers("Обязательства в рублях.")),
    )
    others = [
        ("Добавочный капитал, пример / Example", "at1", owed / 2),
        ("Другой заём, пример / Example", "t2", owed / 2),
    ]
    page.inputs("A19", columns, [(None,) * 3, *others], _INSTRUMENT_ROWS, "example")
    page.put("A19", "Этот выпуск / This issue", "result", align="left")
    page.formula("B19", f'{terms.lookup("tier")}&""', align="left")
    page.formula("C19", f"BOND_NOMINAL(Terms,B9)*{terms.lookup('quantity')}", form=look.MONEY)
    shares = (
        Column("Инструмент", look.TEXT),
        Column("Уровень", look.TEXT),
        *(Column(c, look.MONEY) for c in ("Долг", "Списывается", "Остаётся")),
    )
    arguments = f"{_or_zero('B15')},A18:C{18 + _INSTRUMENT_ROWS}"
    page.table("A29", shares, f"BOND_WATERFALL({arguments})", _INSTRUMENT_ROWS)
    return [figure_check("C19", "NOMINAL", "Terms,B9"), table_check("A29", "WATERFALL", arguments)]


def _add_notice(page: Page) -> list[Check]:
    page.section(39, "4. Уведомление / The notice", last="E")
    hint = "Если пусто, берётся последний допустимый день."
    page.ask(40, "Банк России опубликовал / Published on", None, look.DATE, look.dates(hint))
    page.ask(
        41,
        "Дата списания, если известна / Write-down date, if set",
        None,
        look.DATE,
        look.dates(hint),
    )
    latest = looked_up("write-down", "BOND_DATES(Terms,B9,B40)")
    page.tell(42, "Дата списания / Write-down date", f'IF(B41="",{latest},B41)', look.DATE)
    arguments = f"Terms,{_or_zero('D30')},B42"
    page.tell(43, "Списывается по выпуску / Written off the issue", "D30", look.MONEY)
    page.tell(
        44,
        "Остаток номинала облигации / Nominal left per bond",
        f"BOND_WRITEDOWN({arguments})",
        look.MONEY,
        "answer",
    )
    figures = (
        ("Прекращено номинала / Nominal ended", "nominal ended"),
        ("Прекращено процентов / Interest ended", "interest ended"),
        ("Остаток процентов / Interest left", "interest left"),
    )
    for row, (caption, step) in enumerate(figures, 45):
        page.tell(
            row, caption, f"IF(ISERROR(B44),B44,{looked_up(step + '*', 'A53:B70')})", look.MONEY
        )
    page.put(
        "A48", "Это сценарий. Состоявшееся списание внесите в условия, строка writedown.", "note"
    )
    page.put(
        "A49",
        "This is a scenario. Record a real write-down in the terms, as a writedown row.",
        "note",
    )
    page.working("A52", '"WRITEDOWN"', arguments, 18)
    for cell in ("D51", "E51", "D52", "E52"):
        page.put(cell, None, "head")
    return [
        figure_check("B42", "DATES", "Terms,B9,B40"),
        figure_check("B44", "WRITEDOWN", arguments),
    ]


def add_writedown(workbook: Workbook, terms: TermsPage, issue: Issue) -> None:
    page = Page(
        workbook,
        "Списание Write-down",
        "Списание / A write-down",
        look.LEGEND,
        (53, 28, 20, 20, 20, 3, 14, 13),
    )
    page.freeze(3)
    owed = issue.values.get("nominal", 10**9) * issue.values.get("quantity", 100) / 100
    checks = _add_shortfall(page, issue, owed) + _add_waterfall(page, terms, issue, owed)
    page.status("A3:H3", checks + _add_notice(page))


def add_deadlines(workbook: Workbook, terms: TermsPage, issue: Issue) -> None:
    help = (
        "provisional: календарь этого года ещё не утверждён. / provisional: no decree has "
        "fixed that year's days off."
    )
    page = Page(workbook, "Сроки Deadlines", "Сроки / Deadlines", help, (48, 14, 80))
    page.ask(5, "Дата события А / Event A", None, look.DATE, look.dates("Если событие наступило."))
    page.ask(
        6,
        "Банк России опубликовал / Published on",
        None,
        look.DATE,
        look.dates("Дата публикации о событии."),
    )
    page.ask(
        7,
        "Получено согласие на колл / Consent to a call",
        None,
        look.DATE,
        look.dates("Согласие действует 3 месяца."),
    )
    periods = max(issue.bond.count if issue.bond else 0, PERIODS // 3)
    page.table("A10", _DATES, "BOND_DATES(Terms,B5,B6,B7)", 2 * periods + 20)
    page.status("A3:C3", [table_check("A10", "DATES", "Terms,B5,B6,B7")])
    page.freeze(3)
