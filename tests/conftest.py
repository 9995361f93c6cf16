import shutil
import sys
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from adapters.cli import main
from adapters.store.store import Store
from adapters.usecases import demo
from adapters.usecases.office import Office
from tests import postgres
from tests.bureau import Bureau
from tests.mail_server import serving_mail
from tests.support import LATER, json_lines
from yakkan import Ledger

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _plain_environment(monkeypatch):
    monkeypatch.setenv("YAKKAN_LANG", "en")
    monkeypatch.delenv("YAKKAN_DB", raising=False)


def pytest_generate_tests(metafunc):
    test = metafunc.definition
    chosen = any(mark.args[0] == "location" for mark in test.iter_markers("parametrize"))
    if "location" in metafunc.fixturenames and test.get_closest_marker("both_databases") and not chosen:
        metafunc.parametrize("location", ["sqlite", "postgresql"], indirect=True)


def pytest_configure(config):
    config.addinivalue_line("markers", "both_databases: `location` is on SQLite once, and on PostgreSQL once")


@pytest.fixture(scope="session")
def server():
    """One for each test process, started when it is first needed."""
    with postgres.running() as started:
        yield started


@pytest.fixture
def empty_postgresql(server):
    with server.database() as url:
        yield url


@pytest.fixture
def location(request, tmp_path):
    """Where a test's ledger lives. Nothing is there yet."""
    if getattr(request, "param", "sqlite") == "sqlite":
        return str(tmp_path / "ledger.db")
    return request.getfixturevalue("empty_postgresql")


@pytest.fixture
def small_pages(monkeypatch):
    """Two contracts a page, so that a handful of them make several transactions and tasks."""
    monkeypatch.setattr("adapters.store.log.PARTITION_SIZE", 2)
    monkeypatch.setattr("adapters.usecases.recording.sources.staging.PARTITION_SIZE", 2)


@pytest.fixture
def ledger(location):
    """An empty ledger whose today lies after every story."""
    with Ledger(location, create=True, user="tester") as opened:
        yield opened.on(LATER)


@pytest.fixture
def bureau(ledger, tmp_path):
    return Bureau(ledger, tmp_path)


@pytest.fixture(scope="session")
def _built_demo(tmp_path_factory):
    path = tmp_path_factory.mktemp("demo") / "demo.db"
    with Store(str(path), "create") as store:
        demo.build(Office(store, "tester"))
    return path


@pytest.fixture
def demo_db(_built_demo, tmp_path):
    """A copy of the demo's ledger, for this test alone."""
    return shutil.copy(_built_demo, tmp_path / "yakkan-demo.db")


class Ran(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json_lines(self.out)


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs `yakkan ARGUMENTS` in this process, in the test's own folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["yakkan", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return Ran(stopped.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def inbox(monkeypatch):
    with serving_mail(monkeypatch) as taken:
        yield taken
