"""Builds xlbond.oxt from the declarations and the installed packages."""

import json
from collections.abc import Iterator
from importlib.metadata import distribution, requires
from pathlib import Path

import xlbond
from xlbond.functions.declaration import FUNCTIONS
from xlbond.hosts.actions import job
from xlbond.hosts.libreoffice import configuration
from xlbond.hosts.libreoffice.names import BINDER, EXTENSION, MENU, METHODS, SERVICE
from xlbond.locale import system_language
from xlbond.xlsx.package import pack

FILE_NAME = "xlbond.oxt"

# All that the functions import outside the standard library. Each is pure Python.
_DEPENDENCIES = ("holidays", "python-dateutil", "platformdirs")

_ENTRY = f"""\
import unohelper
from com.sun.star.lang import XServiceName
from com.sun.star.sheet import XAddIn
from com.sun.star.task import XJob, XJobExecutor
from org.xlbond import XFunctions

from xlbond.hosts.libreoffice.binding import Binder
from xlbond.hosts.libreoffice.component import AddIn
from xlbond.hosts.libreoffice.menu import Menu


class Functions(AddIn, unohelper.Base, XFunctions, XAddIn, XServiceName):
    pass


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(
    Functions, "{SERVICE}", ("com.sun.star.sheet.AddIn", "{SERVICE}")
)
for name, own, interface in (("{BINDER}", Binder, XJob), ("{MENU}", Menu, XJobExecutor)):
    made = type(own.__name__, (own, unohelper.Base, interface), {{}})
    g_ImplementationHelper.addImplementation(made, name, (name,))
"""

_MANIFEST = """\
<?xml version="1.0" encoding="UTF-8"?>
<manifest:manifest xmlns:manifest="http://openoffice.org/2001/manifest">
 <manifest:file-entry manifest:full-path="XFunctions.idl"
  manifest:media-type="application/vnd.sun.star.uno-typelibrary;type=RDB"/>
 <manifest:file-entry manifest:full-path="xlbond_addin.py"
  manifest:media-type="application/vnd.sun.star.uno-component;type=Python"/>
 <manifest:file-entry manifest:full-path="Addons.xcu"
  manifest:media-type="application/vnd.sun.star.configuration-data"/>
 <manifest:file-entry manifest:full-path="Jobs.xcu"
  manifest:media-type="application/vnd.sun.star.configuration-data"/>
</manifest:manifest>
"""

_DESCRIPTION = f"""\
<?xml version="1.0" encoding="UTF-8"?>
<description xmlns="http://openoffice.org/extensions/description/2006">
 <identifier value="{EXTENSION}"/>
 <version value="{xlbond.__version__}"/>
 <display-name><name lang="en">xlbond</name></display-name>
</description>
"""


def _interface() -> str:
    methods = "".join(
        f"  sequence< sequence< any > > {METHODS[name]}([in] com::sun::star::beans::XPropertySet "
        "document"
        + "".join(f", [in] any value{n}" for n in range(len(function.arguments)))
        + ");\n"
        for name, function in sorted(FUNCTIONS.items())
    )
    methods += (
        "  sequence< sequence< any > > readRange([in] com::sun::star::table::XCellRange cells);\n"
        "  sequence< sequence< any > > markNested([in] any value);\n"
    )
    return f"module org {{ module xlbond {{\n interface XFunctions {{\n{methods} }};\n}}; }};\n"


def _python_path() -> Iterator[tuple[str, Path]]:
    root = Path(xlbond.__file__).parent
    for path in sorted(root.rglob("*")):
        yield path.relative_to(root.parent).as_posix(), path
    # python-dateutil imports six up to version 2.9.
    six = {"six" for each in requires("python-dateutil") or () if each.startswith("six")}
    for name in (*_DEPENDENCIES, *six):
        for file in distribution(name).files or ():
            if ".." not in file.parts and not ("locale" in file.parts and file.stem != "RU"):
                yield file.as_posix(), Path(file.locate())


def build() -> bytes:
    texts = {
        "META-INF/manifest.xml": _MANIFEST,
        "description.xml": _DESCRIPTION,
        "XFunctions.idl": _interface(),
        "xlbond_addin.py": _ENTRY,
        "Addons.xcu": configuration.menu(system_language()),
        "Jobs.xcu": configuration.jobs(),
        f"pythonpath/xlbond/{job.INSTALLED}": json.dumps(job.this_installation()),
    }
    parts = {name: text.encode() for name, text in texts.items()}
    for name, path in _python_path():
        if path.is_file() and "__pycache__" not in path.parts:
            parts[f"pythonpath/{name}"] = path.read_bytes()
    return pack(parts)
