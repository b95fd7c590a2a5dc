"""The command that trusts a root certificate for Moscow Exchange alone."""

from pathlib import Path

import click

from xlbond import clock
from xlbond.calc.errors import invalid
from xlbond.calc.units import show_day
from xlbond.cli.language import tell, words
from xlbond.cli.options import PATH
from xlbond.locale import Plain, listed, say
from xlbond.market import trust as trusted
from xlbond.market.moex import MOEX
from xlbond.market.places import read_with
from xlbond.reading.certificates import read_root

_YES = ("y", "yes", "д", "да")


def _add(path: Path) -> None:
    root = read_with(path, read_root)
    if root.last_day < clock.today():
        cause = say("it expired on {day}; get the present one", day=show_day(root.last_day))
        raise invalid(cause, path)
    host = MOEX.secure_host()
    tell(listed(root.lines(), "\n"))
    tell(
        say(
            "Compare a fingerprint with the one that its publisher or your IT department gives. "
            "Whoever holds this root could pose as {host} to xlbond. It replaces any root that "
            "you trusted here before.",
            host=host,
        )
    )
    question = words(say("Trust it for {host} alone? Type yes or no", host=host))
    if click.prompt(question, default="", show_default=False).strip().lower() not in _YES:
        raise invalid(say("you did not confirm it, so nothing was changed"), path)
    kept = trusted.keep(trusted.Trust(host, root))
    tell(say("It is kept in {path}", path=kept))
    _tell_scope(host)


def _tell_scope(host: str) -> None:
    tell(say("xlbond trusts it for {host} alone. `xlbond trust --remove` undoes that.", host=host))


@click.command()
@click.argument("file", type=PATH, required=False)
@click.option("--remove", is_flag=True, help="Stop trusting it.")
def trust(file: Path | None, remove: bool) -> None:
    """Trust a root certificate, in PEM or DER, for Moscow Exchange's host alone.

    It shows the root's name and fingerprint, and asks you to confirm. It needs no administrator,
    and affects no other user or program. With no file, it shows the root that you trust.
    """
    if file and remove:
        raise invalid(say("it takes no file; leave out one or the other"), Plain("--remove"))
    if file:
        _add(file)
    elif remove and trusted.remove():
        tell(say("The root is removed. xlbond trusts only the system's certificates."))
    elif current := trusted.current():
        tell(listed(current.root.lines(), "\n"))
        _tell_scope(current.host)
    else:
        tell(say("You have added no root. xlbond trusts only the system's certificates."))
