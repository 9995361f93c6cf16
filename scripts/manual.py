"""Reads the Japanese manual's example, and renews its pictures: `python -m scripts.manual`.

The example's commands are spread over the pages, and go by their `--today`. A comment above a picture gives its day,
its address, and what to fill in and press. It is taken before that day's commands.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import threading
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
MANUAL, EXAMPLE = ROOT / "docs" / "ja", ROOT / "examples" / "moving-in"
_COMMAND = re.compile(r"^ *\$ yakkan (--today (\S+) .*)\n((?: *\.\.\..*\n)?)", re.MULTILINE)
_PICTURE = re.compile(r"^<!-- (\S+) (.*) -->\n!\[.*\]\((.*)\)", re.MULTILINE)
_PASSWORD = "a password for the pictures"


class Command(NamedTuple):
    day: str
    words: list[str]
    prints: list[str]


class Picture(NamedTuple):
    day: str
    address: str
    actions: list[str]
    path: Path


def commands() -> list[Command]:
    found = (match for text in _pages() for match in _COMMAND.findall(text))
    every = [Command(day, shlex.split(line), [*filter(None, out.strip().split("..."))]) for line, day, out in found]
    return sorted(every, key=lambda command: command.day)


def pictures() -> list[Picture]:
    found = ((day, steps.split(" | "), name) for text in _pages() for day, steps, name in _PICTURE.findall(text))
    return [Picture(day, address, actions, MANUAL / name) for day, (address, *actions), name in found]


def _pages() -> list[str]:
    """Returns them in the order in which the first page links to them."""
    names = dict.fromkeys(re.findall(r"\]\(([\w-]+\.md)\)", (MANUAL / "README.md").read_text("utf-8")))
    return [(MANUAL / name).read_text("utf-8") for name in names]


def renew() -> None:
    with TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(EXAMPLE, Path(scratch, "office")))
        _yakkan(folder, ["users", "add", "tanto", "--role", "admin", "--password-stdin"])
        for step in sorted([*pictures(), *commands()], key=lambda step: step.day):
            if isinstance(step, Command):
                _yakkan(folder, step.words)
            else:
                _take(step, folder)


def _yakkan(folder: Path, words: list[str]) -> None:
    environment = os.environ | {"YAKKAN_USER": "tanto", "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "yakkan", *words]
    subprocess.run(command, cwd=folder, env=environment, input=_PASSWORD, text=True, check=True, capture_output=True)


def _take(picture: Picture, folder: Path) -> None:
    from PIL import Image
    from playwright.sync_api import sync_playwright

    from adapters.store.store import Store
    from adapters.usecases.office import Office
    from adapters.web import server
    from tests.adapters.web import chromium

    with Store(str(folder / "yakkan.db"), "write") as store, sync_playwright() as playwright:
        listener = server.listen("127.0.0.1", 0)
        running = server.server_for(Office(store, "server", pretend_today=date.fromisoformat(picture.day)))
        (thread := threading.Thread(target=running.run, args=([listener],), daemon=True)).start()
        browser = playwright.chromium.launch(executable_path=chromium.installed(), env={**os.environ, "LANGUAGE": "ja"})
        tab = browser.new_page(base_url=server.address_of(listener), locale="ja-JP")
        tab.set_viewport_size({"width": 1200, "height": 800})
        tab.goto("/login")
        tab.locator("#name").fill("tanto")
        tab.locator("#password").fill(_PASSWORD)
        with tab.expect_navigation():
            tab.keyboard.press("Enter")
        tab.goto(picture.address)
        for label, _, value in (action.partition("=") for action in picture.actions):
            if not value:
                with tab.expect_navigation():
                    tab.get_by_role("button", name=label).click()
            elif (folder / value).is_file():
                tab.get_by_label(label).first.set_input_files(folder / value)
            else:
                tab.get_by_label(label).first.fill(value)
        tab.locator("[data-stale]").wait_for(state="detached")
        tab.evaluate("scrollTo(0, 0)")
        tab.screenshot(path=picture.path)
        running.should_exit = True
        thread.join()
    Image.open(picture.path).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(picture.path, optimize=True)


if __name__ == "__main__":
    renew()
