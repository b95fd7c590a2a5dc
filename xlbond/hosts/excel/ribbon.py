"""The add-in's ribbon tab, and the Python side of its buttons."""

from typing import Any
from xml.sax.saxutils import quoteattr

from xlbond.hosts.actions import DONE, GROUPS, Action, Dialogue, Submenu
from xlbond.hosts.actions.requests import (
    LONGEST_MESSAGE,
    TOUCH_CELL,
    ActiveCell,
    Request,
    Steps,
    show,
    words,
)
from xlbond.locale import say

PART = "customUI/customUI14.xml"
_RELATION = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"


def _control(name: str, entry: Action | Submenu, language: str) -> str:
    common = f'id="xlbond_{name}" label={quoteattr(entry.label.words(language))}'
    if entry.icon:  # only what stands on the tab itself has one
        common += f' imageMso="{entry.icon}" size="large"'
    if isinstance(entry, Submenu):
        buttons = "".join(_control(*each, language) for each in entry.actions.items())
        return f"<menu {common}>{buttons}</menu>"
    return f'<button {common} tag="{name}" onAction="XlbondPressed"/>'


def _tab(language: str) -> str:
    groups = "".join(
        f'<group id="xlbond_group{number}" label={quoteattr(title.words(language))}>'
        + "".join(_control(*each, language) for each in entries.items())
        + "</group>"
        for number, (title, entries) in enumerate(GROUPS.items())
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>'
        '<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui"><ribbon><tabs>'
        f'<tab id="xlbond" label="xlbond">{groups}</tab></tabs></ribbon></customUI>'
    )


def add_to(parts: dict[str, bytes], language: str) -> None:
    parts[PART] = _tab(language).encode()
    link = f'<Relationship Id="xlbondRibbon" Type="{_RELATION}" Target="{PART}"/></Relationships>'
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(b"</Relationships>", link.encode())


def _active_cell(row: int, column: int, formula: str, value: Any) -> ActiveCell:
    # A cell's number always arrives as a float, and its error as an integer.
    return ActiveCell(int(row), int(column), formula, None if type(value) is int else value)


def _filled_in(heading: str, fields: list[tuple[str, str]]) -> Steps[list[str] | None]:
    """Asks for each field in a box of its own. A cancelled box gives an empty text."""
    answers = []
    for caption, offered in fields:
        typed = yield Request("ask", f"{heading}\n\n{caption}", offered)
        if not typed:
            return None
        answers.append(typed)
    return answers


def _chosen(question: str, choices: list[str]) -> Steps[int | None]:
    """Shows the choices with numbers, and asks until one of those is typed."""
    lines = [question, *(f"{number} — {each}" for number, each in enumerate(choices, 1))]
    numbers, text = [str(n + 1) for n in range(len(choices))], words(say("Type its number."))
    if len("".join(lines)) > LONGEST_MESSAGE:
        yield from _for_vba(show([[line] for line in lines]))
    else:
        text = "\n".join([*lines, "", text])
    while typed := str((yield Request("ask", text))).strip():
        if typed in numbers:
            return numbers.index(typed)
    return None


def _for_vba(request: Request) -> Steps[Any]:
    """The VBA takes only plain text, and its one kind of question is a box with one line."""
    verb, text, detail = request
    if verb == "form":
        return (yield from _filled_in(text, detail))
    if verb == "choose":
        return (yield from _chosen(text, detail))
    if verb == "show":
        detail = "\n".join("\t".join(" ".join(cell.split()) for cell in row) for row in detail)
    answer = yield Request(verb, text, detail)
    return _active_cell(*answer) if request == TOUCH_CELL else answer


_DIALOGUE = Dialogue(_for_vba)


def step(move: str, given: Any) -> list[str]:
    """Starts an action, resumes it with an answer, or stops it. Returns its next request."""
    if move == "start":
        return list(_DIALOGUE.start(str(given)))
    if move == "resume":
        return list(_DIALOGUE.resume(given))
    _DIALOGUE.stop()
    return list(DONE)
