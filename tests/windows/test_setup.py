"""xlbond-setup.exe itself, under Wine. The tests follow one profile from install to removal."""

import os
import re
import shutil
import signal
import time
from contextlib import contextmanager

import pytest

from installer import makensis
from installer.binaries import has_signature
from installer.pins import PINS
from tests.installer.test_manual import broken_links
from tests.support import ROOT
from xlbond import __version__

APPS = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\xlbond"
MANIFEST = "xlbond-files.txt"
RUSSIAN_LINKS = {
    "Шаблоны xlbond",
    "Руководство xlbond",
    "Обновить ставки",
    "Проверить установку",
    "Командная строка xlbond",
}
ENGLISH_LINKS = {
    "xlbond templates",
    "xlbond guide",
    "Update rates",
    "Check the installation",
    "xlbond command prompt",
}
_WAITS = """
#include <windows.h>
#include <stdio.h>
int main(void) { fclose(fopen("C:\\\\started", "w")); getchar(); }
"""


def files(folder):
    """What would show any change: each file's size and time."""
    found = {path: path.stat() for path in folder.rglob("*") if path.is_file()}
    return {path: (status.st_size, status.st_mtime_ns) for path, status in found.items()}


def wait_for(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class PC:
    def __init__(self, wine, setup_exe):
        self.wine, self.setup_exe = wine, setup_exe
        self.programs = wine.profile / "AppData/Local/Programs"
        self.folder = self.programs / "xlbond"
        self.data = wine.profile / "AppData/Local/xlbond"
        self.addin = wine.profile / "AppData/Roaming/Microsoft/Excel/XLSTART/xlbond.xlam"
        self.config = wine.profile / ".xlbond/xlbond.conf"
        self.menu = wine.profile / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/xlbond"

    def setup(self, *options, program=None, **env):
        return self.wine.run(program or self.setup_exe, "/S", *options, env=env).returncode

    def remove(self, folder=None):
        """As docs/it.md says to, for the sake of the exit code."""
        folder = folder or self.folder
        copy = shutil.copyfile(folder / "uninstall.exe", self.wine.drive / "remove.exe")
        # NSIS takes the rest of the line, unquoted, and Wine would quote a word with a space.
        return self.setup(*f"_?={self.wine.windows_path(folder)}".split(" "), program=copy)

    def log(self):
        folders = (self.wine.profile / "Temp", self.wine.profile / "AppData/Local/Temp")
        (path,) = (path for folder in folders for path in folder.glob("xlbond-setup.log"))
        return path.read_text(encoding="utf-16")

    def apps(self):
        export = self.wine.drive / "apps.reg"
        if self.wine.run("reg", "export", APPS, export, "/y").returncode:
            return {}
        values = re.findall(r'^"(\w+)"=(?:"(.*)"|dword:(\w+))$', export.read_text("utf-16"), re.M)
        return {k: int(n, 16) if n else re.sub(r"\\(.)", r"\1", text) for k, text, n in values}

    def links(self):
        return {path.stem for path in self.menu.iterdir()}

    def opens(self, link, name):
        """Tells whether a shortcut's own target is a file of the install folder."""
        target = self.wine.windows_path(self.folder / name).encode("cp1251") + b"\0"
        return (self.folder / name).is_file() and target in (self.menu / f"{link}.lnk").read_bytes()

    def assert_it_works(self):
        assert [path.name for path in self.programs.iterdir()] == ["xlbond"]
        command = ("-B", "-m", "xlbond", "nkd", "RU000A109VL8", "25.02.2026")
        done = self.wine.run(self.folder / "python.exe", *command, env={"XLBOND_LANG": "en"})
        assert done.stdout.strip() == "3.90"

    def state(self):
        folders = (self.programs, self.config.parent, self.addin.parent, self.menu)
        return [files(folder) for folder in folders], self.apps()

    def belongings(self):
        """All in the profile that bears xlbond's name, apart from temporary files."""
        names = (path.relative_to(self.wine.profile) for path in self.wine.profile.rglob("*"))
        return {n.as_posix() for n in names if "xlbond" in str(n) and "Temp" not in n.parts}

    @contextmanager
    def running(self, *command):
        """Keeps open a program that makes C:\\started and then reads its input."""
        sign = self.wine.drive / "started"
        sign.unlink(missing_ok=True)
        process = self.wine.start(*command)
        try:
            wait_for(sign.exists)
            yield
        finally:
            process.stdin.close()
            process.wait(30)


@pytest.fixture(scope="module")
def pc(wine, setup_exe):
    pc = PC(wine, setup_exe)
    assert not pc.folder.exists()
    assert pc.setup() == 0, pc.log()
    yield pc
    if (pc.folder / "uninstall.exe").exists():
        pc.remove()
    for folder in (pc.folder, pc.data):
        shutil.rmtree(folder, ignore_errors=True)


@pytest.fixture(scope="module")
def stub(wine, tmp_path_factory):
    """Makes an installer from the real scripts, whose Python is a few lines of C."""

    def make(body, is_test_build=True):
        payload = tmp_path_factory.mktemp("payload")
        (payload / "workbooks/ru").mkdir(parents=True)
        (payload / "workbooks/ru/Выпуск.xlsx").write_text("shipped")
        source = f"#include <windows.h>\n#include <stdio.h>\nint main(int n, char **w) {{ {body} }}"
        wine.compile(source, payload / "python.exe")
        out = tmp_path_factory.mktemp("stub") / "stub.exe"
        makensis.pack(makensis.find(), payload, out, "9.0", is_test_build=is_test_build)
        return out

    return make


@pytest.fixture(scope="module")
def broken(stub):
    return stub('puts("не работает"); return 3;')


def test_a_silent_install_gives_the_add_in_and_a_figure(pc):
    python = pc.wine.windows_path(pc.folder / "pythonw.exe")
    assert f'"{python}"' in pc.config.read_text("cp1251")
    assert pc.addin.is_file()
    assert len(list(pc.folder.glob("xlwings[36][24]-*.dll"))) == 2
    assert pc.log().endswith("exit 0\n")
    pc.assert_it_works()


def test_the_server_finds_bytecode_for_all_that_it_loads(pc):
    script = (
        "import os, sys, xlwings.com_server, xlbond.hosts.excel.server as server;"
        "from xlbond.functions import BOND_NKD, BOND_WORKDAY;"
        "BOND_NKD('RU000A109VL8', '25.02.2026'); BOND_WORKDAY('31.12.2021');"
        "names = [getattr(m, '__cached__', None) or '' for m in list(sys.modules.values())];"
        "assert 'xlbond.zip' in server.__file__;"
        "names = [n for n in names if 'site-packages' in n and 'xlbond.zip' not in n];"
        "print([n[-60:] for n in names if not os.path.exists(n)])"
    )
    assert pc.wine.run(pc.folder / "python.exe", "-B", "-c", script).stdout.strip() == "[]"


def test_it_is_in_apps_and_marked_as_a_test_build(pc):
    entry, folder = pc.apps(), pc.wine.windows_path(pc.folder)
    assert entry["DisplayName"] == "xlbond (тестовая сборка)"
    assert entry["DisplayVersion"] == __version__
    assert entry["QuietUninstallString"] == f'"{folder}\\uninstall.exe" /S'
    size = sum(size for size, _ in files(pc.folder).values())
    assert 0.7 * size < entry["EstimatedSize"] * 1024 <= size
    assert "TEST BUILD" in (pc.folder / "TEST-BUILD.txt").read_text("utf-8")
    assert "xlbond (test build)".encode("utf-16-le") in pc.setup_exe.read_bytes()


def test_it_is_under_30_mb(setup_exe):
    assert setup_exe.stat().st_size < 30_000_000


def test_it_ships_every_licence_and_nothing_proprietary(pc):
    def plain(name):
        return re.sub(r"[-_ ]", "", name).lower()

    licensed = {plain(path.name) for path in (pc.folder / "licences").iterdir() if files(path)}
    packages = {plain(path.stem) for path in pc.folder.glob("Lib/site-packages/*.dist-info")}
    assert licensed == packages | {"python3.13.2", "nsis"}
    for name in ("xlbond", "xlwings", "pywin32", "formualizer"):
        assert any(package.startswith(name) for package in packages)
    for path in files(pc.folder):
        assert not re.search(r"xlwings/pro/|xlwingslib|LICENSE_PRO", path.as_posix())
        assert ROOT.as_uri().encode() not in path.read_bytes()


def test_it_ships_the_pinned_versions_and_no_others(pc):
    pinned = re.findall(r"^(\S+)==(\S+)", PINS.read_text("utf-8"), re.M)
    expected = {f"{name.replace('-', '_')}-{version}" for name, version in pinned}
    shipped = {path.stem.lower() for path in pc.folder.glob("Lib/site-packages/*.dist-info")}
    assert shipped == expected | {f"xlbond-{__version__}"}


def test_it_names_the_rust_crates_that_it_ships(pc):
    (notice,) = pc.folder.glob("licences/formualizer */RUST-CRATES.txt")
    assert re.search(r"^pyo3 \d", notice.read_text("utf-8"), re.M)


@pytest.mark.parametrize("library", ["vcruntime140.dll", "vcruntime140_1.dll"])
def test_the_visual_cpp_runtime_is_its_own_and_not_wines(pc, library):
    assert has_signature((pc.folder / library).read_bytes())
    script = (
        "import sys, formualizer, pythoncom, win32api as api;"
        "print(api.GetModuleFileName(api.GetModuleHandle(sys.argv[1])))"
    )
    done = pc.wine.run(pc.folder / "python.exe", "-B", "-X", "utf8", "-c", script, library)
    assert done.stdout.strip().lower() == pc.wine.windows_path(pc.folder / library).lower()


def test_it_ships_the_templates_and_the_guide(pc):
    for path in (*ROOT.glob("workbooks/**/*.xlsx"), *ROOT.glob("docs/**/*.png")):
        assert (pc.folder / path.relative_to(ROOT)).is_file()
    assert list(broken_links(pc.folder.resolve())) == []
    assert pc.opens("Руководство xlbond", "docs/ru/guide.html")


def test_the_libreoffice_extension_can_be_built_from_it(pc):
    out = pc.wine.drive / "extension"
    done = pc.wine.run(
        pc.folder / "python.exe", "-m", "xlbond", "install", "libreoffice", "--out", out
    )
    assert done.returncode == 0, done.stdout
    assert b"holidays/locale/ru/LC_MESSAGES/RU.mo" in next(out.iterdir()).read_bytes()


def test_the_start_menu_and_its_commands(pc):
    assert pc.links() == RUSSIAN_LINKS
    assert (
        'закрыть окно." update'.encode("utf-16-le")
        in (pc.menu / "Обновить ставки.lnk").read_bytes()
    )
    nkd, english = ("nkd", "RU000A109VL8", "25.02.2026"), {"XLBOND_LANG": "en"}
    held = (pc.folder / "python.exe", pc.folder / "launchers/hold.py", "Нажмите")
    assert pc.wine.run(*held, *nkd, env=english).stdout.split() == ["3.90", "Нажмите"]
    assert pc.wine.run(*held, "no-such-command").stdout.endswith("Нажмите")
    done = pc.wine.run("cmd", "/c", "call", pc.folder / "xlbond.cmd", *nkd, env=english)
    assert done.stdout.strip() == "3.90"
    assert "nkd" in pc.wine.run("cmd", "/c", "call", pc.folder / "launchers/prompt.cmd").stdout


def test_nothing_changes_while_excel_is_open(pc):
    before = pc.state()
    with pc.running(pc.wine.compile(_WAITS, pc.wine.drive / "excel.exe")):
        assert pc.setup() == 10
        assert "Открыт Excel" in pc.log()
        assert pc.remove() == 10
    assert pc.state() == before


def test_nothing_changes_while_its_python_runs(pc, broken):
    before = pc.state()
    with pc.running(pc.folder / "python.exe", "-B", "-c", "open('C:/started', 'w'); input()"):
        assert pc.setup(program=broken) == 11
    assert pc.state() == before


def test_a_copy_that_fails_its_trial_replaces_nothing(pc, broken):
    before = pc.state()
    assert pc.setup(program=broken) == 15
    assert "не работает" in pc.log()
    assert pc.state() == before
    pc.assert_it_works()


def test_a_failure_to_register_brings_the_earlier_copy_back(pc, stub):
    before = pc.state()
    assert pc.setup(program=stub('return !strcmp(w[1], "-m");')) == 16
    assert pc.state() == before
    pc.assert_it_works()


def test_a_killed_setup_is_tidied_up_by_the_next(pc, broken):
    before = pc.state()
    process = pc.wine.start(pc.setup_exe, "/S")
    wait_for((pc.programs / "xlbond.new/Lib").exists)
    process.send_signal(signal.SIGSTOP)
    assert pc.setup(program=broken) == 12
    process.kill()
    process.wait()
    assert (pc.programs / "xlbond.new").exists()
    pc.folder.rename(pc.programs / "xlbond.old")  # as if killed between the two renames
    assert pc.setup(program=broken) == 15
    assert pc.state() == before
    pc.assert_it_works()


def test_it_is_not_installed_in_two_folders(pc, broken):
    assert pc.setup(r"/D=C:\second", program=broken) == 13
    assert not list(pc.wine.drive.glob("second*"))


def test_an_upgrade_drops_stale_files_and_keeps_the_users(pc):
    stale = pc.folder / "Lib/site-packages/dropped/__init__.py"
    mine = {
        pc.data / "notes.txt": "data",
        pc.folder / "workbooks/portfolio.xlsx": "edited",
        pc.folder / "workbooks/Мои книги/книга.xlsx": "saved",
    }
    for path, text in {stale: "", stale.parent / "__pycache__/a.pyc": "", **mine}.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    manifest = pc.folder / MANIFEST
    moment = manifest.stat().st_mtime_ns
    lines = "F Lib\\site-packages\\dropped\\__init__.py\nD Lib\\site-packages\\dropped\n"
    manifest.write_text(lines + manifest.read_text("utf-16"), "utf-16", newline="\r\n")
    os.utime(manifest, ns=(moment, moment))
    # What `python run.py install` left, in the release before the installer.
    pc.config.write_text('"INTERPRETER_WIN","C:\\xlbond\\.venv\\Scripts\\pythonw.exe"\n')
    pc.addin.write_text("the earlier add-in")
    for dll in pc.config.parent.glob("*.dll"):
        dll.unlink()

    assert pc.setup(XLBOND_LANG="en") == 0, pc.log()

    assert not stale.parent.exists()
    assert {path: path.read_text() for path in mine} == mine
    assert [path.name for path in pc.folder.rglob("*(*")] == ["portfolio (new).xlsx"]
    assert pc.wine.windows_path(pc.folder) in pc.config.read_text("cp1251")
    assert pc.addin.read_bytes().startswith(b"PK")
    assert pc.links() == ENGLISH_LINKS
    assert pc.opens("xlbond guide", "docs/guide.html")
    assert pc.apps()["DisplayName"] == "xlbond (test build)"
    pc.assert_it_works()


def test_removal_keeps_what_is_the_users_and_nothing_else(pc):
    mine = [pc.data / "notes.txt", pc.folder / "workbooks/portfolio.xlsx"]
    for path in mine:
        path.parent.mkdir(exist_ok=True)
        path.write_text("mine")
    shutil.rmtree(pc.folder / "workbooks/Мои книги", ignore_errors=True)
    pc.wine.run(pc.folder / "uninstall.exe", "/S")  # as Apps runs it: this returns at once
    wait_for(lambda: pc.log().count("uninstall excel") and "exit" in pc.log())

    assert pc.log().endswith("exit 0\n")
    assert [path.read_text() for path in mine] == ["mine", "mine"]
    kept = ("AppData/Local/xlbond", "AppData/Roaming/xlbond")  # the user's data and settings
    assert {name for name in pc.belongings() if not name.startswith(kept)} == {
        f"AppData/Local/Programs/xlbond{name}"
        for name in ("", f"/{MANIFEST}", "/workbooks", "/workbooks/portfolio.xlsx")
    }
    assert pc.apps() == {}


@pytest.fixture
def bare(pc):
    if pc.apps():
        assert pc.remove() == 0
    shutil.rmtree(pc.folder, ignore_errors=True)
    return pc


def test_a_failed_first_install_leaves_nothing(bare, broken):
    before = bare.belongings()
    assert bare.setup(program=broken) == 15
    assert (bare.belongings(), bare.apps()) == (before, {})


@pytest.mark.parametrize("name", ["taken", "taken.new", "taken.old"])
def test_a_folder_that_is_not_its_own_is_left_alone(bare, broken, name):
    theirs = bare.wine.drive / name / "python.exe"
    theirs.parent.mkdir()
    theirs.write_text("theirs")
    assert bare.setup(r"/D=C:\taken", program=broken) == 13
    assert list(bare.wine.drive.glob("taken*/*")) == [theirs]
    shutil.rmtree(theirs.parent)


def test_a_release_in_a_chosen_folder_from_install_to_removal(bare, stub):
    release = stub('return n > 3 && !strcmp(w[3], "uninstall");', is_test_build=False)
    folder, before = bare.wine.drive / "chosen", bare.belongings()
    template = folder / "workbooks/ru/Выпуск.xlsx"
    assert bare.setup(r"/D=C:\chosen", program=release) == 0
    assert bare.apps()["DisplayName"] == "xlbond"
    template.write_text("first")
    assert bare.setup(program=release) == 0  # it remembers the folder
    template.with_stem("Выпуск (new)").write_text("second")
    # As if killed before the user's files were moved over.
    folder.rename(folder.with_suffix(".old"))
    folder.mkdir()
    shutil.copy2(folder.with_suffix(".old") / MANIFEST, folder)
    assert bare.setup(program=release) == 0
    texts = [path.read_text() for path in template.parent.iterdir()]
    assert sorted(text for text in texts if text != "shipped") == ["first", "second"]
    assert template.read_text() == "first"

    shutil.rmtree(template.parent)
    bare.addin.parent.mkdir(parents=True, exist_ok=True)
    bare.addin.touch()  # which this Python fails to take out
    assert bare.remove(folder) == 0
    assert not list(bare.wine.drive.glob("chosen*"))
    assert (bare.belongings(), bare.apps()) == (before, {})
