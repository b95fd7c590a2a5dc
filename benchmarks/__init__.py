"""Measurements. Run: python run.py benchmark"""


def verdict(target: str, *is_met: bool) -> str:
    return target if all(is_met) else f"{target}, missed"
