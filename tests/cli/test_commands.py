import json
import subprocess
import sys
from datetime import date

import pytest

from tests.support import DOMRF, FIXED, SOPF, SOVCOMBANK
from tests.support.calls import CALLS


@pytest.mark.parametrize(
    ("arguments", "output"),
    [
        (["nkd", SOVCOMBANK, "25.02.2026"], "3.90"),
        (["nkd", "--date=25.02.2026", SOVCOMBANK, "--format", "json"], "3.9"),
        (["reset", DOMRF, "11%", "--pricing-benchmark", "9,62%"], "0.1438"),
        (["workday", "11.03.2031", "-1"], "07.03.2031"),
        (["workday", "11.03.2031", "--days", "-1", "--format", "csv"], "2031-03-07"),
        (["settlement", SOVCOMBANK, "25.02.2026", "--quantity", "2"], "2007.80"),
        (["interest", "1000", "-0,5%", "01.01.2025", "02.01.2025", "key_rate"], "0.56"),
    ],
)
def test_one_figure(cli, arguments, output):
    assert cli(*arguments) == (0, f"{output}\n", "")


@pytest.mark.parametrize("name", CALLS)
def test_every_function_is_a_command(cli, tmp_path, name):
    arguments, (row, column), expected = CALLS[name]
    tokens = []
    for number, argument in enumerate(arguments):
        if isinstance(argument, list):
            path = tmp_path / f"{number}.csv"
            path.write_text("\n".join(";".join(map(str, line)) for line in argument))
        tokens.append(path if isinstance(argument, list) else argument)
    found = json.loads(cli(name.removeprefix("BOND_").lower(), *tokens, "--format", "json")[1])
    found = found[row][column] if row else found
    if str(found).count("-") == 2:
        found = (date.fromisoformat(found) - date(1899, 12, 30)).days
    assert (float(found) if name == "BOND_FIT" else found) == pytest.approx(expected)


def test_tables(cli):
    lines = cli("schedule", SOPF, "--format", "csv")[1].splitlines()
    assert lines[2].startswith("2,2025-11-26,2026-02-25,2026-02-24,2026-02-25,91,1000.00,")
    assert lines[2].endswith(",44.40,0.00,known")
    assert (
        "'=1+1"
        in cli("cashflows", f"{FIXED}; name==1+1", "01.01.2025", "31.12.2025", "--format", "csv")[1]
    )
    assert "unrounded" in cli("explain", "nkd", SOVCOMBANK, "--date", "25.02.2026")[1]


def test_an_error_cell_fails_the_command_and_spares_the_others(cli, tmp_path):
    (path := tmp_path / "periods.csv").write_text("1\n99\n")
    status, output, errors = cli("coupon", DOMRF, path)
    assert (status, output.split()) == (1, ["648219.18", "#NUM!"])
    assert "periods 1 to 21" in errors


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nkd", SOVCOMBANK, "16.11.2026"], "#N/A"),
        (["nkd", SOVCOMBANK], "date: it is blank"),
        (["nkd", SOVCOMBANK, "25.02.2026", "--rate", "x"], "no option --rate"),
        (["nkd", SOVCOMBANK, "25.02.2026", "--rates"], "needs a value"),
        (["nkd", "Совкомбанк", "БО-П05", "25.02.2026", "x"], "too many"),
        (["nkdd"], "No such command"),
    ],
)
def test_a_failure_is_one_line(cli, arguments, cause):
    status, output, errors = cli(*arguments)
    assert status
    assert not output
    assert cause in errors


def test_the_demo_and_the_catalogue(cli):
    status, output, _ = cli("demo")
    assert (status, output.count("matches"), output.count("  what-if")) == (0, 9, 3)
    _, *issues = json.loads(cli("issues", "--format", "json")[1])
    assert len(issues) == 5
    assert all("From the" in note for *_, note in issues)


def test_help_lists_every_command(cli):
    output = cli()[1]
    assert all(
        f"  {name} " in output for name in ("nkd", "cashflows", "import", "recalc", "doctor")
    )


def test_a_figure_loads_no_heavy_package_and_no_network_code():
    command = [sys.executable, "-X", "importtime", "-m", "xlbond", "nkd", SOVCOMBANK, "25.02.2026"]
    done = subprocess.run(command, capture_output=True, text=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.stdout == "3.90\n"
    assert "click" in loaded
    assert not loaded & {"holidays", "httpx", "socket", "openpyxl", "xlwings", "formualizer"}
