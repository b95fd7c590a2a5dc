"""The real pip, on wheels made here."""

import os
import shutil
import zipfile

import pytest

from installer import packages
from installer.tools import BuildError


@pytest.fixture
def wheel(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_INDEX_URL", (tmp_path / "index").as_uri())
    monkeypatch.setattr(packages, "CACHE", tmp_path / "cache")

    def make(name, *requires, version="1", tag="py3-none-any"):
        info = f"{name}-{version}.dist-info"
        lines = ["Metadata-Version: 2.1", f"Name: {name}", f"Version: {version}"]
        lines += ["Provides-Extra: more", *(f"Requires-Dist: {text}" for text in requires)]
        path = tmp_path / "index" / name / f"{name}-{version}-{tag}.whl"
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.with_name("index.html").open("a") as page:
            page.write(f'<a href="{path.name}"></a>')
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(f"{info}/METADATA", "\n".join(lines))
            archive.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
            archive.writestr(f"{info}/RECORD", "")

    return make


def test_markers_are_judged_for_windows_at_any_depth(wheel, tmp_path):
    wheel(
        "top",
        "shared",
        "native[more]; platform_machine == 'AMD64'",
        "unix; sys_platform != 'win32'",
        "unasked; extra == 'more'",
    )
    requires = ["deep; os_name == 'nt' and extra == 'more'", "shared<2; python_version == '3.12'"]
    wheel("native", *requires, tag="cp312-cp312-win_amd64")
    for name in ("shared", "unix", "unasked", "deep"):
        wheel(name)
    wheel("shared", version="2")
    packages.install_for_windows(["top"], tmp_path / "site", "3.12")
    installed = {path.stem for path in (tmp_path / "site").iterdir()}
    assert installed == {"top-1", "native-1", "deep-1", "shared-1"}


def test_a_second_build_needs_no_index(wheel, tmp_path):
    wheel("top")
    packages.install_for_windows(["top"], tmp_path / "first", "3.12")
    shutil.rmtree(tmp_path / "index")
    packages.install_for_windows(["top"], tmp_path / "second", "3.12")
    assert (tmp_path / "second" / "top-1.dist-info").is_dir()


def test_a_package_with_no_wheel_for_windows_is_named(wheel, tmp_path):
    wheel("native", tag="cp312-cp312-manylinux2014_x86_64")
    with pytest.raises(BuildError, match=r"(?s)has a wheel for this Python.*native"):
        packages.install_for_windows(["native"], tmp_path / "site", "3.12")
