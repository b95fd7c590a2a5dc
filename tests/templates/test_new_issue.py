"""An issue's workbook as a new user meets it: its date, its blank terms and their errors."""

import re
from itertools import groupby

import pytest

from tests.hosts.excel.test_link_form import too_long
from tests.support import DOMRF, FIXED, SOVCOMBANK, TODAY, books, day, english_words
from xlbond.hosts.recalc.engine import recalculate
from xlbond.hosts.template_kinds import KINDS
from xlbond.reading.terms.labels import BY_LABEL, find_term
from xlbond.templates import blank_workbook, example_workbook, workbook_for

ISSUES = [name for name in KINDS if name not in ("portfolio", "reconciliation", "quick-check")]
# 1000 × 14.6% / 365 is 0.40 a day, and a coupon is 36.40.
PLAIN = {
    "nominal": [1000],
    "start": [day("01.10.2026")],
    "periods": [4],
    "period_days": [91],
    "rate": [0.146],
}
# The terms of СОПФ ДОМ.РФ, whose first coupon was 13.47 and whose НКД on 17.02.2026 was 40.57.
FLOATER = {
    "nominal": [1000],
    "start": [day("30.10.2025")],
    "periods": [10],
    "period_days": [91],
    "first_period_days": [27],
    "spread": [0.0165],
    "lag": [7],
}
MISTAKES = {"nominal": ["тысяча"], "period_days": [0.5]}


def calculated(data):
    return recalculate(data).workbook


def rows_of(book, label):
    rows = books.named(book, "Projection")
    return [row for row in rows if find_term(row[0].value) is BY_LABEL[label]]


def typed(kind, terms, *, as_of="01.12.2026", language="en", repayments=()):
    """A blank workbook with these terms typed in, not yet calculated."""
    book = books.load(blank_workbook(kind, day(as_of).toordinal(), language), values=False)
    entries = [(rows_of(book, label)[0], values) for label, values in terms.items()]
    for row, values in [*entries, *zip(rows_of(book, "amortization"), repayments, strict=False)]:
        for cell, value in zip(row[1:], values, strict=False):
            cell.value = value
    return books.saved(book)


def beside(book, label):
    return [row[0].offset(0, 4).value or "" for row in rows_of(book, label)]


def opened(source, today):
    return books.load(workbook_for(source, day(today).toordinal(), "en")).active


@pytest.mark.parametrize(
    ("source", "today", "as_of", "accrued", "note"),
    [
        (FIXED, "25.01.2025", "25.01.2025", 3.42, None),
        ("fixed", "28.02.2024", "28.02.2024", 0.55, None),
        (FIXED, "01.01.2025", "15.01.2025", 0, "not outstanding on 01.01.2025"),
        (FIXED, "13.01.2027", "12.01.2027", 61.99, "not outstanding on 13.01.2027"),
        # The key rate is shipped through 08.11.2026, and the lag is 7 days.
        (SOVCOMBANK, "24.12.2026", "15.11.2026", 0.44, "Press Update rates"),
        ("floater", "24.12.2026", "15.11.2026", 0.44, "Press Update rates"),
        (f"{FIXED}|1|1", "01.02.2026", "15.07.2025", 61.99, "Type that date to see why"),
    ],
)
def test_it_opens_on_today_or_says_why_not(source, today, as_of, accrued, note):
    sheet = opened(source, today)
    assert (sheet["B5"].value.date(), sheet["B6"].value) == (day(as_of), accrued)
    assert note in sheet["C5"].value if note else sheet["C5"].value is None


def test_the_note_goes_once_another_date_is_typed():
    data = workbook_for(FIXED, day("01.01.2025").toordinal(), "en")
    sheet = books.load(calculated(books.edited(data, {"AsOf": day("25.01.2025")}))).active
    assert not sheet["C5"].value


@pytest.mark.parametrize("kind", ["ruonia-floater", "foreign-currency", "ofz-in"])
def test_an_example_opens_as_far_on_as_its_own_rates_reach(kind):
    book = books.load(example_workbook(kind, "en", day("01.12.2026").toordinal()))
    assert day("01.02.2026") < book.active["B5"].value.date() < day("05.03.2026")
    assert "error" not in book.active["A3"].value
    assert book.active["B6"].value > 0


def test_the_example_portfolio_opens_on_today():
    assert opened("portfolio", "01.10.2026")["B5"].value.date() == day("01.10.2026")


def test_a_published_price_is_an_example_on_any_other_day():
    risk = opened("fixed", "01.12.2026").parent["Risk"]
    assert "rest on the example" in risk["A3"].value
    assert [cell.value for cell in risk[risk.max_row][:3]] == [
        "Price per 100",
        98.15,
        "An example: type yours on the first sheet.",
    ]


@pytest.mark.parametrize("kind", ISSUES)
def test_a_blank_workbook_has_no_example_and_no_error(cli, tmp_path, kind):
    path = tmp_path / "a.xlsx"
    assert cli("new", kind, path, "--blank", "--lang", "ru")[0] == 0
    book = books.load(data := path.read_bytes())
    assert book.active.title == "Условия"
    assert books.named(book, "AsOf").value.date() == TODAY
    assert not any(b't="e"' in part for part in books.parts(data).values())
    (line,) = {each["A3"].value for each in book if "Status" in each.defined_names}
    assert "Заполните на листе «Условия»: Номинал, Дата начала размещения, Число периодов" in line
    rows = books.named(book, "Terms")
    given = {term.label for row in rows if (term := find_term(row[0].value)) and row[1].value}
    assert given <= {"index", "indexation", "maturity", "reset_formula", "tier"}
    assert book["Сводка"]["B17"].value is None
    for title in {"Ставки", "Заявки", "Рынок"} & set(book.sheetnames):
        assert book[title]["A5"].value is None
    assert not english_words(" ".join(map(str, books.values(data).values())))
    assert too_long(data) == {}


def test_blank_needs_a_kind_and_one_with_no_terms_keeps_its_example(cli, tmp_path):
    assert "--blank needs a kind" in cli("new", DOMRF, tmp_path / "a.xlsx", "--blank")[2]
    assert cli("new", "сверка", tmp_path / "a.xlsx", "--blank")[0] == 0


def test_five_entries_make_a_fixed_bond(cli, tmp_path):
    book = books.load(data := calculated(typed("fixed", PLAIN)))
    assert [row[0].value for row in books.named(book, "Terms")[:8]] == [
        *["nominal", "start", "periods", "period_days", "Term", "rate", "rate"],
        "Optional terms",
    ]
    assert book["Terms"]["A4"].value == "Required terms"
    assert [book["Summary"][cell].value for cell in ("A3", "B6", "B12")] == ["OK", 24.4, 36.4]
    assert book["Terms"]["A3"].value == "OK"
    (path := tmp_path / "a.xlsx").write_bytes(data)
    assert cli("nkd", path, "01.12.2026")[1] == "24.40\n"
    assert cli("new", path, tmp_path / "b.xlsx")[0] == 0
    assert books.load((tmp_path / "b.xlsx").read_bytes())["Schedule"]["I6"].value == 36.4


def test_a_floater_takes_seven_entries_and_may_amortize():
    repayments = [(day("25.02.2026"), "25%")]
    book = books.load(
        calculated(typed("floater", FLOATER, as_of="17.02.2026", repayments=repayments))
    )
    assert [book["Summary"][cell].value for cell in ("A3", "B6", "B13")] == ["OK", 40.57, 250]


@pytest.mark.parametrize(
    ("kind", "terms", "cell", "figure"),
    [
        ("ofz-in", {"start": [day("01.12.2026")]}, "Schedule!H6", 0.146),
        ("perpetual", {}, "Summary!B6", 24.4),
        ("currency", {"currency": ["CNY"]}, "Summary!B6", 24.4),
        (
            "subordinated-curve",
            {"quantity": [100], "periods": [40], "reset_period": [21], "cap": ["none"]},
            "Summary!B6",
            24.4,
        ),
    ],
)
def test_the_required_terms_are_enough(kind, terms, cell, figure):
    book = books.load(calculated(typed(kind, PLAIN | terms)))
    title, address = cell.split("!")
    assert (book["Terms"]["A3"].value, book[title][address].value) == ("OK", figure)


def test_a_maturity_stands_in_for_the_number_of_periods():
    terms = PLAIN | {"periods": [None], "maturity": [day("30.09.2027")]}
    assert books.load(calculated(typed("fixed", terms)))["Schedule"]["A9"].value == 4


def test_each_missing_or_unreadable_term_says_so_beside_its_row():
    book = books.load(calculated(typed("fixed", MISTAKES | {"periods": [4]})))
    assert beside(book, "nominal")[0].startswith('nominal: "тысяча"')
    assert beside(book, "period_days")[0].startswith("period_days: ")
    assert beside(book, "start") == ["Fill this in. The day placement starts."]
    assert beside(book, "periods") == ["How many coupon periods there are."]
    assert book["Terms"]["A3"].value.startswith("Check the input: nominal: ")


def test_a_contradiction_stands_beside_the_terms_that_it_names():
    book = books.load(calculated(typed("fixed", PLAIN | {"maturity": [day("01.10.2030")]})))
    said = "`periods` is 4, but `maturity` gives 17; correct one of them"
    shown = [row[0].value for row in book["Terms"].iter_rows() if row[4].value == said]
    assert shown == ["periods", "maturity"]
    assert book["Summary"]["A3"].value == f"Check the input: {said}"


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [(day("31.12.2026"), day("02.04.2027"), "not a coupon date"), (3, 13, "names period 13")],
)
def test_of_several_repayments_only_the_wrong_one_is_blamed(right, wrong, words):
    repayments = [(right, "25%"), (wrong, "25%")]
    book = books.load(calculated(typed("fixed", PLAIN, repayments=repayments)))
    is_blamed = [words in text for text in beside(book, "amortization")]
    assert is_blamed == [False, True, False, False]


def test_an_unknown_term_is_blamed_in_its_spare_row():
    book = books.load(typed("fixed", PLAIN), values=False)
    spare = books.named(book, "Terms")[-1]
    spare[0].value, spare[1].value = "ofer", 5
    sheet = books.load(calculated(books.saved(book)))["Terms"]
    assert "the nearest is `offer`" in sheet.cell(spare[0].row, 5).value


def test_each_cell_of_a_term_is_named():
    book = books.load(blank_workbook("at1", TODAY.toordinal(), "en"))

    def above(label):
        return [cell.offset(-1).value for cell in rows_of(book, label)[0][1:]]

    assert above("rate") == ["rate", "from period", "to period"]
    assert above("writedown") == ["date", "amount", "date of the event"]
    assert above("cancelled") == ["from period", "to period", "date of refusal"]


@pytest.mark.parametrize(
    ("terms", "repayments"),
    [
        ({}, []),
        (MISTAKES, []),
        (PLAIN, [(day("31.12.2026"), "25%"), (day("02.04.2027"), "25%")]),
        (PLAIN, [(day("31.12.2026"), "25%")]),
    ],
    ids=["blank", "unreadable", "contradictory", "sound"],
)
def test_libreoffice_agrees_at_each_stage_of_typing(libreoffice, terms, repayments):
    data = typed("amortizing", terms, language="ru", repayments=repayments)
    saved = libreoffice.recalculate(data)
    ours, theirs = books.load(calculated(data)), books.load(saved)
    for title, cells in (("Условия", "A3:E45"), ("Сводка", "A3:A3")):
        found = ([c.value or "" for row in b[title][cells] for c in row] for b in (ours, theirs))
        assert next(found) == next(found)
    if len(repayments) == 1:
        assert theirs["Сводка"]["B13"].value == 250
        assert rows_of(theirs, "amortization")[1][2].number_format == "@"


def test_the_summary_names_the_issue_and_its_dates():
    sheet = opened(DOMRF, "25.02.2026")
    assert sheet["A4"].value == f"ISIN {DOMRF}"
    dates = {sheet[f"A{row}"].value: sheet[f"B{row}"].value.date() for row in (25, 26, 27)}
    assert dates == {
        "The next new rate runs from": day("01.09.2028"),
        "Next call": day("01.09.2028"),
        "Maturity": day("26.08.2033"),
    }


@pytest.mark.parametrize("periods", [4, 36, 120])
def test_each_coupon_is_a_bar_of_its_own(periods):
    terms = f"nominal=1000; start=15.01.2025; periods={periods}; period_days=30; rate=73%"
    chart = opened(terms, "25.01.2025").parent["Chart"]
    heights = [row[0] for row in chart.iter_rows(min_row=5, min_col=3, values_only=True)]
    bars = [(height, len(list(run))) for height, run in groupby(heights) if height]
    assert bars == [(60, bars[0][1])] * periods


@pytest.mark.parametrize("kind", ["key-rate-floater", "ofz-in"])
def test_a_template_speaks_of_buttons_and_in_a_treasurers_words(kind):
    book = books.load(example_workbook(kind, "ru"), values=False)
    rows = (row for sheet in book for row in sheet.iter_rows(max_row=25))  # above the working
    cells = (cell.value for row in rows for cell in row)
    text = " ".join(cell for cell in cells if isinstance(cell, str))
    text = re.sub(r'SUBSTITUTE\(.*?обновить ставки[^"]*"', "", text, flags=re.IGNORECASE)
    assert not re.findall(r"xlbond update|Данных пока нет|[Уу]ров\w+ цен|Доходность к\b", text)


def test_an_imported_bond_opens_before_its_unannounced_coupon():
    """Its workbook has a forecast, which must not pass for a known НКД. 14.6% is 0.40 a day."""
    terms = "nominal=1000; start=01.06.2026; periods=4; period_days=91; rate=14.6%|1|1"
    data = workbook_for(f"{terms}; imported=01.06.2026", day("01.12.2026").toordinal(), "en")
    book = books.load(data)
    assert books.named(book, "AsOf").value.date() == day("30.08.2026")
    assert books.named(book, "Accrued").value == 36.00
