"""Actions that make a workbook."""

from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from xlbond.hosts.actions import job, requests
from xlbond.hosts.actions.requests import Steps
from xlbond.hosts.template_kinds import KINDS
from xlbond.locale import Message, Plain, Text, say
from xlbond.market.catalogue import Lookups
from xlbond.reading.terms.identity import kind_of_code
from xlbond.saving import scratch

BOND_FIELD = say("The bond's ISIN, such as RU000A109VL8")


def copy_into(folder: Path) -> Steps[Path]:
    """Copies the workbook as it stands on the screen, saved or not. Returns the path."""
    name = PureWindowsPath((yield requests.BOOK_PATH)).name  # which knows both kinds of slash
    path = folder / (name if "." in name else f"{name}.xlsx")
    yield requests.save_copy(path)
    return path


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
    yield from job.require(title, *arguments, path, *["--force"] * path.exists())
    yield requests.open_book(path)


def load_if_new(title: Message, code: str) -> Steps[None]:
    """Loads a bond from the exchange, unless the catalogue has it or it is no code at all."""
    if kind_of_code(code) and not Lookups().find(code):
        yield from job.require(title, "import", code)


def for_isin() -> Steps[None]:
    title = say("New workbook")
    answers = yield requests.fill_in(title, [(BOND_FIELD, "")])
    if source := answers and answers[0].strip().lstrip("-"):
        yield from load_if_new(title, source)
        name = "".join(letter for letter in source[:40] if letter.isalnum() or letter in " -")
        yield from write_and_open(title, Plain(name), ["new", source])


def of_kind(name: str) -> Steps[None]:
    yield from write_and_open(say("New workbook"), KINDS[name].title, ["new", "--blank", name])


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
