"""The build, from the source to xlbond-setup.exe."""

import tempfile
from pathlib import Path

from installer import interpreter, makensis, payload, signing
from installer.tools import BuildError, say
from xlbond import BondError, __version__
from xlbond.saving import save

FILE_NAME = "xlbond-setup.exe"
SIZE_LIMIT = 30_000_000


def _provenance(python: interpreter.Interpreter) -> str:
    if python.is_test_copy:
        return (
            f"This is a TEST BUILD: its {python.name} is a private person's repack from PyPI. "
            "For a release, give --python the embeddable zip from python.org."
        )
    return (
        f"It carries {python.name} from a zip with SHA-256 {python.sha256}. The zip's layout, "
        "version and architecture were checked. Its origin and signatures were not: "
        "verify it against python.org's release page."
    )


def publish(made: Path, out: Path) -> None:
    data = made.read_bytes()
    if len(data) >= SIZE_LIMIT:
        raise BuildError(
            f"the installer is {len(data):,} bytes, and must be under {SIZE_LIMIT:,}; "
            "list what is not needed in installer/pruning.py"
        )
    try:
        save(out, data, overwrite=True)
    except BondError as error:
        raise BuildError(str(error)) from None
    say(f"Wrote {out}, {len(data):,} bytes")


def build(out: Path, python_zip: Path | None = None, sign: str | None = None) -> Path:
    """Writes the installer into the folder `out`, in place of any that is there."""
    given = interpreter.from_zip(python_zip) if python_zip else None
    signer = signing.find_signer(sign) if sign else None
    nsis = makensis.find()
    try:
        out.mkdir(parents=True, exist_ok=True)
        python = given or interpreter.pinned_copy()
        with tempfile.TemporaryDirectory(prefix="xlbond-") as scratch:
            say(f"Gathering xlbond {__version__} and its packages for {python.name}")
            folder = payload.lay_out(python, nsis.licence, Path(scratch))
            if signer:
                signing.sign_payload(signer, folder)
            say("Compressing")
            made = Path(scratch, FILE_NAME)
            is_test = python.is_test_copy
            makensis.pack(nsis, folder, made, __version__, is_test_build=is_test, signer=signer)
            if signer:
                signing.sign(signer, made)
            publish(made, out / FILE_NAME)
    except OSError as error:
        raise BuildError(f"{error}; check the folder and the free space") from None
    say(_provenance(python))
    return out / FILE_NAME
