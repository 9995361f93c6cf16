"""Every test in this folder that takes `location` or `ledger` runs on SQLite and on PostgreSQL."""

import pytest

from tests import postgres


@pytest.fixture(scope="session")
def server():
    """One for each test process, started when it is first needed."""
    with postgres.running() as started:
        yield started


@pytest.fixture
def empty_postgresql(server):
    with server.database() as url:
        yield url


@pytest.fixture(params=["sqlite", "postgresql"])
def location(request, tmp_path):
    if request.param == "sqlite":
        return str(tmp_path / "ledger.db")
    return request.getfixturevalue("empty_postgresql")


@pytest.fixture
def small_pages(monkeypatch):
    """Two contracts a page, so that a handful of them make several transactions and tasks."""
    monkeypatch.setattr("adapters.store.log.PAGE", 2)
    monkeypatch.setattr("adapters.usecases.staging.PAGE", 2)
