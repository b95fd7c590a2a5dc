"""The working behind a figure, written down by the code that computes it."""

from datetime import date
from enum import Enum
from typing import NamedTuple

from xlbond.calc import status
from xlbond.locale import NOTHING, Message, Text, say

_MOST_DOUBTS = 3  # a yield may have one for each coupon
PASSED_OVER = say("passed over")


class Interpretation(Enum):
    """Choices made where the issue documents are silent. The manual lists them from here."""

    RESET_ROUNDING = say(
        "The new rate is rounded half up to `rate_decimals` decimals of a per cent (two by "
        "default), and nothing is rounded before that."
    )
    NOMINAL_YIELD = say(
        "An effective OFZ yield y becomes the nominal yield 2 × (√(1 + y) − 1). The line through "
        "the two bonds gives the 5-year yield, even when both are shorter or both longer."
    )
    OFZ_CHOICE = say(
        "An OFZ has a fixed coupon if its code is SU25… or SU26…. Its term runs from the setting "
        "date in 365-day years, and may equal either limit. Trading is ranked by roubles."
    )
    M_IS_T = say(
        "Сбербанк's document adds a margin m to R and defines only t. They are taken as one."
    )
    DEFERRED_COUPON = say("A coupon deferred by a payment freeze is paid on the write-down date.")
    LAST_COUPON = say(
        "When maturity or a call cuts a payment freeze short, the last coupon is paid on the "
        "nominal left, since it falls on the write-down date and not before it."
    )
    OWED = say(
        "Instruments share a write-down by their nominals, since the documents set the amount "
        "against the nominal. The interest on the part written down ends on top of that."
    )
    PENDING = say(
        "While a write-down is not set, НКД and the nominal are calculated as usual until the "
        "last day on which it could come after event A. Every payment from the event on is unknown."
    )
    NEXT_DAY = say(
        "A notice due by the next day is dated by the calendar, even on a day off. One due a day "
        "before the write-down is dated the working day before."
    )
    RESET_DISCLOSURE = say(
        "Сбербанк's document discloses the new rate 5 working days before the date that sets it, "
        "which cannot be done. It is read as 5 working days before the new period: the setting "
        "date."
    )
    PETITION = say(
        "ДОМ.РФ's document dates no petition for consent, but gives the Bank of Russia a month to "
        "answer. So the petition is due that long before the decision on a call."
    )
    ANNOUNCED_NKD = say(
        "In a period that has an announced coupon and no rate, НКД is that coupon × elapsed "
        "days / period days."
    )
    OPERATING_DAYS = say(
        "Operating days are the days with a reading and all working days between them. A missing "
        "reading that could change the answer makes it unknown."
    )
    ANNOUNCED_NOMINAL = say(
        "An announced coupon is for the nominal at the start of the first period that has it, and "
        "shrinks with any later write-down. One that the bond's rate gives on the nominal left "
        "stands."
    )
    CAPITAL = say(
        "In its last five years a Tier 2 bond counts as its nominal × C / 20, where C is the full "
        "quarters left, counted back from maturity. This is the Bank of Russia's older wording; "
        "the current text was not seen. A perpetual counts in full."
    )


class Step(NamedTuple):
    """A row of the working."""

    what: Text
    value: Text | float | date
    detail: Text = NOTHING


class Working(list[Step]):
    """The steps behind one figure, in the order in which they were taken."""

    def __init__(self) -> None:
        self.doubts: list[status.Doubt] = []

    def add(self, what: Text, value: Text | float | date, detail: Text = NOTHING) -> None:
        """Adds a step."""
        self.append(Step(what, value, detail))

    def formula(self, text: Text) -> None:
        """Adds the formula that the other steps follow."""
        self.add(say("formula"), NOTHING, text)

    def rely_on(self, interpretation: Interpretation) -> None:
        """Notes, once, that the figure rests on our reading of an issue document."""
        self._once(say("Reading"), NOTHING, interpretation.value)

    def _once(self, what: Text, value: Text, detail: Text) -> None:
        if (step := Step(what, value, detail)) not in self:
            self.append(step)

    def warn(self, warning: Message) -> None:
        """Adds a warning, once."""
        self._once(status.WARNING, NOTHING, warning)

    def doubt(self, *doubts: status.Doubt) -> None:
        """Notes why the figure is not simply known."""
        self.doubts += doubts

    def add_status(self) -> None:
        """Adds the status of a figure that is in doubt, with its cause, and any lesser doubts."""
        doubts = status.weakest_first(self.doubts)
        self.add(say("status"), *doubts[0])
        for doubt in doubts[1:_MOST_DOUBTS]:
            self.add(say("also"), *doubt)
