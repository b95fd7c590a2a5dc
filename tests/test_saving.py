import os
import subprocess
import sys
import tempfile
import time

from tests.support import ROOT
from xlbond.saving import save, scratch

KILLED = """
import os, pathlib, sys
from xlbond.saving import save, scratch
os.fsync = lambda _: os._exit(9)
with scratch() as folder:
    (folder / "copy.xlsx").touch()
    save(pathlib.Path(sys.argv[1]), b"new", overwrite=True)
"""


def age(folder, seconds):
    for path in folder.iterdir():
        os.utime(path, (time.time() - seconds,) * 2)


def names(folder):
    return {path.name for path in folder.iterdir()}


def test_what_a_killed_write_leaves_goes_with_a_later_one(tmp_path, monkeypatch):
    (books := tmp_path / "books").mkdir()
    (temporary := tmp_path / "temp").mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    book = books / "мой (1).xlsx"
    own = {book.name, ".other.xlsx.0123abcd.tmp", f".{book.name}.notes.tmp"}
    for name in own:
        (books / name).write_bytes(b"old")
    (temporary / "xlbond-main").mkdir()
    assert subprocess.run([sys.executable, "-c", KILLED, book], cwd=ROOT).returncode == 9
    assert book.read_bytes() == b"old"

    with scratch():
        save(book, b"new", overwrite=True)
    assert (len(names(books)), len(names(temporary))) == (4, 2)  # they may still be in use

    age(books, 100)
    age(temporary, 100_000)
    with scratch():
        save(book, b"newer", overwrite=True)
    assert (names(books), names(temporary)) == (own, {"xlbond-main"})
    assert book.read_bytes() == b"newer"
