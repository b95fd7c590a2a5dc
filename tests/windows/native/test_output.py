import subprocess
import sys

from tests.support import SOVCOMBANK

COMMAND = [sys.executable, "-m", "xlbond", "cashflows", SOVCOMBANK, "01.11.2024", "30.11.2024"]


def test_csv_starts_a_file_with_a_byte_order_mark_and_a_pipe_with_none(tmp_path):
    piped = subprocess.check_output([*COMMAND, "--format", "csv"])
    assert piped.decode().startswith("pay_date,")
    assert "Совкомбанк" in piped.decode()
    with (path := tmp_path / "out.csv").open("ab") as file:
        for _ in range(2):
            subprocess.run([*COMMAND, "--format", "csv"], stdout=file, check=True)
    assert path.read_bytes() == b"\xef\xbb\xbf" + piped * 2
