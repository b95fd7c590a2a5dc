"""The codes of bonds that a list or a workbook mentions anywhere."""

import re
from itertools import chain
from pathlib import Path

from xlbond.locale import LANGUAGES, say
from xlbond.reading import files
from xlbond.reading.files.formats import Format, format_of
from xlbond.reading.files.workbook import every_text
from xlbond.reading.holdings.securities import texts_of
from xlbond.reading.terms.identity import code_in, is_figi

_IN_A_FORMULA = re.compile(r'"([^"]{9,30})"|issue *= *([\w-]{9,30})')
# This sheet of a portfolio names the shares and the sold bonds that its report had.
AS_READ = say("As read")


def codes_in(data: bytes) -> list[str]:
    skipped = [AS_READ.words(language) for language in LANGUAGES]
    if format_of(data) is Format.XLSX:
        texts = every_text(data, skipped)
    else:
        sheets = (s for s in files.read_sheets(data) if s.name not in skipped)
        texts = [cell for sheet in sheets for row in sheet.rows for cell in texts_of(row)]
    named = [name for text in texts if "=" in text for name in chain(*_IN_A_FORMULA.findall(text))]
    codes = filter(None, map(code_in, (*texts, *named)))
    return [code for code in dict.fromkeys(codes) if not is_figi(code)]


def calls_xlbond(path: Path) -> bool:
    """Tells whether a file is a workbook with BOND_ formulas, which may name any of its bonds."""
    data = files.read_bytes(path)
    texts = every_text(data) if format_of(data) is Format.XLSX else []
    return any(text.startswith("=") and "BOND_" in text.upper() for text in texts)
