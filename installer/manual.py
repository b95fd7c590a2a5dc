"""Turns the manual into web pages, since Windows opens Markdown only as bare text."""

import re
import shutil
from html import escape
from pathlib import Path
from urllib.parse import urlsplit

from markdown_it import MarkdownIt
from mdit_py_plugins.anchors import anchors_plugin

_BESIDE_DOCS = ("README.md", "CHANGELOG.md", "CONTRIBUTING.md")
_PICTURES = (".png", ".jpg", ".gif", ".svg")
_PAGE = """\
<!DOCTYPE html>
<html lang="{language}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font: 17px/1.55 "Segoe UI", Arial, sans-serif; color: #1f2328; background: white;
  max-width: 56em; margin: 2em auto; padding: 0 1em; }}
h1, h2 {{ border-bottom: 1px solid #d1d9e0; }}
table {{ border-collapse: collapse; margin: 1em 0; }}
th, td {{ border: 1px solid #d1d9e0; padding: 0.3em 0.7em; vertical-align: top; }}
th {{ text-align: left; }}
th, code, pre {{ background: #f3f5f7; }}
code {{ font: 0.9em Consolas, monospace; }}
pre {{ padding: 0.8em; overflow-x: auto; }}
img {{ max-width: 100%; }}
</style>
</head>
<body>
{body}</body>
</html>
"""


def _anchor(heading: str) -> str:
    """Returns a heading's anchor as GitHub makes it, in any alphabet."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _to_page(link: str) -> str:
    """Returns a link to a Markdown file of the manual as one to its page."""
    url = urlsplit(link)
    if url.scheme or url.netloc:
        return link
    return url._replace(path=re.sub(r"\.md$", ".html", url.path)).geturl()


def page(text: str) -> str:
    """Returns the web page for a Markdown text."""
    markdown = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    markdown.use(anchors_plugin, max_level=6, slug_func=_anchor)
    tokens = markdown.parse(text)
    for token in tokens:
        for child in token.children or ():
            if child.type == "link_open":
                child.attrs["href"] = _to_page(str(child.attrs["href"]))
    title = next((token.content for token in tokens if token.type == "inline"), "xlbond")
    return _PAGE.format(
        language="ru" if re.search("[а-я]", title) else "en",
        title=escape(title.replace("`", "")),
        body=markdown.renderer.render(tokens, markdown.options, {}),
    )


def build(source: Path, target: Path) -> None:
    """Writes the pages and pictures of the manual in `source`, at the same places in `target`."""
    for path in (*map(source.joinpath, _BESIDE_DOCS), *(source / "docs").rglob("*")):
        place = target / path.relative_to(source)
        if path.suffix == ".md":
            place.parent.mkdir(parents=True, exist_ok=True)
            place.with_suffix(".html").write_bytes(page(path.read_text("utf-8")).encode())
        elif path.suffix in _PICTURES:
            place.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, place)
