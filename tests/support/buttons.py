"""Serves a button's requests as a spreadsheet would."""

from pathlib import Path

from xlbond.hosts.actions import DONE, Dialogue

_QUESTIONS = ("form", "choose", "confirm", "pick")


def pressed(action, data, folder, answers):
    """Returns the requests that the user sees. `data` is the open workbook."""
    dialogue, seen, answers = Dialogue(), [], list(answers)
    request = dialogue.start(action)
    while request != DONE:
        answer = {"path": "report.xlsx", "name": str(folder / "book.xlsx")}.get(request.verb)
        if request.verb == "copy":
            Path(request.text).write_bytes(data)
        elif request.verb in (*_QUESTIONS, "tell", "show", "open"):
            seen.append(request)
            if request.verb in _QUESTIONS:
                assert answers, request
                answer = answers.pop(0)
        request = dialogue.resume(answer)
    assert not answers, seen
    return seen
