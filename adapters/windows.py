"""What Windows does differently. Every question to it goes through `kernel32`, which is None on other systems."""

import re
import sys
from functools import cache
from pathlib import Path, PurePath
from typing import Any

MOST_PROCESSES = 61
"""`ProcessPoolExecutor` refuses more there."""
_PRIMARY_LANGUAGE, _JAPANESE, _DRIVE_REMOTE = 0x3FF, 0x11, 4
_LONG_FORM = re.compile(r"^//[?.]/(?:(UNC)/|(?=[A-Z]:))", re.IGNORECASE)


@cache
def kernel32() -> Any:
    if sys.platform == "win32":
        import ctypes

        return ctypes.windll.kernel32
    return None


def running() -> bool:
    return kernel32() is not None


def speaks_japanese() -> bool:
    """Tells whether the user's display language is Japanese. Windows sets no `LANG`."""
    return running() and kernel32().GetUserDefaultUILanguage() & _PRIMARY_LANGUAGE == _JAPANESE


def short_form(path: PurePath) -> str:
    r"""Returns the path with forward slashes, and `\\?\C:\…` or `\\?\UNC\server\…` as `C:/…` or `//server/…`."""
    return _LONG_FORM.sub(lambda found: "//" if found[1] else "", str(path).replace("\\", "/"))


def on_network(path: Path) -> bool:
    """Tells whether a path is on a share or a mapped drive, as it is spelt or by way of a link or the current
    folder."""
    return running() and any(_remote(short_form(one)) for one in (path, path.resolve()))


def _remote(name: str) -> bool:
    if name.startswith("//"):
        return not name.startswith(("//?/", "//./"))  # These name a local volume.
    return name[1:2] == ":" and kernel32().GetDriveTypeW(name[:2] + "\\") == _DRIVE_REMOTE
