"""hold.py PROMPT COMMAND...: runs an xlbond command, and keeps its window open to be read.

`cmd /k` would do, but offices often forbid the command prompt.
"""

import sys
from contextlib import suppress

from xlbond.cli import main

prompt = sys.argv.pop(1)
try:
    main()
finally:
    with suppress(EOFError, KeyboardInterrupt):
        input(f"\n{prompt}")
