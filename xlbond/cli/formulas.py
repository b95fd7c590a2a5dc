"""A command for each worksheet function, from its declaration."""

import os
import re
from pathlib import Path

import click

from xlbond.calc.errors import BondError
from xlbond.cli.language import tell, words
from xlbond.cli.options import FORMAT
from xlbond.cli.output import show
from xlbond.functions.call import Call
from xlbond.functions.declaration import Argument, Function
from xlbond.functions.explain import BOND_EXPLAIN, explained
from xlbond.locale import Message, say, say_count, system_language
from xlbond.reading.files import TERMS, read_rows
from xlbond.reading.values.cells import Cell, as_rows

_FILE = re.compile(r"(.+\.(?:csv|tsv|txt|xls[xmb]?|ods|json|xml|html?))(?:!(.+))?", re.IGNORECASE)
_HOW = say("Give each argument in order, or by name. A CSV or xlsx file stands for a range.")


def _file_of(token: str | None) -> tuple[Path, str | None] | None:
    """Returns the file that an argument names, and its sheet or range."""
    token = token or ""
    named = _FILE.fullmatch(token)
    if named and ("=" not in token or os.path.isfile(named[1])):
        return Path(named[1]), named[2]
    if re.search(r"[/\\]", token) and os.path.exists(token):
        return Path(token), None
    return None


def cells_of(token: str | None) -> Cell:
    """Returns an argument's cells. A file is a range, and so is BOOK.xlsx!SheetOrName."""
    file = _file_of(token)
    return read_rows(*file, preferred=TERMS) if file else token


def taken(token: str | None, name: str = "bond") -> tuple[Cell, list[Message]]:
    """Returns a named argument's cells and, if a whole file was read as a report, how it was."""
    file = _file_of(token)
    path = file[0] if file and not file[1] else None
    if path and name in ("bond", "register"):
        from xlbond.market import reports

        if found := reports.report_unless_plain(path):
            return found.rows, list(reports.account_of(found.report))
    if path and name in ("trades", "payments"):
        from xlbond.market import journals

        source = journals.Source.of(path)
        if source.is_report:
            return (
                journals.payments_of(source)
                if name == "payments"
                else journals.trades_of(source)[0]
            )
    return cells_of(token), []


def _misuse(cause: Message) -> click.UsageError:
    return click.UsageError(words(cause))


def _flag(argument: Argument) -> str:
    return f"--{argument.name.replace('_', '-')}"


def _parsed(function: Function, tokens: list[str]) -> tuple[list[str], dict[int, str | None]]:
    """Returns the arguments that were given in order, and the named ones by their index."""
    flags = [_flag(argument) for argument in function.arguments]
    in_order: list[str] = []
    named: dict[int, str | None] = {}
    stream = iter(tokens)
    for token in stream:
        name, equals, value = token.partition("=")
        flag = name.replace("_", "-")
        if not re.match(r"--?[a-z]", name):
            in_order.append(token)
        elif flag not in flags:
            raise _misuse(say("{usage} has no option {flag}.", usage=function.usage, flag=flag))
        elif flags.index(flag) in named:
            raise _misuse(say("{flag} is given twice.", flag=flag))
        else:
            named[flags.index(flag)] = value if equals else next(stream, None)
    if None in named.values():
        raise _misuse(say("the last option needs a value."))
    return in_order, named


def _values(function: Function, tokens: list[str]) -> tuple[list[Cell], list[Message]]:
    """Returns the arguments in order, with None for each left out; and how a report was read."""
    in_order, named = _parsed(function, tokens)
    free = [index for index in range(len(function.arguments)) if index not in named]
    if len(in_order) > len(free):
        raise _misuse(
            say(
                "there are too many arguments for {usage}; put quotes around text with spaces.",
                usage=function.usage,
            )
        )
    given = named | dict(zip(free, in_order, strict=False))
    values, account = [], list[Message]()
    for index, argument in enumerate(function.arguments):
        cells, lines = taken(given.get(index), argument.name)
        values.append(cells)
        account += lines
    return values, account


def _fail_on_error_cells(value: Cell) -> None:
    errors = {str(c): c for row in as_rows(value) for c in row if isinstance(c, BondError)}
    if errors:
        first, *others = errors.values()
        more = say_count(
            "{first} ({n} more cause: see --format json)",
            "{first} ({n} more causes: see --format json)",
            len(others),
            first=first.message,
        )
        raise BondError(first.code, more if others else first.message)


def command_for(function: Function) -> click.Command:
    def run(tokens: tuple[str, ...], form: str) -> None:
        if function is BOND_EXPLAIN and tokens and (inner := explained(tokens[0])[0]):
            values, account = _values(inner, list(tokens[1:]))
            values.insert(0, tokens[0])
        else:
            values, account = _values(function, list(tokens))
        call = Call()
        if form == "table":  # csv and json are for programs, and never depend on the machine
            call.language = system_language()
        value = function.evaluate(values, call)
        show(value, function.result, form, call.language)
        for line in account if form == "table" else ():
            tell(line)
        _fail_on_error_cells(value)

    names = (f"[{a.name.upper()}]" if a.optional else a.name.upper() for a in function.arguments)
    lines = "\n".join(
        f"{_flag(argument)}: {words(argument.help)}" for argument in function.arguments
    )
    command = click.Command(
        function.command,
        callback=run,
        params=[
            click.Argument(["tokens"], nargs=-1, type=click.UNPROCESSED, metavar=" ".join(names))
        ],
        help=f"{words(function.help)}\n\n{words(_HOW)}\n\n\b\n{lines}",
        context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]},
    )
    return FORMAT(command)
