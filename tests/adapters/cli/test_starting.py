"""A command names the ledger that it starts, and starts none for nothing."""

import io
from pathlib import Path

import pytest

from adapters.store.database.discarding import discard
from adapters.store.database.engine import shown
from adapters.store.store import Store
from adapters.usecases.office import Office
from tests.adapters.desk import ISSUER, Desk
from tests.support import ROOT
from yakkan import Ledger, NotFound, Refused

PRICES = ROOT / "examples/month/fuel-prices.csv"
EDITION = ROOT / "examples/tokyo-gas-general.toml"
PRICE = ("record", "subsidy", "month=2027-02", "per_m3=18")
USER = ("users", "add", "sato", "--password-stdin", "--role")

pytestmark = pytest.mark.both_databases


@pytest.fixture(autouse=True)
def _password(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("a long enough password\n"))


@pytest.mark.parametrize(
    ("command", "code"),
    [
        (("import", ROOT / "examples/scenarios/january-peak.jsonl"), 1),
        (("import", PRICES, "--dry-run"), 0),
        ((*PRICE, "--dry-run"), 0),
        (("tariffs", "add", EDITION, "--dry-run"), 0),
        ((*USER, "nobody"), 1),
        (("--user", " ", "demo"), 1),
    ],
)
def test_a_refusal_or_a_trial_leaves_no_ledger(cli, location, tmp_path, command, code):
    ran = cli("--db", location, *command)
    assert (ran.code, "Started" in ran.err, list(tmp_path.iterdir())) == (code, False, [])
    assert "there is no ledger" in cli("--db", location, "todo").err
    assert cli("--db", location, "import", PRICES).code == 0


@pytest.mark.parametrize("command", [("import", PRICES), PRICE, ("tariffs", "add", EDITION), (*USER, "admin")])
def test_a_new_ledger_is_named_once(cli, location, command):
    assert f"Started a new ledger at {shown(location)}." in cli("--db", location, *command).err
    assert "Started" not in cli("--db", location, "import", PRICES).err


def test_an_empty_ledger_that_was_there_stays(cli, location):
    with Ledger(location, create=True) as ledger, pytest.raises(Refused):
        ledger.record({"type": "meter_read", "contract": "C1", "date": "2026-11-10", "index": 1})
    assert cli("--db", location, "import", PRICES, "--dry-run").code == 0
    assert cli("--db", location, "todo").code == 0


def test_a_ledger_that_another_has_written_to_stays(location):
    first = Store(location, "create")
    with Store(location, "create") as second:
        assert (first.started, second.started) == (True, False)
        Desk(Office(second, "other")).load(ISSUER)
    assert not discard(first)
    with Ledger(location) as ledger:
        assert ledger.head()["position"]


def test_a_ledger_that_another_is_writing_to_stays(location):
    first = Store(location, "create")
    with Store(location, "write") as second, Office(second, "other").writing():
        assert not discard(first)
    Store(location).close()


@pytest.mark.parametrize("location", ["sqlite"], indirect=True)
def test_a_file_that_another_has_open_stays(location):
    first = Store(location, "create")
    with Store(location, "write") as second:
        assert not discard(first)
        Desk(Office(second, "other")).load(ISSUER)
    with Ledger(location) as ledger:
        assert ledger.head()["position"]


@pytest.mark.parametrize("location", ["sqlite"], indirect=True)
def test_an_empty_file_made_ready_for_the_ledger_is_left_as_it_was(cli, location, tmp_path):
    Path(location).touch(0o600)
    cli("--db", location, "import", PRICES, "--dry-run")
    assert [(one.stat().st_size, one.stat().st_mode & 0o777) for one in tmp_path.iterdir()] == [(0, 0o600)]
    with pytest.raises(NotFound):
        Store(location)
