"""Which language a person at this machine reads. No cell's result may depend on it."""

import os
import sys

ENGLISH, RUSSIAN = LANGUAGES = ("en", "ru")

_WINDOWS_RUSSIAN = 0x19  # the primary language, in the low ten bits of a LANGID


def system_language() -> str:
    chosen = os.environ.get("XLBOND_LANG", "").strip().lower()[:2]
    if chosen in LANGUAGES:
        return chosen
    if sys.platform == "win32":
        import ctypes

        is_russian = ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF == _WINDOWS_RUSSIAN
    else:
        settings = map(os.environ.get, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
        is_russian = next(filter(None, settings), "").startswith(RUSSIAN)
    return RUSSIAN if is_russian else ENGLISH
