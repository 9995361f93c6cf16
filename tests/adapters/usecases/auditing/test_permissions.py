"""The ledger, and every file that is written from it, is its owner's alone."""

import os
from pathlib import Path

import pytest

from adapters.store.auditing.copying import copy_ledger
from adapters.store.store import Store
from domain.problems import Refused
from tests.bureau import read
from tests.support import sendai

COPIES = [("backup", "--out", "c.db"), ("export", "--out", "c.jsonl"), ("events", "--out", "c.csv")]
COPIES += [("move", "--to", "c.db")]


@pytest.fixture(autouse=True)
def _usual_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


def mode(name):
    return Path(name).stat().st_mode & 0o777


@pytest.mark.both_databases
@pytest.mark.parametrize("command", [*COPIES, ("yayoi", "--out", "c.csv"), ("report", "invoices", "--out", "c.xlsx")])
def test_a_new_file_is_private(cli, ledger, location, command):
    assert cli("--db", location, *command).code == 0
    assert mode(command[-1]) == 0o600


def test_so_are_a_new_ledgers_files_and_a_folder_of_invoices(cli, bureau, location):
    bureau.open(sendai()).bill("2026-11-12", read("2026-11-10", 2500))
    assert cli("--db", location, "pdf", "--out", "post").code == 0
    names = [location, f"{location}-wal", "post/SENDAI-CITY-000001.pdf", "post"]
    assert [mode(name) for name in names] == [0o600, 0o600, 0o600, 0o700]


@pytest.mark.parametrize("command", COPIES[1:])
def test_a_file_that_was_open_to_others_is_no_longer(cli, ledger, location, command):
    Path(command[-1]).touch(0o644)
    assert cli("--db", location, *command).code == 0
    assert mode(command[-1]) == 0o600


def test_a_move_that_fails_leaves_no_file(ledger, location, tmp_path):
    def refuse(head):
        raise Refused.because("no", "いいえ")

    with Store(location) as store, pytest.raises(Refused):
        copy_ledger(store, str(tmp_path / "c.db"), lambda done: None, name="c.db", accept=refuse)
    assert not list(tmp_path.glob("c.db*"))
