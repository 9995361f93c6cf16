"""Tells who the operating system says is running this, and when two names are one person's."""

import getpass
import os
import sys
import unicodedata


def canonical(name: str) -> str:
    """Names that differ only in width or case are one name."""
    return unicodedata.normalize("NFKC", name).strip().lower()


def system_login() -> str:
    """Returns who is logged in.

    It avoids `getpass.getuser()` where it can, since that believes `LOGNAME` and `USER`, which anyone can set.
    """
    if sys.platform == "win32":
        try:
            return os.getlogin()
        except OSError:
            return getpass.getuser()
    import pwd

    try:
        return pwd.getpwuid(os.getuid()).pw_name
    except KeyError:  # A container's user may have no name.
        return f"uid:{os.getuid()}"
