"""Rewrites the committed templates: python -m xlbond.templates workbooks"""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from xlbond.saving import save
from xlbond.templates import KINDS, example_workbook

with TemporaryDirectory() as empty:
    os.environ["XLBOND_HOME"] = empty  # so that this machine's stored rates stay out of them
    for kind in KINDS:
        save(Path(sys.argv[1], f"{kind}.xlsx"), example_workbook(kind), overwrite=True)
