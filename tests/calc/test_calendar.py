from datetime import date

import pytest

from tests.support import DOMRF, NUM, SBER, day, days, fails, read_csv, records
from xlbond.functions import BOND_SCHEDULE, BOND_WORKDAY


@pytest.mark.parametrize(
    ("due", "shift", "expected"),
    [
        ("31.12.2021", 0, "10.01.2022"),
        ("03.01.2026", 0, "12.01.2026"),
        ("08.03.2024", 0, "11.03.2024"),
        ("01.11.2025", 0, "01.11.2025"),
        ("19.02.2021", 1, "20.02.2021"),
        ("11.03.2031", -1, "07.03.2031"),  # 8 March is a Saturday, and frees Monday
        ("01.01.2028", 0, "10.01.2028"),  # January's weekends free no other day
        ("04.11.2028", 0, "07.11.2028"),
    ],
)
def test_working_days(due, shift, expected):
    assert BOND_WORKDAY(due, shift) == day(expected)


def test_every_day_matches_the_production_calendar(market):
    kinds = dict(read_csv(market / "calendar.csv"))
    every = days(date(2013, 1, 1), (date(2028, 1, 1) - date(2013, 1, 1)).days)
    for when, rolled in zip(every, BOND_WORKDAY(every)[0], strict=True):
        usual = "working" if when.weekday() < 5 else "weekend"
        assert (rolled == when) == (kinds.get(str(when), usual) in ("working", "presidential")), (
            when
        )


def test_a_schedule_marks_years_with_no_decree():
    last = records(BOND_SCHEDULE(SBER))[-1]
    assert (last["end"], last["record_date"]) == (day("11.03.2031"), day("07.03.2031"))
    assert "provisional" in last["status"]
    assert records(BOND_SCHEDULE(DOMRF))[0]["status"] == "known"


def test_the_calendar_has_an_end():
    with fails(NUM, "2199"):
        BOND_WORKDAY("30.12.2199", 10)
