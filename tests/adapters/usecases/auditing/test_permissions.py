"""No copy is more readable than its ledger."""

import os
from pathlib import Path

import pytest

from adapters.store.copying import copy_ledger
from adapters.store.store import Store
from domain.problems import Refused

COPIES = [("backup", "--out", "c.db"), ("export", "--out", "c.jsonl"), ("events", "--out", "c.csv")]
COPIES += [("move", "--to", "c.db")]


@pytest.fixture(autouse=True)
def _usual_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


def mode(name):
    return Path(name).stat().st_mode & 0o777


@pytest.mark.parametrize("command", COPIES)
@pytest.mark.parametrize(("given", "expected"), [(0o600, 0o600), (0o640, 0o640), (0o666, 0o644)])
def test_a_copy_has_the_ledgers_mode_within_the_umask(cli, ledger, location, command, given, expected):
    Path(location).chmod(given)
    assert cli("--db", location, *command).code == 0
    assert mode(command[-1]) == expected


@pytest.mark.parametrize("command", COPIES)
@pytest.mark.parametrize("location", ["postgresql"], indirect=True)
def test_a_copy_from_a_server_is_its_owners_alone(cli, ledger, location, command):
    assert cli("--db", location, *command).code == 0
    assert mode(command[-1]) == 0o600


@pytest.mark.parametrize("command", COPIES[1:])
@pytest.mark.parametrize(("given", "earlier"), [(0o600, 0o644), (0o644, 0o600)])
def test_a_file_that_was_there_gets_the_narrower_mode(cli, ledger, location, command, given, earlier):
    Path(location).chmod(given)
    Path(command[-1]).touch(earlier)
    assert cli("--db", location, *command).code == 0
    assert mode(command[-1]) == 0o600


def test_a_move_that_fails_leaves_no_file(ledger, location, tmp_path):
    def refuse(head):
        raise Refused.because("no", "いいえ")

    with Store(location) as store, pytest.raises(Refused):
        copy_ledger(store, str(tmp_path / "c.db"), lambda done: None, name="c.db", accept=refuse)
    assert not list(tmp_path.glob("c.db*"))
