"""What Excel's first formula waits for. Under Wine, each module is about 5 ms."""

import shutil
import subprocess
import sys
import tracemalloc
import zipfile

import pytest

from tests.support import ROOT
from xlbond.calc.errors import BondError
from xlbond.reading import files

# Before raising it, try to import the new module where it is used.
MOST_MODULES = 87
_NOT_NEEDED = (
    "xlbond.calc.capital",
    "xlbond.calc.journal",
    "xlbond.calc.nominals.indexed",
    "xlbond.calc.nominals.partly_known",
    "xlbond.calc.valuation",
    "xlbond.reading.holdings",
    "xlbond.reading.layout",
    "xlbond.reading.series",
    "xlbond.reading.services",
    "dataclasses",
)


def test_a_first_call_imports_few_modules():
    first = (
        "import sys; before = set(sys.modules); from xlbond.hosts.excel.values import call; "
        "assert call('BOND_NKD', ['RU000A109VL8', 46078.0], False) == [[3.9]]; "
        "print(*set(sys.modules) - before)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", first], cwd=ROOT, text=True).split()
    assert [name for name in loaded if name.startswith(_NOT_NEEDED)] == []
    assert len([name for name in loaded if name.startswith("xlbond")]) <= MOST_MODULES


def test_a_small_file_is_read_without_the_memory_for_the_largest(tmp_path):
    (path := tmp_path / "terms.csv").write_bytes(b"nominal,1000")
    tracemalloc.start()
    try:
        assert files.read_bytes(path) == b"nominal,1000"
        assert tracemalloc.get_traced_memory()[1] < 2**20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("size", [2**17 - 1, 2**17, 2**17 + 1, 2**18])
def test_a_file_is_read_whole_up_to_the_limit(tmp_path, monkeypatch, size):
    monkeypatch.setattr(files, "MAX_FILE", 2**18)
    data = (bytes(range(251)) * 2000)[:size]
    (path := tmp_path / "file").write_bytes(data)
    assert files.read_bytes(path) == data
    path.write_bytes(bytes(2**18 + 1))
    with pytest.raises(BondError, match="50 MB"):
        files.read_bytes(path)


def test_packed_bytecode_is_used_and_still_finds_its_data(tmp_path):
    package = shutil.copytree(ROOT / "xlbond", tmp_path / "xlbond")
    (package / "__pycache__").mkdir(exist_ok=True)
    with zipfile.PyZipFile(package / "__pycache__" / "xlbond.zip", "w") as packed:
        packed.writepy(package)
    code = (
        "from xlbond.functions import BOND_CHECK; from xlbond.hosts.excel import addin; "
        "from xlbond.hosts.libreoffice import extension; "
        "assert 'xlbond.zip' in addin.__file__; assert addin.modules('ru', is_addin=True); "
        "assert b'xlbond/__pycache__' not in extension.build(); "
        "assert 'лаг' in BOND_CHECK('RU000A109VL8', 1, 18.52, None, 'ru')"
    )
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
