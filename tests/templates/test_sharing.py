"""Workbooks for people who have no add-in."""

import random
import re
import subprocess
from datetime import date, timedelta
from fractions import Fraction

import pytest

from tests.support import DOMRF, FIXED, SOVCOMBANK, TODAY, books, english_words
from tests.support.office import LibreOffice
from xlbond.calc.dates.day_counts import DAY_COUNTS
from xlbond.calc.units import PeriodNumber
from xlbond.functions import BOND_COUPON, BOND_NKD
from xlbond.functions.arguments import ONE_BOND, RATES
from xlbond.functions.call import Call
from xlbond.hosts.recalc.engine import recalculate
from xlbond.templates import example_workbook, proof
from xlbond.xlsx.book import Book

FIRST = date(2023, 1, 9)
DAYS = [FIRST + timedelta(n) for n in range(800)]
RUONIA = [
    ["date", "ruonia"],
    *([day, f"{8 + n * 37 % 900 / 100:.2f}%"] for n, day in enumerate(DAYS) if day.weekday() < 5),
]
RULES = [
    *(f"rate={{rate}}%; day_count={name}" for name in DAY_COUNTS),
    "rate={rate}%; accrual=coupon",
    "coupon={rate}",
    *(
        f"index=ruonia; spread={{spread}}%; {rule}"
        for rule in (
            "lag=7",
            "lag=5|working; floor=12%; cap=16%",
            "lag=7; basis=actual",
            "lag=7; day_count=act/360",
            "lag=7; daily_rounding=2",
            "lag=7; daily_rounding=5",
            "lag=3|working; fixing=in_advance",
            "lag=6; fixing=average_in_advance; window=period",
            "lag=7; fixing=compounded",
        )
    ),
]


def _case(chance, rule):
    start = FIRST + timedelta(chance.randrange(120, 400))
    length, nominal = chance.choice((30, 91)), chance.choice((250, 750, 365, 912.5, 10_000_000))
    figures = {"rate": chance.randrange(500, 2500) / 100, "spread": chance.randrange(400) / 100}
    terms = f"nominal={nominal}; start={start}; periods=2; period_days={length}; "
    terms += rule.format(**figures)
    call = Call()
    call.rates = RATES.take(RUONIA, call)
    when = start + timedelta(chance.randrange(1, length))
    return terms, ONE_BOND.take(terms, call), chance.choice((1, when))


def _is_tie(bond, at):
    period = bond.period(1)
    rule, end = (
        (period.coupon_rule, period.end) if at == 1 else (period.accrual_rule, at.toordinal())
    )
    return Fraction(*rule.interest(period.nominal, period.start, end)).denominator == 2


@pytest.fixture(scope="module")
def proofs():
    """200 of them with their figures. Every second one falls exactly on half a kopeck."""
    chance, found = random.Random(17), []
    while len(found) < 200:
        rules = RULES[:-1] if len(found) % 2 else RULES  # a compounded rate has hardly any ties
        for attempt in range(1500):
            terms, bond, at = _case(chance, rules[(len(found) // 2 + attempt // 300) % len(rules)])
            if _is_tie(bond, at) == bool(len(found) % 2):
                figure = (BOND_COUPON if at == 1 else BOND_NKD)(terms, at, RUONIA)
                found.append(
                    (
                        terms,
                        figure,
                        proof.build(bond, PeriodNumber(1) if at == 1 else at.toordinal(), "en"),
                    )
                )
                break
    return found


def result(data):
    return books.named(books.load(data), "Result").value


def test_proofs_equal_the_functions_in_recalc(proofs):
    for terms, figure, data in proofs:
        assert result(data) == figure, terms
        assert not any("BOND_" in formula.text for formula in Book(data).formulas)


def test_proofs_equal_the_functions_in_a_libreoffice_with_no_extension(proofs):
    with LibreOffice() as office:
        folder = office.folder / "tmp"
        paths = [folder / f"{number}.xlsx" for number in range(len(proofs))]
        for path, (_, _, data) in zip(paths, proofs, strict=True):
            path.write_bytes(Book(data).without_values())
        convert = ["--headless", "--convert-to", "csv", "--outdir", folder, *paths]
        subprocess.run(
            [office.folder / "bin" / "soffice", *convert], check=True, capture_output=True
        )
        for path, (terms, figure, _) in zip(paths, proofs, strict=True):
            line = (
                path.with_suffix(".csv")
                .read_text(encoding="utf-8", errors="replace")
                .splitlines()[4]
            )
            assert float(re.search(r"[\d,]*\d\.?\d*", line)[0].replace(",", "")) == figure, terms


def test_a_changed_rate_changes_the_proof_and_it_says_so(cli, tmp_path):
    assert cli("prove", SOVCOMBANK, 1, "--out", tmp_path / "a.xlsx", "--lang", "ru")[0] == 0
    data = (tmp_path / "a.xlsx").read_bytes()
    assert (result(data), len(books.load(data).sheetnames)) == (18.41, 1)
    assert not english_words(" ".join(v for v in books.values(data).values() if isinstance(v, str)))
    place = next(place for place, value in books.values(data).items() if value == 0.19)
    for rate, expected in ((0.19 + 0.365, 19.41), (0.190000001, "#N/A")):
        changed = recalculate(books.edited(data, {"!".join(place): rate})).workbook
        assert result(changed) == expected
        assert books.load(changed).active["A3"].value != "Всё в порядке"


@pytest.mark.parametrize(
    ("bond", "at", "words"),
    [
        (f"issue={SOVCOMBANK}; forecast=14%", 36, "forecast"),
        (f"{FIXED}; accrual=none", "01.02.2025", "`accrual`"),
        (SOVCOMBANK, "17.02.2026", "period's number"),
        (DOMRF, 12, "not set"),
    ],
)
def test_what_cannot_be_proved_is_refused_by_name(cli, tmp_path, bond, at, words):
    assert words in cli("prove", bond, at, "--out", tmp_path / "a.xlsx")[2]
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("kind", ["key-rate-floater", "portfolio"])
def test_a_copy_with_values_keeps_every_figure_and_every_other_formula(cli, tmp_path, kind):
    (book := tmp_path / "a.xlsx").write_bytes(data := example_workbook(kind))
    assert cli("values", book, "--out", tmp_path / "b.xlsx")[0] == 0
    copy = (tmp_path / "b.xlsx").read_bytes()
    assert Book(copy).formulas == [each for each in Book(data).formulas if "BOND_" not in each.text]
    found = books.values(recalculate(copy).workbook)
    stamp = " ".join(found.pop(place) for place in list(found) if place[0] == "xlbond")
    assert found == books.values(data)
    assert f"{TODAY:%d.%m.%Y}" in stamp
    assert "key rate: known from 17.09.2013 through 08.11.2026" in stamp
    assert "another name" in cli("values", book, "--out", book, "--force")[2]


def test_a_value_that_could_be_stale_is_refused(cli, tmp_path):
    cells = {"A1": '=CELL("row")', "A2": f'=BOND_COUPON("{SOVCOMBANK}",A1)'}
    (book := tmp_path / "a.xlsx").write_bytes(books.make(cells))
    assert "Sheet1!A2" in cli("values", book, "--out", tmp_path / "b.xlsx")[2]


@pytest.mark.parametrize(("source", "is_said"), [("published_figures", True), ("document", False)])
def test_a_proof_says_that_its_rule_was_inferred(cli, tmp_path, source, is_said):
    cli("prove", f"issue={SOVCOMBANK}; rule_source={source}", 1, "--out", tmp_path / "proof.xlsx")
    texts = map(str, books.values((tmp_path / "proof.xlsx").read_bytes()).values())
    assert any("not read from the issue document" in text for text in texts) == is_said


def test_each_page_of_a_proof_has_the_captions_of_its_days(cli, tmp_path):
    terms = "nominal=1000; start=01.02.2024; periods=1; period_days=182; index=key_rate; spread=1%"
    cli("prove", f"{terms}; lag=7; daily_rounding=4", 1, "--out", tmp_path / "proof.xlsx")
    sheet = books.load((tmp_path / "proof.xlsx").read_bytes()).active
    first, last = map(int, sheet.print_title_rows.replace("$", "").split(":"))
    assert (first, sheet.cell(first, 1).value) == (last, "Day")
