"""A dialog whose controls stand one under another. It runs in LibreOffice's own Python."""

from collections.abc import Callable
from typing import Any

from xlbond.hosts.actions.requests import words
from xlbond.locale import say

_WIDTH, _MARGIN, _LINE, _BUTTON = 260, 6, 9, 50  # in quarters and eighths of a letter
_LETTERS = 62  # in a line
_OK, _CANCEL = 1, 2  # kinds of button, of which the first is also a dialog's result
_POSITION = 3  # PosSize.POS


class Dialog:
    def __init__(self, make: Callable[[str], Any], parent: Any, title: str) -> None:
        self._make, self._parent = make, parent
        self._model = make("awt.UnoControlDialogModel")
        self._model.Title, self._model.Width = title, _WIDTH
        self._bottom = _MARGIN

    def _place(self, kind: str, left: int, width: int, height: int, **settings: Any) -> Any:
        control = self._model.createInstance(f"com.sun.star.awt.UnoControl{kind}Model")
        control.PositionX, control.PositionY = left, self._bottom
        control.Width, control.Height = width, height
        for name, value in settings.items():
            setattr(control, name, value)
        self._model.insertByName(f"control{len(self._model.ElementNames)}", control)
        return control

    def _add(self, kind: str, height: int, gap: int, **settings: Any) -> Any:
        control = self._place(kind, _MARGIN, _WIDTH - 2 * _MARGIN, height, **settings)
        self._bottom += height + gap
        return control

    def labelled(self, kind: str, text: str, **settings: Any) -> Any:
        """Adds a FixedText or a RadioButton, as tall as its text needs."""
        lines = sum(1 + len(line) // _LETTERS for line in text.splitlines())
        return self._add(kind, _LINE * lines + 1, 2, Label=text, MultiLine=True, **settings)

    def field(self, caption: str, text: str) -> Any:
        self.labelled("FixedText", caption)
        return self._add("Edit", 14, _MARGIN, Text=text)

    def is_accepted(self) -> bool:
        """Shows the dialog until OK or Cancel is pressed. Its controls keep what was entered."""
        left = _WIDTH - 2 * (_BUTTON + _MARGIN)
        self._place("Button", left, _BUTTON, 14, Label="OK", PushButtonType=_OK, DefaultButton=True)
        left += _BUTTON + _MARGIN
        self._place("Button", left, _BUTTON, 14, Label=words(say("Cancel")), PushButtonType=_CANCEL)
        self._model.Height = self._bottom + 14 + _MARGIN
        window = self._make("awt.UnoControlDialog")
        window.setModel(self._model)
        window.createPeer(self._make("awt.Toolkit"), self._parent)
        own, around = window.PosSize, self._parent.PosSize
        left, top = (around.Width - own.Width) // 2, (around.Height - own.Height) // 3
        window.setPosSize(max(left, 0), max(top, 0), 0, 0, _POSITION)
        result = window.execute()
        window.dispose()
        return bool(result == _OK)
