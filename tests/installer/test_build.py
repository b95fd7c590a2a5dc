"""The command's refusals, signing, and the agreement of the scripts with the manual."""

import re
import shutil
import sys

import pytest
from click.testing import CliRunner

from installer import build, makensis, signing
from installer.__main__ import main
from installer.binaries import has_signature
from installer.tools import HERE, ROOT, BuildError
from tests.support import need


def refusal(*arguments):
    result = CliRunner().invoke(main, list(map(str, arguments)))
    assert result.exit_code == 1
    return result.stderr


@pytest.fixture
def signer(tmp_path):
    """Marks a program as signed, and notes its name."""
    if sys.platform == "win32":
        pytest.skip("the stand-in for signtool is a script for Unix")
    script = tmp_path / "sign"
    script.write_text(
        f"#!{sys.executable}\nimport pathlib, sys\npath = pathlib.Path(sys.argv[1])\n"
        "data = bytearray(path.read_bytes())\nat = int.from_bytes(data[60:64], 'little')\n"
        "data[at + (172 if data[at + 5] == 0x86 else 156)] = 8\npath.write_bytes(data)\n"
        "print(path.name, file=open(sys.argv[0] + '.log', 'a'))\n"
    )
    script.chmod(0o755)
    return script


def test_an_installer_is_not_overwritten_unasked(tmp_path):
    (tmp_path / build.FILE_NAME).write_text("earlier")
    assert "add --force" in refusal("--out", tmp_path)
    assert "cannot be read" in refusal("--out", tmp_path, "--force", "--python", tmp_path / "no")
    assert (tmp_path / build.FILE_NAME).read_text() == "earlier"


def test_a_missing_program_comes_with_its_cure(tmp_path, monkeypatch):
    for name in ("PATH", "ProgramFiles", "ProgramFiles(x86)"):
        monkeypatch.setenv(name, str(tmp_path))
    assert "apt install nsis" in refusal("--out", tmp_path)
    assert "give --sign a script's path" in refusal("--out", tmp_path, "--sign", "signtool sign")


def test_an_installer_of_30_mb_is_not_published(tmp_path):
    (tmp_path / "made").write_bytes(bytes(30_000_000))
    with pytest.raises(BuildError, match="must be under 30,000,000"):
        build.publish(tmp_path / "made", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_release_signs_from_the_inside_out(tmp_path, monkeypatch, python_zip, image, signer):
    need(shutil.which("makensis"), "NSIS is not installed")

    def lay_out(python, licence, scratch):
        (scratch / "payload").mkdir()
        (scratch / "payload/python.exe").write_bytes(image(is_signed=True))
        (scratch / "payload/xlwings32.dll").write_bytes(image(machine=0x14C))
        return scratch / "payload"

    monkeypatch.setattr(build.payload, "lay_out", lay_out)
    options = ["--out", tmp_path / "out", "--python", python_zip(), "--sign", signer]
    result = CliRunner().invoke(main, list(map(str, options)))
    assert "Its origin and signatures were not" in result.stderr
    first, _uninstaller, last = signer.with_suffix(".log").read_text().split()
    assert (first, last) == ("xlwings32.dll", build.FILE_NAME)
    made = (tmp_path / "out" / build.FILE_NAME).read_bytes()
    assert has_signature(made)
    assert "test build".encode("utf-16-le") not in made


def test_a_signer_that_signs_nothing_stops_the_build(tmp_path, image, signer):
    signer.write_text("#!/bin/sh\n")
    (tmp_path / "a.dll").write_bytes(image())
    with pytest.raises(BuildError, match=r"left a\.dll unsigned"):
        signing.sign_payload(signer, tmp_path)


def test_the_32_bit_installer_that_windows_builds_compiles(tmp_path):
    need(shutil.which("makensis"), "NSIS is not installed")
    (tmp_path / "payload").mkdir()
    (tmp_path / "payload/python.exe").touch()
    nsis = makensis.find()._replace(target="x86-unicode")
    makensis.pack(nsis, tmp_path / "payload", tmp_path / "a.exe", "1.2rc1", is_test_build=True)
    assert b"PE\0\0\x4c\x01" in (tmp_path / "a.exe").read_bytes()


def test_the_manual_lists_every_exit_code():
    codes = re.findall(r"!define EXIT_\w+ (\d+)", (HERE / "nsis/log.nsh").read_text("utf-8"))
    listed = re.findall(r"^\| (\d+) \|", (ROOT / "docs/it.md").read_text("utf-8"), re.M)
    assert listed == ["0", "1", "2", *codes]
