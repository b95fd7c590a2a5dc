"""The one exception that xlbond raises."""

VALUE = "#VALUE!"
NUM = "#NUM!"
NA = "#N/A"
NAME = "#NAME?"
FAILURE = "#NULL!"  # no input gives it, so it tells a failure of the program from a mistake


class BondError(Exception):
    """A figure cannot be given. `code` is the spreadsheet error that stands for it."""

    def __init__(self, code: str, cause: str, place: str = "") -> None:
        super().__init__(code, cause, place)
        self.code = code
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause

    def at(self, place: str) -> "BondError":
        """The same error, seen from an enclosing place such as a row or an argument."""
        return BondError(self.code, self.cause, f"{place}, {self.place}" if self.place else place)


def invalid(cause: str, place: str = "") -> BondError:
    """Something is missing, unreadable or contradictory."""
    return BondError(VALUE, cause, place)


def out_of_range(cause: str, place: str = "") -> BondError:
    """Something lies outside the bond's life or passes a limit."""
    return BondError(NUM, cause, place)


def unknown(cause: str, place: str = "") -> BondError:
    """Something is not known yet."""
    return BondError(NA, cause, place)
