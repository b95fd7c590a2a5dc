"""What LibreOffice prints, read from its PDF."""

import re
import shutil
import subprocess
import tempfile
import zlib
from pathlib import Path
from typing import NamedTuple

from tests.support import need


class Printed(NamedTuple):
    sheet: str
    smallest_type: float  # in points
    lines: list[str]  # without the footer
    is_landscape: bool
    legend: str  # the middle of the footer


def _type_sizes(pdf):
    """Yields each page's least size of type, and whether it is wider than high.

    The sizes are those of the PDF's own commands, since poppler's tools round them.
    """
    page = rb"/Type/Page/.*?/MediaBox\[0 0 ([\d.]+) ([\d.]+)\].*?/Contents (\d+) 0 R"
    for width, height, number in re.findall(page, pdf, re.DOTALL):
        stream = re.search(rb"\n%b 0 obj\n.*?stream\n" % number, pdf, re.DOTALL)
        commands = zlib.decompressobj().decompress(pdf[stream.end() :])
        sizes = re.findall(rb"/F\d+ ([\d.]+) Tf", commands)
        yield min(map(float, sizes)), float(width) > float(height)


def pages_of(path):
    command = ["pdftotext", "-layout", path, "-"]
    texts = subprocess.run(command, check=True, capture_output=True, text=True).stdout.split("\f")
    pages = []
    for text, (size, is_landscape) in zip(texts[:-1], _type_sizes(path.read_bytes()), strict=True):
        *lines, footer = (line.strip() for line in text.splitlines() if line.strip())
        sheet, *rest = re.split(" {2,}", footer.removeprefix("xlbond: "))
        lines = [" ".join(line.split()) for line in lines]
        pages.append(Printed(sheet, size, lines, is_landscape, " ".join(rest[:-1])))
    return pages


def print_all(office, workbooks):
    """Returns the pages of each workbook, by its name. LibreOffice starts once."""
    need(shutil.which("pdftotext"), "pdftotext is not installed")
    folder = Path(tempfile.mkdtemp(dir=office.folder / "tmp"))
    for name, data in workbooks.items():
        (folder / f"{name}.xlsx").write_bytes(data)
    convert = ["--headless", "--convert-to", "pdf", "--outdir", folder, *folder.iterdir()]
    subprocess.run([office.folder / "bin" / "soffice", *convert], check=True, capture_output=True)
    return {name: pages_of(folder / f"{name}.pdf") for name in workbooks}
