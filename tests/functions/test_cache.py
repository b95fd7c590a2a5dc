from tests.support import FIXED, NA, SOVCOMBANK, VALUE, fails
from xlbond.functions import BOND_COUPON, BOND_FIXING, BOND_NKD, bonds, cache


def test_a_changed_cell_is_seen():
    sheet = [row.split("=") for row in FIXED.split("; ")]
    assert {BOND_COUPON(sheet, 1) for _ in range(4)} == {62.33}
    sheet[0][1] = 1
    assert {BOND_COUPON(sheet, 1) for _ in range(4)} == {0.06}
    sheet[0][1] = True  # equal to 1 as a key
    with fails(VALUE, "not a number"):
        BOND_COUPON(sheet, 1)
    rates = [["09.11.2026", 13]]
    assert BOND_FIXING("key_rate", "09.11.2026", rates) == 0.13
    rates[0][1] = 12
    assert BOND_FIXING("key_rate", "09.11.2026", rates) == 0.12


def test_a_changed_store_is_seen(cli, tmp_path):
    with fails(NA):
        BOND_NKD(SOVCOMBANK, "16.11.2026")
    for rate, expected in (("14", 0.88), ("10", 0.77)):
        (path := tmp_path / "rates.csv").write_text(f"date,key_rate\n09.11.2026,{rate}\n")
        assert cli("update", "--from", path, "--force")[0] == 0
        assert BOND_NKD(SOVCOMBANK, "16.11.2026") == expected


def test_a_changed_imported_issue_is_seen(home):
    (home / "issues").mkdir()
    for nominal, expected in (("1000", 62.33), ("100", 6.23)):
        text = FIXED.replace("1000", nominal).replace("; ", "\n").replace("=", ";")
        (home / "issues" / "RU000A000001.csv").write_text(text)
        assert BOND_COUPON("RU000A000001", 1) == expected


def test_the_cache_is_bounded():
    for number in range(cache.MAX_ENTRIES + 50):
        BOND_COUPON(f"{FIXED}; name={number}", 1)
    assert 0 < len(bonds.SOURCES) <= cache.MAX_ENTRIES
