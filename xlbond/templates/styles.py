"""A template's colours, number formats and cell styles."""

from typing import Any

from xlbond.locale import say

NAVY, BLUE, AMBER, RED, GREY = "#1F3864", "#8FB0D6", "#F2C078", "#B3261E", "#666666"
RUST = "#C8701E"

MONEY, WHOLE, RATE, DATE, PRICE = "#,##0.00", "#,##0", "0.00##%", "dd.mm.yyyy", "0.00##"
YIELD, TEXT, GENERAL = "0.00%", "@", "General"
RUN_ON = "text that runs on"  # in a table, over the empty cells beside it, where TEXT would wrap
WORKING_WIDTHS = (40, 20, 93)  # as much as a landscape page holds

TYPE_SIZE = 11  # no text is smaller, since the smallest limits how far a page may be scaled

LINE = {"bottom": 1, "bottom_color": "#D9D9D9"}
ASSUMED = {"italic": True, "font_color": "#9C5700"}
PROJECTED = {**ASSUMED, "bg_color": "#FFF6E5", **LINE}
CAUTION = {"font_color": "#7A4300", "bg_color": "#FFE2A8"}
DOUBTFUL = {**CAUTION, "italic": True, **LINE}
TOTAL = {"bg_color": "#DCE6F4", **LINE}  # not bold, which would need wider columns
_EDGE = {"border": 1, "border_color": "#D9D9D9"}
INPUT = {"bg_color": "#FFF9DB", **_EDGE}
STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 16, "font_color": NAVY},
    "section": {
        "bold": True,
        "font_size": 12,
        "font_color": NAVY,
        "bottom": 1,
        "bottom_color": NAVY,
    },
    "note": {"font_color": GREY},
    "assumption": ASSUMED,
    "lined": LINE,
    "hint": {"font_color": GREY, "text_wrap": True, "align": "left", "indent": 1},
    "head": {
        "bold": True,
        "font_color": "white",
        "bg_color": NAVY,
        "text_wrap": True,
        "align": "center",
    },
    "input": {"font_color": "#0000FF", **INPUT},
    "spare": {"font_color": "#0000FF"},
    "example": {"font_color": "#0000FF", "bg_color": "#FCE4D6", "italic": True, **_EDGE},
    "evidence": {"font_color": GREY, "text_wrap": True, **LINE},
    "result": {"bg_color": "#EEF2F8", "align": "right", **_EDGE},
    "answer": {"bg_color": "#DCE6F4", "bold": True, "font_size": 14, "align": "right", **_EDGE},
    "status": {"text_wrap": True, "font_color": "#1E6B34", "bg_color": "#EAF5EC"},
}

AMBER_MEANS = say("Amber: assumed, projected or in default. See the status.")
LEGEND = say("Yellow cells: input. Orange cells: illustrative, replace them.")
