"""Finds the machine's own Chromium. Run as a module, it exits with 1 if there is none."""

import os
import shutil
import sys


def installed():
    names = ("chromium", "chromium-browser", "google-chrome")
    return os.environ.get("YAKKAN_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


if __name__ == "__main__":
    sys.exit(not installed())
