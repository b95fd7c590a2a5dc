from benchmarks.inference import floaters, imported, predicts_the_last, read_cases


def test_the_hidden_last_coupon_is_predicted(market):
    cases = floaters(market, "key_rate")
    assert len(cases) == 175
    assert sum(map(predicts_the_last, cases)) >= 0.92 * len(cases)


def test_fixed_ladders_are_not_taken_for_floaters(market):
    cases = [case for case in read_cases(market / "cases.jsonl") if case["kind"] == "fixed"]
    ladders = [case for case in cases if sum(row[0] == "rate" for row in case["terms"]) > 2][-25:]
    assert [imported(case, case["coupons"]).index for case in ladders] == [None] * 25
