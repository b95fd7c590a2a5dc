"""Actions that make a workbook."""

from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from xlbond.calc.errors import invalid
from xlbond.hosts.actions import job, requests
from xlbond.hosts.actions.requests import Steps
from xlbond.locale import Message, Plain, Text, say
from xlbond.market.catalogue import Lookups
from xlbond.reading.terms.identity import kind_of_code
from xlbond.saving import scratch

_WHICH = say(
    "Type an ISIN, or a kind: fixed, amortizing, floater, ruonia, currency, perpetual, ofz-in, "
    "placement, subordinated-curve, subordinated-ofz, subordinated-perpetual, portfolio, "
    "reconciliation, check"
)


def copy_into(folder: Path) -> Steps[Path]:
    """Copies the workbook as it stands on the screen, saved or not. Returns the path."""
    name = PureWindowsPath((yield requests.BOOK_PATH)).name  # which knows both kinds of slash
    path = folder / (name if "." in name else f"{name}.xlsx")
    yield requests.save_copy(path)
    return path


def require(title: Message, *arguments: object) -> Steps[str]:
    is_done, said = yield from job.run(title, *arguments)
    if not is_done:
        raise invalid(Plain(said))
    return said


def write_and_open(
    title: Message, name: Text, arguments: Sequence[object], ending: str = ".xlsx"
) -> Steps[None]:
    """Asks for a file, and gives it to the command as its last argument."""
    chosen = yield requests.name_file(title, requests.words(name) + ending)
    if not chosen:
        return
    chosen = chosen.rstrip(". ")  # a dialog may leave a full stop after a name with no ending
    path = Path(chosen if chosen.lower().endswith(ending) else chosen + ending).absolute()
    if path.exists() and not (yield requests.confirm(say("{path} exists. Replace it?", path=path))):
        return
    yield from require(title, *arguments, path, *["--force"] * path.exists())
    yield requests.open_book(path)


def new() -> Steps[None]:
    title, source = say("New workbook"), str((yield requests.ask(_WHICH)) or "").strip().lstrip("-")
    if kind_of_code(source) and not Lookups().find(source):
        yield from require(title, "import", source)
    if source:
        name = "".join(letter for letter in source[:40] if letter.isalnum() or letter in " -")
        yield from write_and_open(title, Plain(name), ["new", source])


def portfolio() -> Steps[None]:
    with scratch() as folder:
        copy = yield from copy_into(folder)
        title = say("Portfolio from this list")
        yield from job.run(title, "import", copy)  # a bond that fails says why in its own row
        yield from write_and_open(title, say("portfolio"), ["new", copy])


def with_values() -> Steps[None]:
    with scratch() as folder:
        copy = yield from copy_into(folder)
        name = say("{book}, values", book=copy.stem)
        yield from write_and_open(
            say("Save a copy with values"), name, ["values", copy, "--out"], copy.suffix.lower()
        )
