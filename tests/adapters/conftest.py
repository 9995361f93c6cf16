import pytest

from adapters.store.store import Store
from adapters.usecases.office import Office
from tests.adapters.desk import ISSUER, Desk
from tests.support import steam_boiler


@pytest.fixture
def desk(location):
    with Store(location, "create") as store:
        yield Desk(Office(store, "tester")).on("2026-11-16")


@pytest.fixture
def invoiced(desk):
    """C1's bill of 10 November, 335,528 yen, was invoiced on the 16th and is due on 10 December."""
    desk.load(*steam_boiler(address="〒400-0000 山梨県甲府市見本町1-2-3").given(ISSUER).months(1).journal()).run()
    return desk
