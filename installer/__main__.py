"""python run.py installer --out DIR"""

from pathlib import Path

import click

from installer.build import FILE_NAME, build
from installer.tools import BuildError

_PATH = click.Path(path_type=Path)


@click.command()
@click.option("--out", type=_PATH, required=True, metavar="DIR", help="The folder to write into.")
@click.option(
    "--python",
    type=_PATH,
    metavar="ZIP",
    help="python.org's embeddable amd64 zip. Without it, the result is a test build.",
)
@click.option("--sign", metavar="PROGRAM", help="Signs, in place, the one file that it is given.")
@click.option("--force", is_flag=True, help="Overwrite an existing installer.")
def main(out: Path, python: Path | None, sign: str | None, force: bool) -> None:
    """Build xlbond-setup.exe, the installer for Windows."""
    if (out / FILE_NAME).exists() and not force:
        raise BuildError(f"{out / FILE_NAME} exists; choose another folder, or add --force")
    build(out, python, sign)


if __name__ == "__main__":
    main(prog_name="python run.py installer")
