"""What python-calamine leaves out of a sheet, and so is taken from the file before it runs."""

from dataclasses import dataclass, field

from xlbond.reading.files.grid import is_per_cent_format
from xlbond.reading.files.sheet import Span

# How the binary formats store an error.
ERROR_CODES = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}
_PER_CENT_FORMATS = {9: "0%", 10: "0.00%"}  # built in


@dataclass
class Markup:
    """Cells are given as a row and a column. The size reaches at least to the last filled cell."""

    height: int = 0
    width: int = 0
    spans: list[Span] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    per_cents: list[tuple[int, int]] = field(default_factory=list)
    errors: dict[tuple[int, int], str] = field(default_factory=dict)

    def add_cell(self, row: int, column: int, is_per_cent: bool) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        if is_per_cent:
            self.per_cents.append((row, column))


def per_cent_styles(styles: list[int], own_formats: dict[int, str]) -> set[int]:
    """Returns which styles show a per cent. Each is given as the number of its format."""
    codes = _PER_CENT_FORMATS | own_formats
    return {style for style, code in enumerate(styles) if is_per_cent_format(codes.get(code, ""))}
