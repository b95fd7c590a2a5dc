"""Finds NSIS, and packs a folder into an installer with the scripts in nsis/."""

import os
import re
import shutil
from pathlib import Path
from typing import NamedTuple

from installer import manifest
from installer.tools import HERE, BuildError, call

_CURE = (
    "install NSIS 3.08 or later: `apt install nsis` on Debian or Ubuntu, "
    "or from nsis.sourceforge.io on Windows"
)


class Nsis(NamedTuple):
    program: Path
    target: str
    licence: Path


def find() -> Nsis:
    # NSIS's own installer does not add it to PATH.
    homes = [os.environ.get(name) for name in ("ProgramFiles(x86)", "ProgramFiles")]
    folders = [os.environ.get("PATH", ""), *(str(Path(home, "NSIS")) for home in homes if home)]
    program = shutil.which("makensis", path=os.pathsep.join(folders))
    if not program:
        raise BuildError(f"makensis is not found; {_CURE}")
    facts = dict(re.findall(r"(\w+)=([^,\r\n]*)", call([program, "-HDRINFO"], _CURE)))
    if int(facts.get("NSIS_PACKEDVERSION", "0"), 16) < 0x03008000:
        raise BuildError(f"{program} is too old; {_CURE}")
    home = Path(facts["NSISDIR"])
    if not home.is_dir():  # it was printed in a Windows code page
        home = Path(program).parent
    documents = Path(facts.get("PREFIX_DOC", home))
    texts = [home / "COPYING", documents / "COPYING", documents / "copyright"]
    licence = next((path for path in texts if path.is_file()), None)
    if not licence:
        raise BuildError(f"NSIS's licence is in neither {home} nor {documents}; {_CURE}")
    # NSIS for Windows makes only 32-bit installers, which install the same 64-bit files.
    has_amd64 = (home / "Stubs" / "lzma_solid-amd64-unicode").exists()
    return Nsis(Path(program), "amd64-unicode" if has_amd64 else "x86-unicode", licence)


def pack(
    nsis: Nsis,
    payload: Path,
    out: Path,
    version: str,
    *,
    is_test_build: bool,
    signer: Path | None = None,
) -> None:
    manifest.write(payload)
    numbers = [*re.findall(r"\d+", version)[:3], "0", "0", "0"][:4]
    symbols = {
        "TARGET": nsis.target,
        "PAYLOAD": payload,
        "MANIFEST": manifest.NAME,
        "OUT": out,
        "VERSION": version,
        "VERSION_NUMBERS": ".".join(numbers),
        "SIZE_KB": sum(path.stat().st_size for path in payload.rglob("*.*")) // 1024,
        "TEST_BUILD": int(is_test_build),
        **({"SIGNER": signer} if signer else {}),
    }
    options = ["-V2", "-WX", "-NOCONFIG", "-INPUTCHARSET", "UTF8"]
    defined = [f"-D{name}={value}" for name, value in symbols.items()]
    call(
        [nsis.program, *options, *defined, HERE / "nsis" / "setup.nsi"],
        "makensis failed; check the free space, and what it says",
        LC_ALL="C.UTF-8",  # for files with Cyrillic names
    )
