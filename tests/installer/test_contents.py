"""What goes into the installer, and what may not."""

import pytest

from installer import licences, manifest
from installer.pruning import prune
from installer.tools import BuildError

PACKAGE = {"a_b-1.dist-info/METADATA": "Name: a-b\nVersion: 1\n"}


def make(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def names(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def test_pruning_keeps_what_is_used_and_the_record_true(tmp_path):
    kept = ["holidays/locale/ru/LC_MESSAGES/RU.mo", "xlbond/locale/ru/LC_MESSAGES/xlbond.mo"]
    dropped = ["holidays/locale/ru/LC_MESSAGES/BY.mo", "xlwings/pro/a.py", "xlwings/xlwingslib.pyd"]
    record = "holidays-1.dist-info/RECORD"
    make(tmp_path, dict.fromkeys(kept + dropped, "") | {record: ",,\n".join([*kept, *dropped, ""])})
    prune(tmp_path)
    assert names(tmp_path) == {*kept, record}
    assert (tmp_path / record).read_text().split(",,\n") == [*kept, ""]


def test_a_proprietary_file_in_a_new_place_stops_the_build(tmp_path):
    make(tmp_path, {"xlwings/ext/new.py": "# xlwings PRO is dual-licensed under"})
    with pytest.raises(BuildError, match=r"new\.py is under xlwings' proprietary licence"):
        prune(tmp_path)


@pytest.mark.parametrize("place", ["LICENCE.rst", "licenses/COPYING"])
def test_licences_are_gathered(tmp_path, place):
    texts = {f"a_b-1.dist-info/{name}": "terms" for name in (place, "NOTICE")}
    site = make(tmp_path / "site", PACKAGE | texts | {"other": "terms"})
    licences.gather(site, {"NSIS": site / "other"}, tmp_path / "out")
    expected = {"NSIS/LICENSE.txt", "a-b 1/NOTICE", f"a-b 1/{place.removeprefix('licenses/')}"}
    assert names(tmp_path / "out") == expected


@pytest.mark.parametrize("files", [{}, {"LICENSE": ""}, {"licenses/AUTHORS": "somebody"}])
def test_a_package_with_no_licence_stops_the_build(tmp_path, files):
    make(tmp_path, PACKAGE | {f"a_b-1.dist-info/{name}": text for name, text in files.items()})
    with pytest.raises(BuildError, match="a_b-1 carries no licence"):
        licences.gather(tmp_path, {}, tmp_path / "out")


def test_the_manifest_puts_a_folder_after_its_files_and_gives_all_one_time(tmp_path):
    manifest.write(make(tmp_path, {"python.exe": "", "workbooks/ru/Выпуск.xlsx": ""}))
    assert (tmp_path / manifest.NAME).read_text("utf-16").splitlines() == [
        r"E workbooks\ru\Выпуск.xlsx",
        r"E workbooks\ru\Выпуск (new).xlsx",
        r"D workbooks\ru",
        "D workbooks",
        "F python.exe",
        "F uninstall.exe",
    ]
    (moment,) = {path.stat().st_mtime for path in tmp_path.rglob("*")}
    assert moment % 2 == 0
