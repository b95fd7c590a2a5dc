"""A new Russian Windows profile under Wine, whose user has a Cyrillic name with a space."""

import os
import shutil
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from tests.support import need

USER = "Иван Петров"
COMPILER = "x86_64-w64-mingw32-gcc"
TOOLS = ("wine", "wineserver", "localedef", "makensis", COMPILER)

# Rust's runtime, and so formualizer, imports this from a DLL that Wine 8 does not have.
_RANDOM = """
#include <windows.h>
#include <bcrypt.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PUCHAR buffer, SIZE_T size) {
    return BCryptGenRandom(NULL, buffer, (ULONG)size, BCRYPT_USE_SYSTEM_PREFERRED_RNG) == 0;
}
"""
_DESKTOP = """
#include <windows.h>
int main(void) { GetDesktopWindow(); Sleep(INFINITE); }
"""


def missing_tools():
    return [tool for tool in TOOLS if not shutil.which(tool)]


class Wine:
    def __enter__(self):
        absent = ", ".join(missing_tools())
        need(not absent, f"the tests under Wine need programs that are not installed: {absent}")
        self.folder = Path(tempfile.mkdtemp(prefix="xlbond-wine-"))
        self.drive = self.folder / "prefix" / "drive_c"
        self.profile = self.drive / "users" / USER
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(self.folder),
            "USER": USER,
            "WINEPREFIX": str(self.drive.parent),
            "WINEDEBUG": "-all",
            # Wine would download the first two. Its WMI aborts the Python that asks it anything.
            "WINEDLLOVERRIDES": "mscoree,mshtml,wbemprox,winedbg.exe=",
            "LOCPATH": str(self.folder),
            "LC_ALL": "ru_RU.UTF-8",  # Wine takes code pages 1251 and 866 from it
        }
        self._started = []
        try:
            self._boot()
        except BaseException:
            self.__exit__()
            raise
        return self

    def _boot(self):
        locale = self.folder / self.environment["LC_ALL"]
        subprocess.run(["localedef", "-i", "ru_RU", "-f", "UTF-8", locale], check=True)
        assert self.run("wineboot", "--init").returncode == 0
        # COM hangs on the services of the first boot, so let them end before keeping a server.
        self._server("--wait")
        self._server("--persistent=600")
        assert self.run("winecfg", "-v", "win10").returncode == 0
        shim = self.drive / "windows" / "system32" / "bcryptprimitives.dll"
        if not shim.exists():
            self.compile(_RANDOM, shim, "-shared", "-lbcrypt")
        # Whoever first needs a desktop would lend its pipes to Wine's explorer for good.
        self.start(self.compile(_DESKTOP, self.drive / "desktop.exe"))

    def __exit__(self, *_):
        with suppress(subprocess.SubprocessError):
            self._server("--kill")
            self._server("--wait")
        for process in self._started:
            process.kill()
            process.wait()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _server(self, option):
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        subprocess.run(["wineserver", option], env=self.environment, timeout=120, **quiet)

    def compile(self, source, target, *options):
        command = [COMPILER, "-x", "c", "-", "-s", "-o", target, *options]
        subprocess.run(command, input=source, text=True, check=True)
        return target

    def windows_path(self, path):
        path = Path(path).resolve()
        if path.is_relative_to(self.drive):
            return str(PureWindowsPath("C:/", path.relative_to(self.drive)))
        return str(PureWindowsPath("Z:", path))

    def _popen(self, command, env, cwd, output):
        words = [self.windows_path(w) if isinstance(w, Path) else w for w in command]
        return subprocess.Popen(
            ["wine", *words],
            env=self.environment | (env or {}),
            cwd=cwd or self.folder,
            stdin=subprocess.PIPE,  # Python for Windows does not start on /dev/null
            stdout=output,
            stderr=subprocess.STDOUT,
        )

    def start(self, *command, env=None, cwd=None):
        """Starts a program, which ends with the profile at the latest."""
        self._started.append(self._popen(command, env, cwd, subprocess.DEVNULL))
        return self._started[-1]

    def run(self, *command, env=None, cwd=None, timeout=300):
        """Runs a program to its end. A Path is passed as Windows spells it.

        Its output and errors come together in `stdout`, as text. They are read without waiting
        for the pipe to close, since Wine's services inherit it.
        """
        with self._popen(command, env, cwd, subprocess.PIPE) as process:
            process.stdin.close()
            pipe, output = process.stdout.fileno(), b""
            os.set_blocking(pipe, False)
            for _ in range(timeout * 20):
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.05)
                with suppress(BlockingIOError):
                    while chunk := os.read(pipe, 2**16):
                        output += chunk
                if process.returncode is not None:
                    text = output.decode(errors="replace").replace("\r\n", "\n")
                    return subprocess.CompletedProcess(command, process.returncode, text)
            process.kill()
            raise subprocess.TimeoutExpired(command, timeout, output)
