"""Installs packages for 64-bit Windows, from any system.

pip picks wheels for another platform, but judges a dependency's marker by the one that it runs
on. So the markers are judged here, and pip is asked again for whatever it left out.
"""

import json
from pathlib import Path
from typing import Any, TypeAlias

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from installer.tools import CACHE, BuildError, pip

Chosen: TypeAlias = dict[str, Any]  # the entries of pip's report, by package


def _windows(python_version: str) -> dict[str, str]:
    series = ".".join(python_version.split(".")[:2])
    full = python_version if python_version != series else f"{series}.0"
    return {
        "os_name": "nt",
        "sys_platform": "win32",
        "platform_system": "Windows",
        "platform_machine": "AMD64",
        "platform_release": "10",
        "platform_version": "10.0.19045",
        "platform_python_implementation": "CPython",
        "implementation_name": "cpython",
        "implementation_version": full,
        "python_full_version": full,
        "python_version": series,
    }


def _applying(texts: list[str], extras: set[str], windows: dict[str, str]) -> list[Requirement]:
    found = []
    for requirement in map(Requirement, texts):
        marker, requirement.marker = requirement.marker, None
        if not marker or any(marker.evaluate(windows | {"extra": e}) for e in {"", *extras}):
            found.append(requirement)
    return found


def _needed(roots: list[Requirement], chosen: Chosen, windows: dict[str, str]) -> set[Requirement]:
    """All that the roots need on Windows, as far as the chosen wheels tell."""
    needed, waiting = set(), list(roots)
    while waiting:
        requirement = waiting.pop()
        entry = chosen.get(canonicalize_name(requirement.name))
        if entry and requirement not in needed:
            texts = entry["metadata"].get("requires_dist", [])
            waiting += _applying(texts, requirement.extras, windows)
        needed.add(requirement)
    return needed


def _is_met(requirement: Requirement, chosen: Chosen) -> bool:
    entry = chosen.get(canonicalize_name(requirement.name))
    return bool(entry and requirement.specifier.contains(entry["metadata"]["version"], True))


def _choose(wanted: set[Requirement], platform: list[str], wheels: Path) -> Chosen:
    """Asks the index only if the wheels at hand do not suffice."""
    request = [*platform, f"--find-links={wheels}", *sorted(map(str, wanted))]
    # pip takes a platform only with a target, though a dry run puts nothing there.
    trial = ["--dry-run", "--ignore-installed", "--no-index", "--report=-", f"--target={wheels}"]
    try:
        report = pip("install", *trial, *request)
    except BuildError:
        pip("download", "--dest", wheels, *request)
        report = pip("install", *trial, *request)
    return {canonicalize_name(e["metadata"]["name"]): e for e in json.loads(report)["install"]}


def install_for_windows(requirements: list[str], target: Path, python_version: str) -> None:
    windows = _windows(python_version)
    wheels = CACHE / f"wheels-{windows['python_version']}"
    wheels.mkdir(parents=True, exist_ok=True)
    platform = ["--platform=win_amd64", f"--python-version={python_version}", "--only-binary=:all:"]
    roots = _applying(requirements, set(), windows)
    wanted = set(roots)
    while True:
        chosen = _choose(wanted, platform, wheels)
        needed = _needed(roots, chosen, windows)
        unmet = {requirement for requirement in needed if not _is_met(requirement, chosen)}
        if unmet <= wanted:
            break
        wanted |= unmet
    names = {canonicalize_name(requirement.name) for requirement in needed}
    files = [chosen[name]["download_info"]["url"] for name in sorted(names)]
    pip("install", "--no-deps", "--no-index", "--no-compile", "--target", target, *platform, *files)
