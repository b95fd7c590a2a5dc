"""The user's answers to questions about reports, kept in the data folder."""

import json
from collections.abc import Mapping
from pathlib import Path

from xlbond.market.home import data_path, read_entries
from xlbond.saving import save

ANSWERS = "answers.json"


def remembered() -> dict[str, str]:
    """Returns each answer by its key. A file that cannot be read only brings the questions back."""
    return {key: str(answer) for key, answer in read_entries(Path(data_path(ANSWERS))).items()}


def remember(answers: Mapping[str, str]) -> None:
    """Saves answers by their keys, for every later report with the same headings."""
    if answers:
        text = json.dumps(remembered() | dict(answers), indent=1)
        save(Path(data_path(ANSWERS)), text.encode(), overwrite=True)
