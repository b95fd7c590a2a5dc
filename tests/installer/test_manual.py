"""The manual as the installer ships it: web pages whose links and pictures all resolve."""

import re
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest

from installer import manual
from installer.tools import HERE, ROOT


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.anchors, self.links = [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.anchors += [value for name, value in attributes if name == "id"]
        self.links += [value for name, value in attributes if name in ("href", "src")]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    manual.build(ROOT, folder := tmp_path_factory.mktemp("manual").resolve())
    return folder


def broken_links(folder):
    paths = (*folder.glob("*.html"), *folder.glob("docs/**/*.html"))
    pages = {path: Page(path.read_text("utf-8")) for path in paths}
    for path, page in pages.items():
        for link in page.links:
            url = urlsplit(link)
            if url.scheme:
                continue
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            anchors = pages[target].anchors if target in pages else []
            if not target.is_file() or unquote(url.fragment) not in ("", *anchors):
                yield path.name, unquote(link)


def test_every_link_and_picture_resolves(built):
    assert len(list(built.glob("docs/**/*.html"))) == len(list(ROOT.glob("docs/**/*.md")))
    assert not list(built.rglob("*.md"))
    assert list(broken_links(built)) == []


def test_that_check_finds_a_lost_page_heading_or_picture(tmp_path):
    text = "# Да\n[a](#да) [b](#нет) [c](lost.md) ![d](lost.png) [e](a.md#да)"
    (tmp_path / "a.html").write_text(manual.page(text), "utf-8")
    assert [link for _, link in broken_links(tmp_path)] == ["#нет", "lost.html", "lost.png"]


def test_the_shortcut_opens_the_guide_in_the_installers_language(built):
    strings = (HERE / "nsis/strings.nsh").read_text("utf-8")
    guides = re.search(r'GuideFile "(.+)" "(.+)"', strings).groups()
    for language, guide in zip(("en", "ru"), guides, strict=True):
        text = built.joinpath(*guide.split("\\")).read_text("utf-8")
        assert f'<html lang="{language}">' in text
        assert '<meta charset="utf-8">' in text


def test_anchors_are_those_of_github():
    headings = [
        "Coupons and НКД",
        "Шаг 1. «Проверить сумму» — что это?",
        "Falling back on xlwings' own import",
        "`BOND_CHECK` and what-ifs",
        "Ещё",
        "Ещё",
    ]
    assert Page(manual.page("\n".join(f"## {each}" for each in headings))).anchors == [
        "coupons-and-нкд",
        "шаг-1-проверить-сумму--что-это",
        "falling-back-on-xlwings-own-import",
        "bond_check-and-what-ifs",
        "ещё",
        "ещё-1",
    ]


def test_tables_and_links_are_rendered_and_code_is_left_alone():
    text = manual.page(
        "| a | b |\n|---|---|\n| [x](../rules.md#statuses) | `[y](b.md) \\| <c>` |\n\n"
        "[z](https://example.org/README.md)"
    )
    assert Page(text).links == ["../rules.html#statuses", "https://example.org/README.md"]
    assert "<td><code>[y](b.md) | &lt;c&gt;</code></td>" in text
