"""The extension's settings: its menu, and its job on opening and saving."""

from collections.abc import Iterable, Mapping
from xml.sax.saxutils import escape

from xlbond.hosts.actions import GROUPS, Action, Submenu
from xlbond.hosts.libreoffice.names import BINDER, MENU, SPREADSHEET

_EVENTS = ("OnLoadFinished", "OnSave", "OnSaveAs", "OnCopyTo")


def _node(name: str, *children: str, op: str = "replace", **settings: str) -> str:
    own = "".join(
        f'<prop oor:name="{key}"><value>{escape(value)}</value></prop>'
        for key, value in settings.items()
    )
    return f'<node oor:name="{name}" oor:op="{op}">{own}{"".join(children)}</node>'


def _file(name: str, *nodes: str) -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<oor:component-data '
        f'xmlns:oor="http://openoffice.org/2001/registry" oor:name="{name}" '
        f'oor:package="org.openoffice.Office">{"".join(nodes)}</oor:component-data>'
    )


def _inside(name: str, *children: str) -> str:
    return f'<node oor:name="{name}">{"".join(children)}</node>'


def jobs() -> str:
    events = (_node(event, _inside("JobList", _node(BINDER)), op="fuse") for event in _EVENTS)
    job = _node(BINDER, Service=BINDER, Context=SPREADSHEET)
    return _file("Jobs", _inside("Jobs", job), _inside("Events", *events))


def _entry(name: str, entry: Action | Submenu, language: str) -> tuple[list[str], dict[str, str]]:
    """Returns the children and the settings of a menu's entry."""
    settings = {"Title": entry.label.words(language), "Context": SPREADSHEET}
    if isinstance(entry, Submenu):
        return [_submenu([entry.actions], language)], settings
    return [], {"URL": f"service:{MENU}?{name}", **settings}


def _submenu(groups: Iterable[Mapping[str, Action | Submenu]], language: str) -> str:
    entries: list[tuple[list[str], dict[str, str]]] = []
    for group in groups:
        if entries:
            entries.append(([], {"URL": "private:separator"}))
        entries += [_entry(*each, language) for each in group.items()]
    # Calc sorts them by name.
    items = (_node(f"item{n:02}", *inner, **own) for n, (inner, own) in enumerate(entries))
    return _inside("Submenu", *items)


def menu(language: str) -> str:
    top = _node(MENU, _submenu(GROUPS.values(), language), Title="xlbond", Context=SPREADSHEET)
    return _file("Addons", _inside("AddonUI", _inside("OfficeMenuBar", top)))
