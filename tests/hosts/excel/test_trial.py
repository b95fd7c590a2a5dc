"""`doctor --excel`. Excel is absent, so the headless engine answers for it."""

from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from tests.support import books
from xlbond.hosts.excel import trial
from xlbond.hosts.recalc.engine import recalculate
from xlbond.templates import example_workbook


class Cell:
    @property
    def api(self):
        value = books.load(recalculate(books.make({"A1": self.formula})).workbook).active["A1"]
        return SimpleNamespace(Value2=float(value.value))


def findings(monkeypatch, calculate):
    def open_(path):
        if path.endswith(".xlsx"):
            value = books.named(books.load(calculate(Path(path).read_bytes())), "Accrued").value
            cell = SimpleNamespace(api=SimpleNamespace(Value2=value, Text="#NAME?"))
            return SimpleNamespace(names={"Accrued": SimpleNamespace(refers_to_range=cell)})
        return None

    app = MagicMock()
    app.books.open, app.books.add().sheets[0].range = open_, lambda _: Cell()
    monkeypatch.setattr("xlwings.App", lambda visible: nullcontext(app))
    return list(trial.check_in_excel(MagicMock(), example_workbook(trial.TEMPLATE)))


def test_every_sample_and_the_template_hold(monkeypatch):
    found = findings(monkeypatch, lambda data: recalculate(data).workbook)
    assert [finding.cure for finding in found] == [""] * (len(trial.SAMPLES) + 1)


def test_a_template_cannot_pass_on_its_saved_figure(monkeypatch):
    assert "expected 3.9" in str(findings(monkeypatch, lambda data: data)[-1].cure)


@pytest.mark.parametrize(
    ("details", "reason"), [(None, "Rejected."), ((0, "Excel", "It is busy.", "", 0, 1), "busy")]
)
def test_a_com_error_is_put_into_words(monkeypatch, details, reason):
    failure = Exception(-2147418111, "Rejected.", details, None)
    monkeypatch.setattr("xlwings.App", MagicMock(side_effect=failure))
    (found,) = trial.check_in_excel(MagicMock(), books.make({}))
    assert reason in str(found.detail)
    assert "2147418111" not in str(found.detail)
