import io
import re
import zipfile
from datetime import date, datetime, timedelta
from itertools import product

import pytest

from tests.support import DOMRF, FIXED, ROOT, SOPF, TODAY, books, day, english_words
from tests.support.released import KINDS as RELEASED
from xlbond.hosts.recalc.engine import recalculate
from xlbond.templates import KINDS, example_workbook
from xlbond.xlsx.book import Book

ISSUES = [kind for kind in KINDS if kind not in ("portfolio", "reconciliation", "quick-check")]


FOLDERS = {"en": ROOT / "workbooks", "ru": ROOT / "workbooks" / "ru"}
in_each_language = pytest.mark.parametrize("language", FOLDERS)


# Every input of these is real, and the others are never green.
WITH_NO_EXAMPLE = ("fixed-coupon", "amortizing")


def committed(kind, language="en"):
    return (FOLDERS[language] / f"{kind}.xlsx").read_bytes()


def shown(data, place):
    book = books.load(data)
    title, _, address = place.rpartition("!")
    value = (books.sheet(book, title)[address] if title else books.named(book, place)).value
    return value.date() if isinstance(value, datetime) else value


def parts(data):
    """A yield's last digits depend on the system's exp and log."""
    package = zipfile.ZipFile(io.BytesIO(data))
    return {
        name: re.sub(rb"(<v>-?\d+\.\d{7})\d+", rb"\1", package.read(name))
        for name in package.namelist()
    }


def formulas(book):
    cells = (cell for each in book for row in each.iter_rows() for cell in row)
    return [cell.value for cell in cells if cell.data_type == "f"]


@in_each_language
def test_the_folder_holds_each_kind(language):
    assert sorted(path.stem for path in FOLDERS[language].glob("*.xlsx")) == sorted(KINDS)


@pytest.mark.parametrize("kind", KINDS)
@in_each_language
def test_a_committed_template_is_up_to_date(kind, language):
    is_current = parts(committed(kind, language)) == parts(example_workbook(kind, language))
    assert is_current, "run: python run.py generate"


@pytest.mark.parametrize("kind", KINDS)
@in_each_language
def test_a_template_is_sound(kind, language):
    data = committed(kind, language)
    assert not any(b't="e"' in part for part in parts(data).values())
    is_ok = books.load(data).active["A3"].value == {"en": "OK", "ru": "Всё в порядке"}[language]
    assert is_ok == (kind in WITH_NO_EXAMPLE)
    book = books.load(data, values=False)
    texts = [getattr(formula, "text", formula) for formula in formulas(book)]
    # A row of terms is read alone only while the sheet has an error.
    always = [text for text in texts if not text.startswith("=IF(OR(LEN($F$3)=0,")]
    assert 0 < sum(len(re.findall(r"BOND_[A-Z]+\(", text)) for text in always) <= 100
    assert not re.search(r"_xlfn|[A-Z]\d+#", " ".join(texts))  # all of it is in Excel 2016
    # Excel takes no longer text in a formula.
    assert all(len(piece) <= 255 for text in texts for piece in text.split('"')[1::2])
    assert max(map(len, texts)) <= 8192
    assert all(each.freeze_panes and each.sheet_properties.pageSetUpPr.fitToPage for each in book)
    if kind in ISSUES:
        assert books.named(book, "AsOf").is_date
        assert len(books.named(book, "Terms")[0]) == 4
        assert books.sheet(book, "Schedule")["A5"].value.ref == "A5:K125"


RELEASED_CELLS = {
    "Bids!C5": "Placement!H7",
    **{
        f"Write-down!B{now}": f"Write-down!B{then}"
        for now, then in ((33, 41), (34, 42), (36, 44), (38, 46))
    },
}
SOPF_TERMS = {
    "start": day("30.10.2025"),
    "periods": 10,
    "period_days": 91,
    "first_period_days": 27,
    "spread": 0.0165,
}

# Changed inputs, and the figures that must follow. Those for `Accrued` are published.
SCENARIOS = {
    "key-rate-floater": (
        {**SOPF_TERMS, "AsOf": day("17.02.2026"), "Rates!A5": day("09.11.2026"), "Rates!B5": 13.5},
        {
            "Accrued": 40.57,
            "Summary!B12": 44.40,
            "Schedule!I6": 13.47,
            "Schedule!I15": 37.77,
            "Schedule!A16": None,
        },
    ),
    "floater-placement": (
        {"AsOf": day("05.11.2025"), "Placement!B6": 10, "Bids!C5": 0.017},
        {
            "Accrued": 3.02,
            "Placement!D11": 10005.10,
            "Placement!B25": 8_750_000,
            "Placement!B36": 27.5e9,
        },
    ),
    "subordinated-curve": (
        {
            "AsOf": day("16.02.2024"),
            "Reset!B5": 0.1635,
            "Write-down!B14": 2.1e9,
            "Write-down!B33": day("15.06.2026"),
        },
        {
            "Accrued": 573424.66,
            "Reset!B8": 0.15,
            "Schedule!I17": 747945.21,
            "Write-down!B36": 6333333.33,
            "Write-down!B38": 131899.55,
        },
    ),
    "subordinated-ofz": (
        {
            "Reset!B5": "key_rate",
            "cap": "none",
            "Deadlines!B5": day("27.03.2026"),
            "Write-down!B13": 1e12,
        },
        {
            "Accrued": 295342.47,
            "Reset!B8": 0.1712,
            "Write-down!B34": day("03.06.2026"),
            "Write-down!B36": 10**7,
        },
    ),
    "subordinated-perpetual": (
        {"AsOf": day("01.12.2022"), "Reset!B5": 0.12, "Reset!B7": 22},
        {
            "Accrued": 21917.81,
            "Reset!B8": 0.155,
            "Schedule!I9": 0,
            "Schedule!H17": 0.15,
            "Schedule!H27": 0.155,
            "Write-down!B6": 0.05125,
        },
    ),
    "fixed-coupon": (
        {"AsOf": day("25.02.2026"), "Summary!B17": 100},
        {"Accrued": 0.55, "Summary!B12": 49.86, "Summary!B21": 1000.55},
    ),
    "amortizing": (
        {"AsOf": day("25.02.2026")},
        {"Accrued": 7.99, "Summary!B12": 26.93, "Summary!B13": 150},
    ),
    "ruonia-floater": (
        {"maturity": day("22.10.2041"), "Summary!B17": 95},
        {"Accrued": 5.62, "Schedule!I6": 41.52, "Schedule!K7": "projected"},
    ),
    "foreign-currency": (
        {"AsOf": day("17.02.2026"), "Rates!A7": day("17.02.2026"), "Rates!B7": 76.6201},
        {"Accrued": 0.37, "Summary!B8": 28.35, "Summary!B12": 0.66},
    ),
    "perpetual": (
        {"AsOf": day("17.02.2026")},
        {"Accrued": 250684.93, "Summary!B12": 373972.60, "Summary!B13": 0},
    ),
    "ofz-in": (
        {"AsOf": day("05.02.2026")},
        {"Accrued": 0.12, "Summary!B7": 1689.71, "Summary!B12": "?"},
    ),
    "portfolio": (
        {
            "Register!B5": 0,
            "Register!B6": 100,
            "Register!B7": 1,
            "Register!B8": 1,
            "Register!B9": 0,
            "Summary!G21": "call",
        },
        {"Accrued": 887070.70, "Payments!K6": 4440, "Payments!K7": 997260.28, "Payments!L15": 3902},
    ),
    "reconciliation": (
        {"Payments!D6": 73_950},
        {"Summary!D5": 3, "Summary!E5": 0, "Summary!F5": 1, "Summary!E12": 74_600},
    ),
    "quick-check": (
        {"Check!C6": SOPF, "Check!D6": day("17.02.2026"), "Check!E10": 18.41},
        {"Check!B6": 40.57, "Check!B7": 648219.18, "Check!B10": "OK", "Check!B11": 18.41},
    ),
}


@pytest.mark.parametrize(
    ("kind", "source"),
    [*product(KINDS, FOLDERS), *product(RELEASED, ["released"])],
)
def test_changed_inputs_give_the_published_figures(kind, source, request, monkeypatch):
    changes, expected = SCENARIOS[kind]
    if source == "released":
        data = request.getfixturevalue(source).workbook(kind).read_bytes()
        changes, expected = (
            {RELEASED_CELLS.get(k, k): v for k, v in cells.items()} for cells in (changes, expected)
        )
    else:
        data = committed(kind, source)
    if source == "ru":
        expected = {place: {"projected": "прогноз"}.get(v, v) for place, v in expected.items()}
    monkeypatch.setenv("XLBOND_LANG", "en" if source == "ru" else "ru")
    outcome = recalculate(books.edited(data, changes))
    # With no cap, a released chart has no line for it.
    assert [p for p in outcome.problems if not re.search("(Reset|мотр)!C", str(p.cells))] == []
    found = {place: shown(outcome.workbook, place) for place in expected}
    assert {
        place: round(v, 6) if isinstance(v, float) else v for place, v in found.items()
    } == expected


@pytest.mark.parametrize("kind", KINDS)
@in_each_language
def test_libreoffice_gives_the_same_values(libreoffice, kind, language):
    data = books.edited(committed(kind, language), SCENARIOS[kind][0])
    saved = libreoffice.recalculate(data)
    books.assert_same_values(recalculate(data).workbook, saved)

    def names(workbook):
        calls = (
            (each, re.findall(r"BOND_\w+|ORG\.XLBOND", each.text))
            for each in Book(workbook).formulas
        )
        return {(each.sheet, each.cells): found for each, found in calls if found}

    assert names(saved) == names(data)
    # LibreOffice drops the link's part, so no formula may still point at it.
    assert not any(b"[1]!" in part for part in parts(saved).values())


MISTAKES = [
    (
        "key-rate-floater",
        {"AsOf": date(2026, 11, 16)},
        "Cannot be calculated: the key rate is known only through 08.11.2026; press Update rates",
    ),
    ("key-rate-floater", {"lag": None}, "Check the input: lag:"),
    ("key-rate-floater", {"spread": None}, "On the Terms sheet, fill in: spread"),
    ("key-rate-floater", {"periods": 121}, "the table does not fit"),
    ("fixed-coupon", {"AsOf": date(2020, 1, 1)}, "outside the bond's life"),
    ("portfolio", {"Register!A6": "no such issue"}, "no such issue: "),
    ("portfolio", {"Register!A60": DOMRF}, "rows under the table are not counted"),
    ("portfolio", {"Register!C5": 1.0015}, "with its unit"),
    ("portfolio", {"Register!B5": None}, "`holding` is blank"),
    ("key-rate-floater", {"isin": SOPF}, "the terms are still those of RU000A109VL8"),
    ("fixed-coupon", {"isin": "RU000A000000"}, "the terms are still those of RU000A107UB5"),
    ("quick-check", {"Check!D7": 99}, "Example 2: period 99"),
]


@pytest.mark.parametrize(("kind", "changes", "words"), MISTAKES)
def test_the_status_cell_explains_a_mistake(kind, changes, words):
    outcome = recalculate(books.edited(committed(kind), changes))
    assert all(problem.code for problem in outcome.problems)
    assert words in books.load(outcome.workbook).active["A3"].value


@pytest.mark.parametrize(("kind", "changes"), [(k, {}) for k in KINDS] + [m[:2] for m in MISTAKES])
def test_a_russian_template_has_no_english_sound_or_not(kind, changes):
    changes = {place: "нет такого" if v == "no such issue" else v for place, v in changes.items()}
    data = recalculate(books.edited(committed(kind, "ru"), changes)).workbook
    book = books.load(committed(kind, "ru"))
    texts = [value for value in books.values(data).values() if isinstance(value, str)]
    texts = [text for text in texts if text != "outstanding"]  # in a hidden column
    texts += [rule.prompt for each in book for rule in each.data_validations.dataValidation]
    charts = b"".join(v for k, v in parts(committed(kind, "ru")).items() if "charts/" in k).decode()
    texts += [*book.sheetnames, *re.findall(r"<(?:a:t|c:v)>([^<]*)", charts)]
    assert english_words(" ".join(texts)) == set()
    assert (books.load(data).active["A3"].value == "Всё в порядке") == (
        not changes and kind in WITH_NO_EXAMPLE
    )


@pytest.mark.parametrize(("kind", "changes", "words"), [MISTAKES[0], MISTAKES[3], MISTAKES[5]])
def test_libreoffice_explains_a_mistake_too(libreoffice, kind, changes, words):
    assert (
        words
        in books.load(libreoffice.recalculate(books.edited(committed(kind), changes)))
        .active["A3"]
        .value
    )


def test_recalc_prints_the_answer_and_any_warning(cli, tmp_path):
    path = tmp_path / "book.xlsx"
    path.write_bytes(books.edited(committed("floater-placement"), {"AsOf": date(2025, 11, 5)}))
    _, warning, *_, answer = cli("recalc", path)[1].splitlines()
    assert ("rest on the example" in warning, answer) == (True, "Accrued on 05.11.2025: 3.02")
    path.write_bytes(books.edited(committed("portfolio"), {"Register!A60": DOMRF}))
    assert "rows under the table are not counted" in cli("recalc", path)[1]


def test_recalc_prints_no_answer_that_it_did_not_calculate(cli, tmp_path):
    path = tmp_path / "book.xlsx"
    path.write_bytes(books.edited(committed("fixed-coupon"), {"nominal": "=UNKNOWN(1)"}))
    status, output, _ = cli("recalc", path)
    assert status
    assert "Accrued on" not in output


@pytest.fixture
def new(cli, tmp_path):
    def run(source):
        assert cli("new", source, tmp_path / "book.xlsx")[0] == 0
        return (tmp_path / "book.xlsx").read_bytes()

    return run


def test_a_bond_named_like_a_formula_stays_text(new):
    data = new(f"{FIXED}; name==1+1")
    cell = books.term_row(books.load(data, values=False), "name")[1]
    assert (cell.value, cell.data_type, cell.quotePrefix) == ("=1+1", "s", True)
    assert shown(data, "Summary!A1") == "=1+1"


def test_a_book_is_sized_to_its_issue(new):
    data = new("nominal=1000; start=15.01.2025; periods=300; period_days=30; rate=73%")
    assert (shown(data, "Schedule!A305"), shown(data, "Schedule!I305")) == (300, 60)


def test_a_book_is_its_own_term_sheet(new, cli, tmp_path):
    new(DOMRF)
    assert cli("nkd", tmp_path / "book.xlsx", "17.02.2026")[1] == "587671.23\n"
    assert "--force" in cli("new", "fixed", tmp_path / "book.xlsx")[2]
    assert "key-rate-floater" in cli("new", "flaoter", tmp_path / "other.xlsx")[2]


def test_an_issue_that_lacks_terms_says_which(new):
    assert shown(new("002СУБ-01R"), "Summary!A3").endswith("fill in: start, rate")


def test_the_language_is_the_systems_unless_it_is_chosen(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("XLBOND_LANG", "ru")
    for options, title in (([], "Сводка"), (["--lang", "en"], "Summary")):
        cli("new", DOMRF, tmp_path / "book.xlsx", "--force", *options)
        assert books.load((tmp_path / "book.xlsx").read_bytes()).active.title == title
        assert cli("nkd", tmp_path / "book.xlsx", "17.02.2026")[1] == "587671.23\n"


@in_each_language
def test_a_portfolio_survives_ordinary_life(language):
    changes = {
        "AsOf": "25 февраля 2026",
        "Register!B5": "1 000",
        "Register!C5": "100,15%",
        "Register!C6": "999 руб.",
        "Register!B7": 0,
        "Register!B8": 0,
        "Register!F9": "15.01.2020",
        **{
            f"Register!{letter}10": cell
            for letter, cell in zip(
                "BCEFGHI", (7, 99, 1000, "01.01.2027", 4, 182, 0.1), strict=True
            )
        },
    }
    outcome = recalculate(books.edited(committed("portfolio", language), changes))
    summary = books.load(outcome.workbook).active
    assert outcome.problems == []
    assert summary["B7"].value == 3900  # СОПФ pays its coupon that day
    assert summary["B8"].value == 1000 * (1001.50 + 3.90) + 30_000 * 999
    states = {"en": ["redeemed", "not yet placed"], "ru": ["погашена", "ещё не размещена"]}
    assert [summary.parent.worksheets[1][cell].value for cell in ("M12", "M13")] == states[language]


def test_inputs_take_their_units_and_a_date_as_text():
    book = books.load(committed("amortizing"), values=False)
    cell = books.term_row(book, "amortization")[2]
    assert cell.number_format == books.sheet(book, "Summary")["B17"].number_format == "@"
    changes = {f"Terms!{cell.coordinate}": "20%", "Summary!B17": "90%", "AsOf": "17.02.2026"}
    data = recalculate(books.edited(committed("amortizing"), changes)).workbook
    # 500 is left, at 18% for 19 days.
    found = [
        shown(data, place) for place in ("Summary!A3", "Accrued", "Summary!B21", "Summary!B11")
    ]
    assert found == ["OK", 4.68, 454.68, day("30.04.2026")]


def test_a_templates_nkd_takes_no_assumed_rate():
    ahead = TODAY + timedelta(60)
    changes = {"start": ahead - timedelta(90), "AsOf": ahead + timedelta(10), "isin": None}
    changes |= {
        "Rates!A5": day("09.11.2026"),
        "Rates!B5": 14,
        "Rates!A6": ahead + timedelta(30),
        "Rates!B6": 9,
    }
    data = recalculate(books.edited(committed("key-rate-floater"), changes)).workbook
    assert shown(data, "Accrued") == "#N/A"
    assert shown(data, "Summary!B14").startswith("projected")


def test_a_portfolio_from_a_brokers_list(new, cli, tmp_path):
    (path := tmp_path / "list.csv").write_text(
        "Отчёт брокера\nБумага;Код;Номинал;Кол-во;Рыночная цена, руб.\nОблигации\n"
        f"ДОМ.РФ Т2;{DOMRF};1;2;9 500 000\nИтого;;;2;\n",
        encoding="utf-8",
    )
    data = recalculate(books.edited(new(path), {"AsOf": day("17.02.2026")})).workbook
    assert shown(data, "Summary!B8") == 2 * (9_500_000 + 587_671.23)
    path.write_text(f"ISIN;Позиция, руб.\n{DOMRF};20000000", encoding="utf-8")
    assert "nominal or the value" in cli("new", path, tmp_path / "other.xlsx")[2]


def test_a_portfolio_adds_other_currencies_only_as_roubles(cli, tmp_path):
    (rates := tmp_path / "usd.csv").write_text("date,USD\n25.02.2026,76.6342\n")
    (listed := tmp_path / "list.csv").write_text(
        "nominal,currency,start,periods,period_days,rate,holding,price\n"
        "100,USD,05.06.2025,12,30,8%,1000,99\n1000,RUB,20.02.2026,4,73,14.6%,10,100\n"
    )
    book = tmp_path / "book.xlsx"
    assert cli("new", listed, book)[0] == 0
    data = books.edited(book.read_bytes(), {"AsOf": day("25.02.2026")})
    assert "press Update rates" in shown(recalculate(data).workbook, "Summary!A3")
    assert cli("update", "--from", rates)[0] == 0
    found = recalculate(data).workbook
    # 550 and 99,550 dollars; 20 and 10,020 roubles.
    assert shown(found, "Accrued") == pytest.approx(42_148.81 + 20)
    assert shown(found, "Summary!B8") == pytest.approx(7_628_934.61 + 10_020)


@in_each_language
def test_month_end_foots_and_three_paths_differ_only_in_projected_coupons(language):
    only_sovcombank = {f"Register!B{row}": 0 for row in range(6, 10)} | {"AsOf": day("01.10.2026")}
    changes = only_sovcombank | {
        "Month-end!B4": day("31.01.2026"),
        "Month-end!B5": day("28.02.2026"),
    }
    book = books.load(recalculate(books.edited(committed("portfolio", language), changes)).workbook)
    figures = [cell.value for cell in books.sheet(book, "Month-end")["F8:K8"][0]]
    assert figures == [each * 500 for each in (641, 0, 0, 1479, 1372, 534)]
    # The coupon of April 2027 is 30 days at 14%, 12% or 16%, plus 2%.
    april = [cell.value for cell in books.sheet(book, "Scenarios")["B21:F21"][0]]
    assert april == [0, 0, *(each * 500 for each in (1315, 1151, 1479))]


@pytest.mark.parametrize("kind", KINDS)
def test_no_sheet_says_ok_when_every_call_fails(kind):
    absent = Book(committed(kind)).with_formulas(
        lambda formula: re.sub(r"BOND_[A-Z]+\(", "BOND_DAY(1/0,", formula.text)
    )
    book = books.load(recalculate(absent).workbook)
    errors = [
        each.title
        for each in book
        if "Status" in each.defined_names
        and any(cell.data_type == "e" for row in each.iter_rows(min_row=4) for cell in row)
    ]
    assert errors
    assert [title for title in errors if book[title]["A3"].value == "OK"] == []


def test_the_first_sheet_reports_an_error_on_another_and_how_far_rates_are_known():
    assert "the key rate through 08.11.2026" in shown(committed("portfolio"), "Summary!C4")
    data = recalculate(books.edited(committed("portfolio"), {"Month-end!B4": "вчера"})).workbook
    assert shown(data, "Summary!A3").startswith("Month-end: Check the input")


def test_a_table_that_outgrows_its_print_area_says_so():
    data = committed("key-rate-floater")
    assert "Not all of this table" not in shown(data, "Schedule!A2")
    assert "Not all of this table" in shown(
        recalculate(books.edited(data, {"periods": 110})).workbook, "Schedule!A2"
    )


@pytest.mark.parametrize("kind", ["portfolio", "key-rate-floater", "subordinated-curve"])
def test_libreoffice_prints_no_blank_or_service_page(libreoffice, kind):
    pages = libreoffice.printed(committed(kind))
    assert "Chart data" not in "".join(pages)
    titles = [page.strip().partition("\n")[0] for page in pages]
    # Under the repeated title and captions, a later page of a sheet must have figures of its own.
    later = [
        page
        for page, title, before in zip(pages[1:], titles[1:], titles, strict=False)
        if title == before
    ]
    assert [page for page in later if not re.search(r"\d\.\d\d", page)] == []
    assert 4 <= len(pages) < 14


def test_a_portfolio_has_room_for_its_own_payments(new, tmp_path):
    rows = [f"W{n},1000,{TODAY - timedelta(n)},200,7,7.3%,10,100" for n in range(1, 21)]
    head = "name,nominal,start,periods,period_days,rate,holding,price"
    (path := tmp_path / "weekly.csv").write_text("\n".join([head, *rows]))
    book = books.load(new(path))
    coupons = [row[4].value for row in book["Payments"].iter_rows(min_row=6) if row[0].value]
    assert set(coupons) == {14}  # 1000 × 7.3% × 7 / 365, on ten bonds
    assert len(coupons) > 20 * 47
    assert [book["Holdings"][cell].value for cell in ("A8", "A27")] == ["W1", "W20"]
    assert book["Summary"]["A3"].value == "OK"
    assert book["Payments"]["E900"].number_format == book["Payments"]["E6"].number_format


def test_the_ofz_in_template_gives_a_published_real_yield():
    changes = {"AsOf": day("04.02.2026"), "Summary!B17": 87.132}
    data = recalculate(books.edited(committed("ofz-in"), changes)).workbook
    assert shown(data, "Summary!B19") == pytest.approx(0.099934, abs=1.1e-6)
    assert shown(data, "Risk!B8") == pytest.approx(2.5 / 87.132)
