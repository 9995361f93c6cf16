"""The Japanese manual: its example runs, and it quotes the real screens."""

import re
import shutil

from scripts import manual
from tests.support import ROOT


def test_its_commands_run_in_the_order_of_their_days_and_print_its_figures(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("YAKKAN_LANG", "ja")
    shutil.copytree(manual.EXAMPLE, tmp_path, dirs_exist_ok=True)
    text = "".join(page.read_text("utf-8") for page in manual.MANUAL.glob("*.md"))
    assert len(manual.commands()) == text.count("$ yakkan ")
    for command in manual.commands():
        ran = cli(*command.words)
        assert (ran.code, bool(re.search(".*".join(map(re.escape, command.prints)), ran.out, re.DOTALL))) == (
            0,
            True,
        ), ran


def test_every_word_that_it_quotes_is_the_products():
    sources = (
        path for name in ("adapters", "domain") for path in (ROOT / name).rglob("*") if path.suffix in (".py", ".html")
    )
    product = "".join(path.read_text("utf-8") for path in sources)
    quoted = {
        words for page in manual.MANUAL.glob("*.md") for words in re.findall("「(.*?)」", page.read_text("utf-8"))
    }
    assert {words for words in quoted if f'"{words}"' not in product} == set()


def test_the_script_renews_every_picture():
    assert {picture.path for picture in manual.pictures()} == {*(manual.MANUAL / "images").iterdir()}
