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


def _submenu(groups: Iterable[Mapping[str, Action | Submenu]], language: str) -> str:
    items: list[str] = []  # Calc sorts them by name
    for group in groups:
        if items:
            items.append(_node(f"item{len(items):02}", URL="private:separator"))
        for name, entry in group.items():
            own = {"Title": entry.label.words(language), "Context": SPREADSHEET}
            inner = [_submenu([entry.actions], language)] if isinstance(entry, Submenu) else []
            link = {} if inner else {"URL": f"service:{MENU}?{name}"}
            items.append(_node(f"item{len(items):02}", *inner, **link, **own))
    return _inside("Submenu", *items)


def menu(language: str) -> str:
    top = _node(MENU, _submenu(GROUPS.values(), language), Title="xlbond", Context=SPREADSHEET)
    return _file("Addons", _inside("AddonUI", _inside("OfficeMenuBar", top)))
