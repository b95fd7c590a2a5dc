"""One sheet with a small, ready example of each function."""

from datetime import date

from xlbond.functions.declaration import FUNCTIONS
from xlbond.templates import page as look
from xlbond.templates.page import Check, Column, Page, Workbook, figure_check, table_check

TITLE = "Быстрая проверка / Quick check"
_DOMRF, _SOVCOMBANK = "RU000A105XG2", "RU000A109VL8"
_DAY = date(2026, 2, 25)
_INPUTS = "CDEFG"
_SHORT = "nominal=1000; start=15.01.2025; periods=3; period_days=182; rate=12,5%"

# The question, the function, the result's format and the arguments. A tuple marks a made-up value.
_EXAMPLES: tuple[tuple[str, str, str, tuple[object, ...]], ...] = (
    ("НКД на дату / Accrued interest", "NKD", look.MONEY, (_SOVCOMBANK, _DAY)),
    ("Купон за период / A coupon", "COUPON", look.MONEY, (_DOMRF, 1)),
    ("Ставка после пересмотра / The reset rate", "RESET", look.RATE, (_DOMRF, (0.11,), (0.0962,))),
    (
        "Номинал после списания / After a write-down",
        "WRITEDOWN",
        look.MONEY,
        (_DOMRF, (733_333_333.33,), (date(2026, 6, 15),)),
    ),
    (
        "Почему у них другая цифра? / Why do they differ?",
        "CHECK",
        look.GENERAL,
        (_SOVCOMBANK, 1, (18.52,)),
    ),
    (
        "Проценты за срок / Interest between dates",
        "INTEREST",
        look.MONEY,
        (1000, 0.02, date(2024, 10, 25), date(2024, 11, 24), "key_rate"),
    ),
    ("Непогашенный номинал / Nominal outstanding", "NOMINAL", look.MONEY, (_DOMRF, _DAY)),
    (
        "Сумма сделки / What a buyer pays",
        "SETTLEMENT",
        look.MONEY,
        (_SOVCOMBANK, _DAY, (100.15,), (500,)),
    ),
    ("Доходность по цене / Yield at a price", "YIELD", look.YIELD, (_DOMRF, _DAY, (95.5,), "call")),
    ("Цена по доходности / Price at a yield", "PRICE", look.PRICE, (_DOMRF, _DAY, (0.16,), "call")),
    ("Дюрация, дней / Duration, days", "DURATION", look.WHOLE, (_DOMRF, _DAY, (95.5,), "call")),
    ("Через столько рабочих дней / Working days on", "WORKDAY", look.DATE, (date(2025, 12, 30), 1)),
    ("Ставка на дату / The rate in force", "FIXING", look.RATE, ("key_rate", _DAY)),
)
_RATE_ARGUMENTS = {"rate", "yield", "benchmark", "pricing_benchmark"}


def _add_examples(page: Page) -> list[Check]:
    captions = ("Вопрос / Question", "Ответ / Answer", "Аргументы / Arguments")
    for cells, caption in zip(("A5", "B5", "C5:G5"), captions, strict=True):
        page.put(cells, caption, "head")
    page.put("H5", "Функция / Function", "head")
    for row, (question, name, form, values) in enumerate(_EXAMPLES, 6):
        function = FUNCTIONS[f"BOND_{name}"]
        page.put(f"A{row}", question)
        for letter, argument, given in zip(_INPUTS, function.arguments, values, strict=False):
            style, value = ("example", given[0]) if isinstance(given, tuple) else ("input", given)
            shape = (
                look.DATE
                if isinstance(value, date)
                else look.MONEY
                if isinstance(value, float)
                else look.GENERAL
            )
            shape = look.RATE if argument.name in _RATE_ARGUMENTS else shape
            page.put(f"{letter}{row}", value, style, shape, align="right")
            rule = look.dates(argument.help) if shape == look.DATE else look.hinted(argument.help)
            page.validate(f"{letter}{row}", rule | {"input_title": argument.name})
        cells = ",".join(f"{letter}{row}" for letter in _INPUTS[: len(values)])
        page.formula(
            f"B{row}", f"{function.name}({cells})", form=form, bold=name != "CHECK", text_wrap=True
        )
        page.put(f"H{row}", function.name, "note", indent=1)
        if name == "CHECK":
            page.sheet.set_row(row - 1, 62)

    failed = (
        "".join(f"IF(ISERROR(B{r}),{r - 5}," for r in range(6, row + 1)) + "1" + ")" * (row - 5)
    )
    page.section(
        61,
        "Расчёт: пример с ошибкой, иначе первый / The working of the first failed example, or of "
        "the first",
    )
    page.tell(62, "Номер примера / Example number", failed, look.WHOLE)
    page.working(
        "A64", f"INDEX(H6:H{row},B62)", ",".join(f"INDEX({x}6:{x}{row},B62)" for x in _INPUTS), 30
    )
    for letter in "DEFGH":
        page.put(f"{letter}63", None, "head")
        page.put(f"{letter}64", None, "head")
    answer = f"INDEX(B6:B{row},B62)"
    cause = (
        '"Пример / Example "&B62&": "&IFERROR(A64,"надстройка не подключена / run xlbond install")'
    )
    return [Check(f"ISERROR({answer})", cause)]


def _add_capital(page: Page) -> list[Check]:
    page.section(20, "Событие А и кривая / Event A and the curve: BOND_TRIGGER, BOND_GCURVE")
    day = Column("Дата / date", look.DATE, rule=look.dates("Операционный день."))
    readings = [(date(2026, 3, number), 0.019) for number in (20, 23, 24, 25, 26, 27)]
    page.inputs(
        "C22",
        [day, Column("Н1.1", look.RATE, rule=look.percents("Значение Н1.1."))],
        readings,
        6,
        "example",
    )
    page.tell(22, "Дата события А / The date of event A", "BOND_TRIGGER(C21:D27)", look.DATE)
    curve = [
        Column("Срок / period", look.GENERAL, rule=look.numbers("Срок в годах.")),
        Column("КБД / value", look.RATE, rule=look.percents("Бескупонная доходность.")),
    ]
    # Moscow Exchange's yields of 20.10.2026.
    page.inputs("F22", curve, [(1, 0.138977), (3, 0.157985), (5, 0.16348), (10, 0.164766)], 6)
    page.ask(24, "Срок, лет / Years", 5, look.GENERAL, look.numbers("Срок из таблицы справа."))
    page.tell(25, "Доходность по кривой / Curve yield", "BOND_GCURVE(F21:G27,B24)", look.RATE)

    page.section(29, "Очерёдность списания / The waterfall: BOND_WATERFALL")
    page.ask(
        30, "Нужно списать / Needed", 1000, look.MONEY, look.numbers("В рублях.", 0.01), "example"
    )
    columns = (
        Column("Инструмент / name", look.TEXT, rule=look.hinted("Название.")),
        Column(
            "Уровень / tier", look.GENERAL, rule=look.choices("Уровень капитала.", ("at1", "t2"))
        ),
        Column("Долг / owed", look.MONEY, rule=look.numbers("В рублях.")),
    )
    page.inputs(
        "A33", columns, [("A", "at1", 400), ("B", "t2", 500), ("C", "t2", 1500)], 3, "example"
    )
    shares = (
        Column("Инструмент", look.TEXT),
        Column("Уровень", look.TEXT),
        *(Column(c, look.MONEY) for c in ("Долг", "Списывается", "Остаётся")),
    )
    page.table("D32", shares, "BOND_WATERFALL(B30,A32:C35)", 3)
    return [
        figure_check("B22", "TRIGGER", "C21:D27"),
        figure_check("B25", "GCURVE", "F21:G27,B24"),
        figure_check("D32", "WATERFALL", "B30,A32:C35"),
    ]


def _add_tables(page: Page) -> list[Check]:
    page.section(37, "Таблицы / Tables: BOND_DATES, BOND_CASHFLOWS, BOND_SCHEDULE, BOND_FIT")
    page.put("A38", "Облигация, условия текстом / A bond, as text")
    page.put("B38:G38", _SHORT, "example", look.TEXT)
    page.validate("B38", look.hinted("ISIN из каталога или условия: label=value; label=value"))
    page.table(
        "A41",
        (Column("Событие", look.TEXT), Column("Дата", look.DATE), Column("Правило", look.TEXT)),
        "BOND_DATES(B38)",
        4,
    )
    flows = ("Выплата", "Облигация", "Период", "Штук", "Купон", "Погашение", "Всего", "Статус")
    forms = (
        look.DATE,
        look.TEXT,
        look.WHOLE,
        look.WHOLE,
        look.MONEY,
        look.MONEY,
        look.MONEY,
        look.TEXT,
    )
    cashflows = "B38,DATE(2025,1,1),DATE(2026,12,31)"
    page.table("A48", list(map(Column, flows, forms)), f"BOND_CASHFLOWS({cashflows})", 4)
    page.ask(
        55, "Период / Period", 2, look.WHOLE, look.numbers("Номер периода.", 1, 1200, "integer")
    )
    for row, (caption, column) in enumerate(
        (("Фиксация списка / Record date", 4), ("Выплата / Pay date", 5)), 56
    ):
        page.tell(row, caption, f"INDEX(BOND_SCHEDULE(B38),B55+1,{column})", look.DATE)
    return [table_check("A41", "DATES", "B38"), table_check("A48", "CASHFLOWS", cashflows)]


def build() -> bytes:
    workbook = Workbook(TITLE)
    page = Page(workbook, "Проверка Check", TITLE, look.LEGEND, (48, 26, 17, 15, 14, 14, 14, 19))
    page.status("A3:H3", _add_examples(page) + _add_capital(page) + _add_tables(page))
    page.freeze(3)
    return workbook.calculated()
