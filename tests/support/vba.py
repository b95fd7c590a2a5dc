"""The built add-in's own VBA, run in pyOpenVBA's interpreter."""

import re

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.formula._calc.cells import UnsupportedFormulaError
from pyopenvba.interpreter._objects import VBAObject, member, method
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBAErrorValue, VBAInt, error

from tests.support import com

# What the interpreter lacks: the DLL, the environment and files. The config is one setting.
_PLATFORM = """
Public Function XLPy() As Object
    Set XLPy = Harness.Start(XLPyCommand())
End Function
Public Sub KillPy()
    Harness.Kill
End Sub
Public Function GetConfigFilePath() As String
    GetConfigFilePath = "the user's file"
End Function
Public Function GetConfigFromFile(sFile As String, sName As String, sValue As String) As Boolean
    sValue = Harness.Setting(sFile, sName)
    GetConfigFromFile = sValue <> ""
End Function
Public Function ExpandEnvironmentStrings(ByVal s As String)
    ExpandEnvironmentStrings = s
End Function
"""


def to_vba(value):
    if isinstance(value, list | tuple):
        if value and isinstance(value[0], list | tuple):
            items = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
            return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
        return VBAArray([(0, len(value) - 1)], items=list(map(to_vba, value)))
    if type(value) is int:
        return VBAInt(value, "Long")
    return EMPTY if value is None else value


def to_com(value):
    """A VBA value as pywin32 hands it to Python."""
    if isinstance(value, VBAArray):
        items = tuple(map(to_com, value.items))
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        return items if value.dimensions == 1 else tuple(items[n::height] for n in range(height))
    if isinstance(value, VBAErrorValue):
        return com.ERROR_BASE + value.number
    if value is MISSING:
        return com.MISSING
    return None if value is EMPTY else int(value) if isinstance(value, VBAInt) else value


class Harness(VBAObject):
    """Stands for the DLL and for the COM server behind it."""

    def __init__(self, python):
        self.python = python
        self.interpreter = r"C:\Users\Иван Петров\xlbond\.venv\Scripts\pythonw.exe"
        self.commands, self.calls, self.kills, self.deaths, self.files = [], 0, 0, 0, set()

    @method
    def Start(self, command):
        self.commands.append(command)
        return self

    @method
    def Kill(self):
        self.kills += 1

    @method
    def Setting(self, file, name):
        self.files.add(file)
        return self.interpreter if name == "INTERPRETER_WIN" else ""

    @method
    def CallUDF(self, module, function, values):
        self.calls += 1
        if self.deaths:
            self.deaths -= 1
            raise error(462)  # the remote server is unavailable
        return to_vba(self.python.submit(com.call_udf, module, function, to_com(values)).result())


class Excel:
    def __init__(self, addin, python, monkeypatch):
        self.app = ExcelApplication()
        self.own = self.app.add_workbook()
        self.book = self.app.add_workbook()
        self.harness = Harness(python)
        self.date1904, self.links, self.relinked = False, EMPTY, []
        self._add_members(monkeypatch)
        host = self.app.interpreter.host
        found, own = host.global_object, {"harness": self.harness, "thisworkbook": self.own}
        monkeypatch.setattr(host, "global_object", lambda name: own.get(name) or found(name))
        with ExcelFile(addin) as file:
            modules = file.vba_modules()
        for name, source in modules.items():
            if name.startswith("Xlbond"):
                self.app.add_module(re.sub(r"(?m)^Attribute .*\n", "", source), name=name)
        self.app.add_module(_PLATFORM, name="Platform")

    def _add_members(self, monkeypatch):
        excel = self

        class Book(VBAObject):
            @member
            def Date1904(self):
                return excel.date1904

            @method
            def LinkSources(self, kind):
                return to_vba(excel.links)

            @method
            def ChangeLink(self, old, new, kind):
                excel.relinked.append((old, new))

        class Application(VBAObject):
            @member
            def Caller(self):
                return self.vba_get("ActiveCell")

        class Cells(VBAObject):
            @member
            def Value2(self):
                try:
                    return self.Value2()
                except UnsupportedFormulaError:  # it cannot call VBA from a cell
                    return VBAErrorValue(2029)

        cells = self.app.application.vba_get("ActiveCell")
        for target, extra in (
            (self.book, Book),
            (self.app.application, Application),
            (cells, Cells),
        ):
            for name, spec in extra._vba_members.items():
                monkeypatch.setitem(type(target)._vba_members, name, spec)

    def run(self, name, *arguments):
        return to_com(self.app.interpreter.run(name, list(map(to_vba, arguments))))

    def macro(self, body):
        """The value that some lines of VBA leave in `result`."""
        name = f"Macro{abs(hash(body))}"
        self.app.add_module(f"Function {name}()\nDim result\n{body}\n{name} = result\nEnd Function")
        return self.run(name)
