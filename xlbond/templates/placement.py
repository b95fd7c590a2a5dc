"""The placement of a floater: a buyer's cost, the book of bids and the underwriter's fee."""

from xlbond.templates import page as look
from xlbond.templates.issue import Issue
from xlbond.templates.page import Column, Page, Workbook, figure_check, warning
from xlbond.templates.terms import TermsPage

_DAYS, _SPREADS, _BID_ROWS = 10, 9, 40
_BIDS = ((9, 150), (6, 155), (4, 160), (7.5, 160), (10, 165), (5, 170), (8, 180))  # bn, bp


def add_placement(workbook: Workbook, terms: TermsPage, issue: Issue) -> None:
    page = Page(
        workbook,
        "Размещение Placement",
        "Размещение / Placement",
        look.LEGEND,
        (52, 22, 16, 22, 3, 22, 22, 14),
    )
    page.freeze(3)
    page.print_on_one_page(is_wide=True)
    page.section(5, "Стоимость для покупателя / A buyer's cost", last="D")
    page.ask(
        6,
        "Облигаций в заявке / Bonds bought",
        100_000,
        look.WHOLE,
        look.numbers("Число облигаций.", 1, kind="integer"),
        "example",
    )
    page.ask(
        7,
        "Цена размещения, % / Placement price",
        100,
        look.PRICE,
        look.numbers("В процентах от номинала.", 0.01, 1000),
    )
    days = f"B10:B{9 + _DAYS}"
    page.put("A9", "Рабочих дней от начала размещения\nWorking days from the start", "head")
    for day in range(_DAYS):
        page.put(f"A{10 + day}", day, align="center")
    page.array(
        "B10",
        [Column("Дата\nDate", look.DATE)],
        f"BOND_WORKDAY({terms.lookup('start')},A10:A{9 + _DAYS})",
        _DAYS,
    )
    page.array("C10", [Column("НКД\nAccrued", look.MONEY)], f"BOND_NKD(Terms,{days},Rates)", _DAYS)
    cost = f"Terms,{days},B7,B6,Rates"
    page.array(
        "D10", [Column("К оплате, руб.\nCost", look.MONEY)], f"BOND_SETTLEMENT({cost})", _DAYS
    )

    page.section(21, "Вознаграждение андеррайтера / The underwriter's fee", last="D")
    page.tell(22, "Размещено облигаций / Bonds placed", terms.lookup("quantity"), look.WHOLE)
    page.tell(
        23,
        "Размещённый номинал, руб. / Nominal placed",
        f"B22*BOND_NOMINAL(Terms,{terms.lookup('start')})",
        look.MONEY,
    )
    page.ask(
        24,
        "Ставка вознаграждения / Fee rate",
        0.00025,
        "0.000#%",
        look.percents("Доля размещённого номинала."),
    )
    page.tell(25, "Вознаграждение, руб. / Fee", "ROUND(B23*B24,2)", look.MONEY, "answer")

    page.section(5, "Заявки / Bids", first="F")
    columns = (
        Column("Инвестор / Investor", look.TEXT, rule=look.hinted("Кто подал заявку.")),
        Column("Сумма, руб. / Sum", look.MONEY, rule=look.numbers("Наибольшая сумма покупки.")),
        Column(
            "Спред / Spread",
            look.RATE,
            rule=look.numbers("Наименьший приемлемый спред.", -0.1, 0.1),
        ),
    )
    bids = [
        (f"Пример {n} / Example", size * 10**9, points / 10**4)
        for n, (size, points) in enumerate(_BIDS, 1)
    ]
    cells = page.inputs("F7", columns, bids, _BID_ROWS, "example")
    sums, spreads = (f"${letter}$7:${letter}${6 + _BID_ROWS}" for letter in "GH")
    _add_demand(page, sums, spreads)
    unpaired = (
        f"OR(COUNT({sums})<>COUNT({spreads}),COUNTA({sums},{spreads})<>COUNT({sums},{spreads}))"
    )
    page.status(
        "A3:H3",
        [
            page.overflow(cells),
            figure_check(f"SUM(D10:D{9 + _DAYS})", "SETTLEMENT", cost),
            warning(
                unpaired,
                "В каждой заявке нужны сумма и спред, числами / Each bid needs a sum and a "
                "spread, as numbers",
            ),
            warning(
                "NOT(N(B22)>0)",
                "Укажите количество облигаций в условиях / Give the quantity in the terms",
            ),
        ],
    )


def _add_demand(page: Page, sums: str, spreads: str) -> None:
    page.section(27, "Спрос по спреду / Demand by spread", last="D")
    page.ask(
        28,
        "Наименьший спред / Lowest spread",
        0.0145,
        look.RATE,
        look.numbers("Первая строка таблицы.", -0.1, 0.1),
        "example",
    )
    page.ask(
        29, "Шаг / Step", 0.0005, look.RATE, look.numbers("Шаг спреда.", 0.0001, 0.1), "example"
    )
    captions = ("Спред / Spread", "Спрос, руб. / Demand", "Покрытие / Cover", "Заявок / Bids")
    for letter, caption in zip("ABCD", captions, strict=True):
        page.put(f"{letter}31", caption, "head")
    for step in range(_SPREADS):
        row = 32 + step
        accepts = f"({spreads}<=A{row}+0.000000001)"  # a sum of steps is not exact in binary
        page.formula(f"A{row}", f"$B$28+{step}*$B$29", "plain", look.RATE, align="center")
        page.formula(f"B{row}", f"SUMPRODUCT({accepts}*{sums})", "plain", look.MONEY)
        page.formula(f"C{row}", f"B{row}/$B$23", "plain", "0%")
        page.formula(f"D{row}", f"SUMPRODUCT({accepts}*({sums}>0))", "plain", look.WHOLE)
    page.shade(f"A32:D{row}", "$C32>=1", bg_color="#EAF5EC")
    remark = "Зелёным: спрос покрывает выпуск. Заявки удовлетворяет эмитент по своему усмотрению."
    page.put(f"A{row + 1}", remark, "note")
    page.put(
        f"A{row + 2}",
        "Green: demand covers the issue. The issuer allots at its discretion.",
        "note",
    )
