"""Carries a command's question about a report to a dialog, and remembers the answer."""

import json
from pathlib import Path

from xlbond.calc.errors import BondError, invalid
from xlbond.hosts.actions import requests
from xlbond.hosts.actions.requests import Steps
from xlbond.locale import Plain, listed, say
from xlbond.market.answers import remember
from xlbond.reading.holdings.questions import Question

_REMEMBERED = say("Your answer is remembered for reports like this one.")


def leave(question: BondError, path: Path) -> None:
    """Writes an error for the button that ran the command, if that error is a question."""
    if not isinstance(question, Question):
        return
    choices = [
        (requests.words(listed((each.meaning, each.sample or say("no bonds")), ": ")), each.answer)
        for each in question.choices
    ]
    path.write_text(json.dumps([question.key, requests.words(question.about), choices]), "ascii")


def ask(path: Path) -> Steps[None]:
    """Asks the question that a command has left, and raises if the user cancels."""
    key, about, choices = json.loads(path.read_bytes())
    chosen = yield requests.choose(
        listed((about, _REMEMBERED), " "), [Plain(t) for t, _ in choices]
    )
    if chosen is None:
        raise invalid(say("the question was not answered, so nothing was done"))
    remember({key: choices[chosen][1]})
