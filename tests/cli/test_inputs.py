"""Files in the shapes that people really keep, from ../shared/inputs, with their right values."""

import pytest

from tests.support import SOVCOMBANK

MARCH = "01.03.2026 31.03.2026 --format csv"


@pytest.mark.parametrize(
    ("file", "command", "status", "expected"),
    [
        ("lists/quantity", f"cashflows FILE {MARCH}", 0, ",72250.00,known"),
        ("lists/current-coupon", "cashflows FILE 01.08.2026 31.08.2026", 0, " 66300.00  known"),
        ("lists/position-in-roubles", f"cashflows FILE {MARCH}", 1, "the nominal or the value"),
        ("lists/price", "settlement FILE 25.02.2026", 0, "953.90"),
        ("lists/two-bonds-in-a-row", "nkd FILE 28.02.2026", 1, "different bonds"),
        *(
            (f"lists/{name}", "nkd FILE 25.02.2026 --format json", 0, "[[3.9]]")
            for name in ("broker", "exchange-code", "note-first", "total-row")
        ),
        ("lists/no-headings", "nkd FILE 28.02.2026 --format json", 0, "[[5.34], [1.41]]"),
        ("terms/coupon-in-per-cent", "coupon FILE 1", 0, "62.33"),
        ("terms/amortization-in-per-cent", "coupon FILE 2", 0, "44.88"),
        ("terms/small-rate", "coupon FILE 1", 0, "0.50"),
        ("terms/unit-in-next-cell", "coupon FILE 1", 0, "59.84"),
        ("terms/unread-column", "nkd FILE 28.02.2026", 0, "43.49"),
        ("terms/price-in-roubles", "yield FILE 02.03.2026", 1, "with its unit"),
        ("terms/price-in-roubles", "yield FILE 02.03.2026 99,85", 0, "0.1238"),
        ("rates/ruonia-own-heading", f"coupon {SOVCOMBANK} 1 --rates FILE", 1, "is of RUONIA"),
        ("rates/two-true-rows", f"coupon {SOVCOMBANK} 16 --rates FILE", 0, "14.79"),
        ("rates/ruonia-index", "update --from FILE --index ruonia", 1, "level of the RUONIA index"),
        ("rates/curve-archive", "gcurve FILE 5 15.10.2026", 0, "0.147"),
    ],
)
def test_the_right_value(cli, market, file, command, status, expected):
    path = market.parent / "inputs" / f"{file}.csv"
    found, output, errors = cli(*(path if word == "FILE" else word for word in command.split()))
    assert found == status, errors
    assert expected in (errors if status else output)
