"""What the VBA says by itself, when Python cannot. It is in both languages at once."""

from xlbond.hosts.actions import HOST_FAILED, STILL_WORKING
from xlbond.locale import RUSSIAN, Message, say

_TEXTS = {
    "TextNoAnswer": say(
        "The link to Python failed. Restart Excel; if that does not help, install xlbond again."
    ),
    "TextStillWorking": STILL_WORKING,
    "TextHostFailed": HOST_FAILED,
    "TextNotRepaired": say(
        "The BOND_ formulas could not be joined to the add-in. Unprotect the sheet, enable "
        "editing, and open the workbook again."
    ),
}
_PER_LINE = 100  # characters; a line of VBA may hold 1,023

_SPELT = """\
Private Function Spelt(ByVal codes As String) As String
    Dim code As Variant
    For Each code In Split(codes)
        Spelt = Spelt & ChrW(CLng(code))
    Next code
End Function
"""


def _function(name: str, message: Message) -> str:
    text = f"{message.words(RUSSIAN)} / {message}"
    pieces = (text[start : start + _PER_LINE] for start in range(0, len(text), _PER_LINE))
    codes = (" ".join(str(ord(letter)) for letter in piece) for piece in pieces)
    body = "".join(f'    {name} = {name} & Spelt("{line}")\n' for line in codes)
    return f"' {message}\nPublic Function {name}() As String\n{body}End Function\n"


def module() -> str:
    """A code page may lack Cyrillic, so each text is written as the codes of its letters."""
    functions = (_function(name, text) for name, text in _TEXTS.items())
    return "\n".join(["Option Explicit\nOption Private Module\n", *functions, _SPELT])
