"""Rewrites the committed templates: python -m xlbond.templates workbooks"""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from xlbond.hosts.template_kinds import KINDS
from xlbond.locale import ENGLISH, RUSSIAN
from xlbond.saving import save
from xlbond.templates import example_workbook

with TemporaryDirectory() as empty:
    os.environ["XLBOND_HOME"] = empty  # so that this machine's stored rates stay out of them
    for kind in KINDS:
        for language, folder in ((ENGLISH, ""), (RUSSIAN, RUSSIAN)):
            path = Path(sys.argv[1], folder, f"{kind}.xlsx")
            save(path, example_workbook(kind, language), overwrite=True)
