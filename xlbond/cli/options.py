"""Options that several commands share."""

from pathlib import Path

import click

from xlbond.calc.errors import invalid
from xlbond.cli.output import FORMATS
from xlbond.locale import LANGUAGES, Plain, listed, say
from xlbond.saving import refuse_to_overwrite

PATH = click.Path(path_type=Path)
FORCE = click.option("--force", is_flag=True, help="Overwrite an existing file.")
FORMAT = click.option("--format", "form", type=click.Choice(FORMATS), default="table")
LANGUAGE = click.option(
    "--lang",
    type=click.Choice(LANGUAGES),
    help="The template's language; the system's if left out.",
)


def check_out(out: Path | None, *endings: str, force: bool) -> None:
    """Refuses, before any work is done, a file that `--out` may not write."""
    if out and endings and out.suffix.lower() not in endings:
        cause = say("the name must end in {endings}", endings=listed(endings, say(" or ")))
        raise invalid(cause, Plain("--out"))
    if out and not force:
        refuse_to_overwrite(out)
