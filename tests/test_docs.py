"""The manual's examples give what it says they give."""

import doctest
import re
import shlex

import pytest

from tests.support import ROOT, books
from tools import generate_docs
from xlbond.hosts.recalc.engine import recalculate

PAGES = {
    path.relative_to(ROOT).as_posix(): path
    for path in (ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/**/*.md")))
}
TEXTS = {name: path.read_text(encoding="utf-8") for name, path in PAGES.items()}
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.M | re.S)
FORMULA = re.compile(r"^\| `(=.+?)` \| (.+?) \|", re.M)


def pages_with(mark):
    return [name for name, text in TEXTS.items() if mark in text]


def blocks(page, language):
    return [(name, body) for kind, name, body in BLOCK.findall(TEXTS[page]) if kind == language]


def test_generated_parts_are_current():
    for path, text in generate_docs.pages().items():
        assert path.read_text(encoding="utf-8") == text, "run `python run.py generate`"


@pytest.mark.parametrize("page", pages_with("```console"))
def test_commands(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XLBOND_LANG", "ru" if page == "docs/ru/guide.md" else "en")
    for name, body in blocks(page, "csv"):
        (tmp_path / name).write_text(body, encoding="utf-8")
    for _, body in blocks(page, "console"):
        for example in body.split("$ xlbond ")[1:]:
            command, expected = example.split("\n", 1)
            _, output, errors = cli(*shlex.split(command))
            is_same = doctest.OutputChecker().check_output
            assert is_same(expected, output + errors, doctest.ELLIPSIS), output + errors


def in_english(formula):
    pieces = formula.split('"')
    pieces[::2] = [piece.replace(",", ".").replace(";", ",") for piece in pieces[::2]]
    return '"'.join(pieces)


@pytest.mark.parametrize("page", pages_with("| `="))
def test_formulas(page):
    examples = FORMULA.findall(TEXTS[page])
    assert len(examples) == TEXTS[page].count("| `=")
    for formula, expected in examples:
        if page == "docs/ru/guide.md":
            formula, expected = in_english(formula), expected.replace(",", ".")
        found = books.load(recalculate(books.make({"A1": formula})).workbook).active["A1"].value
        assert found == (float(expected) if expected[0].isdigit() else expected)


@pytest.mark.parametrize("page", pages_with("```pycon"))
def test_sessions(page):
    for _, body in blocks(page, "pycon"):
        session = doctest.DocTestParser().get_doctest(body, {}, page, page, 0)
        failed, attempted = doctest.DocTestRunner().run(session)
        assert (failed, attempted) == (0, body.count(">>> "))


@pytest.mark.parametrize("page", pages_with("]("))
def test_links(page):
    for target, section in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", TEXTS[page]):
        path = PAGES[page].parent / target if target else PAGES[page]
        assert path.is_file(), target
        if section:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert section in [heading.lower().replace(" ", "-") for heading in headings]
