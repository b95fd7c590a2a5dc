import os
import platform
from tempfile import TemporaryDirectory

from benchmarks import journal, link, peer, portfolio, reports, scaling, speed

with TemporaryDirectory() as os.environ["XLBOND_HOME"]:
    print(f"Python {platform.python_version()}, QuantLib {peer.VERSION}, {platform.machine()}\n")
    speed.main()
    print()
    scaling.main()
    print()
    portfolio.main()
    print()
    journal.main()
    print()
    reports.main()
    print()
    link.main()
