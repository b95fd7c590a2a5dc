"""Commands that install, remove and check the add-ins."""

from collections.abc import Iterator
from pathlib import Path

import click

from xlbond import clock
from xlbond.calc.errors import invalid
from xlbond.cli.answer import fail, is_for_button
from xlbond.cli.language import tell, words, wrote
from xlbond.cli.options import PATH
from xlbond.hosts.excel import install as excel
from xlbond.hosts.health import Finding, check_core, verdict
from xlbond.hosts.libreoffice import extension, office
from xlbond.locale import Plain, listed, say, say_as
from xlbond.saving import save

_HOST = click.argument(
    "host", required=False, type=click.Choice(["excel", "libreoffice"], case_sensitive=False)
)


def _profile() -> excel.Profile:
    profile = excel.current_profile()
    if profile is None:
        raise invalid(
            say(
                "Excel runs these functions on Windows only; here, use `xlbond install "
                "libreoffice` or `xlbond recalc`"
            )
        )
    return profile


def _is_excel(host: str | None) -> bool:
    return host == "excel" or (host is None and excel.current_profile() is not None)


@click.command()
@_HOST
@click.option("--out", type=PATH, help="Only build the file, in this folder.")
@click.option("--force", is_flag=True, help="With --out: overwrite an existing file.")
def install(host: str | None, out: Path | None, force: bool) -> None:
    """Install the add-in: for Excel on Windows, and for LibreOffice elsewhere."""
    if out:
        from xlbond.hosts.excel import addin

        builder = addin if _is_excel(host) else extension
        save(out / builder.FILE_NAME, builder.build(), overwrite=force)
        tell(wrote(out / builder.FILE_NAME))
    elif _is_excel(host):
        for path in excel.install(_profile()):
            tell(wrote(path))
        tell(say("Restart Excel and type =BOND_NKD( in a cell. To test it: xlbond doctor --excel"))
    else:
        office.install()
        tell(say("Installed. Restart LibreOffice: Calc now has an xlbond menu."))


@click.command()
@_HOST
def uninstall(host: str | None) -> None:
    """Remove the add-in. Your stored rates and imported issues stay."""
    removed: list[object] = []
    if _is_excel(host):
        removed += excel.uninstall(_profile())
    elif office.is_installed():
        office.uninstall()
        removed.append(say("the LibreOffice extension"))
    for item in removed:
        tell(say("Removed {item}", item=item))
    if not removed:
        tell(say("It was not installed."))


def _findings(host: str | None, *, in_excel: bool) -> Iterator[Finding]:
    yield from check_core(clock.today())
    if in_excel or _is_excel(host):
        from xlbond.hosts.excel.doctor import check_installation

        yield from check_installation(_profile())
        if in_excel:
            from xlbond.hosts.excel.trial import TEMPLATE, check_in_excel
            from xlbond.templates import example_workbook

            yield from check_in_excel(_profile(), example_workbook(TEMPLATE))
    elif is_for_button() or office.is_installed():  # that button is the extension's own
        yield Finding(Plain("LibreOffice"), say("the extension is installed"))
    else:
        cure = say("to use the functions there, run `xlbond install libreoffice`")
        detail = say("the extension is not installed")
        yield Finding(Plain("LibreOffice"), detail, cure, is_fault=bool(host), is_optional=not host)


@click.command()
@_HOST
@click.option(
    "--excel", "in_excel", is_flag=True, help="Also try formulas and a template in Excel."
)
def doctor(host: str | None, in_excel: bool) -> None:
    """Check the installation, and give the cure for each failure."""
    findings = list(_findings(host, in_excel=in_excel))
    tell(verdict(findings))
    marks = ok, note, failed = [
        words(m) for m in (say("ok"), say_as("doctor", "note"), say("FAIL"))
    ]
    width = max(map(len, marks)) + 2
    for subject, detail, cure, is_fault, _ in findings:
        mark = failed if is_fault else note
        click.echo(f"{mark if cure else ok:{width}}{words(subject)}: {words(detail)}")
        if cure:
            click.echo(" " * width + words(say("Cure: {cure}", cure=cure)))
    if faults := dict.fromkeys(each.subject for each in findings if each.cure and each.is_fault):
        fail(
            invalid(say("these checks failed: {subjects}; see each cure", subjects=listed(faults)))
        )
