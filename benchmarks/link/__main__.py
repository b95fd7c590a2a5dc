"""python -m benchmarks.link: only the table of the link to Excel."""

from benchmarks.link import main

main()
