from datetime import date

import pytest
from argon2 import PasswordHasher

from adapters.store.store import Store
from adapters.usecases.office import Office
from adapters.web.access import users
from adapters.web.app import create_app
from adapters.web.site import Site
from tests.adapters.desk import ISSUER, Desk
from tests.adapters.web.support import PAYER, Person, load
from tests.support import steam_boiler

TODAY = date(2027, 1, 16)


@pytest.fixture(autouse=True)
def _cheap_hashes(monkeypatch):
    monkeypatch.setattr(users, "HASHER", PasswordHasher(time_cost=1, memory_cost=8, parallelism=1))


@pytest.fixture(scope="session")
def _routes(tmp_path_factory):
    """Wiring the routes takes longer than most tests, so they are wired once and given each test's ledger."""
    with Store(str(tmp_path_factory.mktemp("web") / "unused.db"), "create") as store:
        return create_app(Office(store, "server"))


@pytest.fixture
def empty_office(location):
    with Store(location, "create") as store:
        yield Office(store, "tester", pretend_today=TODAY)


@pytest.fixture
def office(empty_office):
    load(empty_office, *steam_boiler().months(3).journal())
    return empty_office


@pytest.fixture
def demo_office(demo_db):
    with Store(str(demo_db), "write") as store:
        yield Office(store, "tester", pretend_today=date(2026, 12, 16))


@pytest.fixture
def serving(_routes):
    def serve(office):
        _routes.state.site = Site(office)
        return _routes

    return serve


@pytest.fixture
def app(serving, office):
    return serving(office)


@pytest.fixture
def clerk(app):
    return Person(app, "clerk", "clerk")


@pytest.fixture
def approver(app):
    return Person(app, "approver", "approver")


@pytest.fixture
def shared(empty_office):
    """C1 and C2 of the combined account A1, with November invoiced as FIRST and SECOND, and due in December."""
    stories = [steam_boiler(contract=name, account="A1").months(3) for name in ("C1", "C2")]
    desk = Desk(empty_office).load(PAYER, ISSUER, *stories[0].journal(), *stories[1].records)
    desk.on("2026-11-11").run()
    return desk.on(str(TODAY))


@pytest.fixture
def teller(serving, shared):
    return Person(serving(shared.office), "teller", "clerk")
