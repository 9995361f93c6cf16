"""Who the operating system says is running this."""

import getpass
import os
import sys


def system_login() -> str:
    """Not `getpass.getuser()` where there is better: that believes `LOGNAME` and `USER`, which anyone can set."""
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
