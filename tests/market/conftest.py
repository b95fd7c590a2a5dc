import pytest

from tests.support.server import iss
from xlbond.reading.files import read_rows


@pytest.fixture
def imported(cli, tmp_path):
    """Imports a saved reply, and gives the term sheet's rows and what was said."""

    def run(reply, *options):
        source, out = reply, tmp_path / "sheet.csv"
        if isinstance(reply, dict):
            (source := tmp_path / "reply.json").write_text(iss(**reply))
        status, output, errors = cli("import", source, "--out", out, "--force", *options)
        return None if status else read_rows(out), output + errors

    return run


@pytest.fixture
def in_this_process(monkeypatch, capsys):
    """Runs a button's command here, where the date and the pauses are the test's own."""
    from xlbond.cli import run

    def command(title, *arguments):
        yield from ()
        with monkeypatch.context() as patch:
            patch.setenv("XLBOND_PROGRESS", "")
            status = run(list(map(str, arguments)))
        return not status, "".join(capsys.readouterr()).strip()

    monkeypatch.setattr("xlbond.hosts.actions.job.run", command)
