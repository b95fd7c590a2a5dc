"""What may stand in a cell or a dialog names no command, and a flag only in brackets."""

import re

from tools import translate

# Only a command can bring these about: no button asks for a series, or imports a saved reply.
OF_COMMANDS = ("no service gives price levels", "the reply gives no ISIN")


def test_no_message_of_the_market_or_of_the_check_names_a_command():
    places = ("market/", "hosts/health.py")
    texts = [str(each.text) for _, each in translate.calls() if each.place.startswith(places)]
    assert len(texts) > 150
    for text in texts:
        if not text.startswith(OF_COMMANDS):
            assert not re.search(r"`xlbond|--\w", re.sub(r"\([^()]*--\w[^()]*\)", "", text)), text
