"""LibreOffice in a real window on a virtual screen, driven by keys."""

import os
import shutil
import signal
import subprocess
import time
from contextlib import suppress

from tests.support import need
from xlbond.hosts.actions import GROUPS

_SETTINGS = {
    "/org.openoffice.Office.Common/Misc": {
        "ShowTipOfTheDay": "false",
        "FirstRun": "false",
        "UseSystemFileDialog": "false",
    },
    "/org.openoffice.Office.Common/Save/Document": {"WarnAlienFormat": "false"},
    "/org.openoffice.Setup/Product": {"ooSetupLastVersion": "99.9"},
}


def until(condition, seconds=90):
    stop = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < stop, "it never happened"
        time.sleep(0.2)
    return found


class Window:
    """It runs as the tests' own user, on a copy of the profile, so that it can start xlbond."""

    def __init__(self, office, folder, book):
        need(shutil.which("Xvfb") and shutil.which("xdotool"), "Xvfb or xdotool is not installed")
        self.profile, self.book = (
            shutil.copytree(office.folder / "profile", folder / "profile"),
            book,
        )
        items = "".join(
            f'<item oor:path="{path}"><prop oor:name="{name}" oor:op="fuse">'
            f"<value>{value}</value></prop></item>"
            for path, settings in _SETTINGS.items()
            for name, value in settings.items()
        )
        own = self.profile / "user" / "registrymodifications.xcu"
        own.write_text(
            f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>'
        )

    def __enter__(self):
        screen = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x800x24", "-nolisten", "tcp"]
        self.screen = subprocess.Popen(screen, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        self.env = os.environ | {
            "DISPLAY": f":{int(self.screen.stdout.readline())}",
            "SAL_USE_VCLPLUGIN": "gen",
            "PATH": "/usr/bin:/bin",
            "LANG": "C.UTF-8",
        }
        command = [
            "soffice",
            "--norestore",
            "--nologo",
            f"-env:UserInstallation={self.profile.as_uri()}",
            self.book,
        ]
        self.office = subprocess.Popen(
            command, env=self.env, start_new_session=True, stderr=subprocess.DEVNULL
        )
        return self

    def __exit__(self, *_):
        with suppress(ProcessLookupError):
            os.killpg(self.office.pid, signal.SIGKILL)
        self.office.wait()
        self.screen.terminate()
        self.screen.communicate()

    def _xdotool(self, *arguments):
        return subprocess.run(
            ["xdotool", *arguments], env=self.env, capture_output=True, text=True
        ).stdout

    def find(self, title):
        return self._xdotool("search", "--onlyvisible", "--name", title).split()

    def focus(self, title):
        """Waits for a window. There is no window manager to give it the keyboard."""
        window = until(lambda: self.find(title))[-1]
        time.sleep(1)
        self._xdotool("windowraise", window, "windowfocus", window)
        time.sleep(0.5)
        self.shoot()

    def shoot(self):
        """With XLBOND_TEST_SHOTS set to a folder, each step leaves a picture there."""
        if folder := os.environ.get("XLBOND_TEST_SHOTS"):
            subprocess.run(
                ["import", "-window", "root", f"{folder}/{time.time():.1f}.png"], env=self.env
            )

    def keys(self, *keys):
        self._xdotool("key", "--delay", "120", *keys)

    def type(self, text):
        self._xdotool("type", "--delay", "20", text)

    def enter(self, text):
        self.keys("ctrl+a")
        self.type(text)
        self.shoot()
        self.keys("Return")

    def select(self, address):
        """Through the Name Box."""
        self.keys("ctrl+shift+F5")
        self.enter(address)

    def choose(self, action):
        """Picks an action in the menu, which stands before Window and Help."""
        keys = ["F10", "Left", "Left", "Left"]
        for name, entry in (pair for group in GROUPS.values() for pair in group.items()):
            keys.append("Down")
            inner = list(getattr(entry, "actions", ()))
            if action in inner:
                keys += ["Right", *["Down"] * inner.index(action)]
            if action in (name, *inner):
                break
        self.keys(*keys)
        self.shoot()
        self.keys("Return")

    def fill_in(self, *texts):
        for text in texts[:-1]:
            self.keys("ctrl+a")
            self.type(text)
            self.keys("Tab")
        self.enter(texts[-1])

    def dismiss(self):
        self.focus("^xlbond$")
        self.keys("Return")
        until(lambda: not self.find("^xlbond$"))
