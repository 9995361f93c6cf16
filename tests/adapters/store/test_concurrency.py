"""Many at once. Some tests force one order of events; the others assert what must hold in every order."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from functools import partial

import pytest

from adapters.store.store import Store
from adapters.usecases.office import Office
from adapters.usecases.recording import importing
from domain.problems import Conflict
from domain.records.parsing import parse_record
from tests.faults import (
    BILL,
    FORK,
    THROUGH,
    before_statement,
    invoices,
    invoices_due,
    opened,
    portfolio,
    taking_the_lock,
    together,
    wipe,
)
from tests.support import retail, write_journal

pytestmark = [pytest.mark.both_databases, pytest.mark.usefixtures("small_pages")]


def payment(contract, amount):
    return {"type": "payment_received", "contract": contract, "date": "2026-12-20", "amount": amount}


def test_clerks_an_import_and_two_runs_lose_no_update_and_double_no_invoice(location, tmp_path):
    def clerk(amounts):
        with opened(location) as ledger:
            for amount in amounts:
                assert ledger.record(payment("C1", amount))["recorded"] == 1

    def do(command):
        with opened(location) as ledger:
            command(ledger)

    records = portfolio(9)
    newcomers, run = write_journal(tmp_path / "a.jsonl", records[-9:]), partial(do, lambda ledger: ledger.run(THROUGH))
    do(lambda ledger: ledger.record(*records[:-9]))

    clerks = [partial(clerk, range(first, first + 4)) for first in (1, 5, 9)]
    together(*clerks, partial(do, lambda ledger: ledger.import_files(newcomers)), run, run)
    run()

    with opened(location) as ledger:
        serials, contracts, amounts = zip(*invoices(ledger), strict=True)
        assert list(serials) == list(range(1, 19))
        assert sorted(contracts) == [contract for _, contract, _ in invoices_due(9)]
        assert set(amounts) == {BILL}
        assert ledger.statement("C1")["balance"] == 2 * BILL - sum(range(1, 13))
        verified = ledger.verify()
        assert verified["ok"]
        assert verified["events"] == verified["position"]


@pytest.mark.parametrize(("page", "own"), [(1, 0), (2, 4), (3, 8)])
def test_a_run_overtaken_by_another_issues_nothing_twice(location, ledger, page, own):
    ledger.record(*portfolio(5))
    with opened(location) as other, before_statement(taking_the_lock(location), lambda _: other.run(THROUGH), page):
        assert ledger.run(THROUGH)["issued"] == own

    assert invoices(ledger) == invoices_due(5)


def test_a_reading_corrected_between_planning_and_issuing_is_billed_as_corrected(location, ledger):
    ledger.record(*portfolio(1))
    correction = {"type": "reading_corrected", "contract": "C1", "date": "2026-12-10", "index": 70}
    with opened(location) as clerk, before_statement(taking_the_lock(location), lambda _: clerk.record(correction)):
        ledger.run(THROUGH)

    assert invoices(ledger) == [(1, "C1", BILL), (2, "C1", 6221)]  # 1,003.20 + 130.46 × 40


def test_of_clerks_who_saw_the_same_version_only_one_changes_it(location):
    with opened(location) as ledger:
        ledger.record(*portfolio(1))
    outcomes = FORK.SimpleQueue()

    def clerk(amount):
        with Store(location, "write") as store:
            office = Office(store, "clerk", pretend_today=date(2027, 1, 1))
            try:
                outcomes.put(
                    importing.record(office, [parse_record(payment("C1", amount))], versions={"C1": 3}).recorded
                )
            except Conflict:
                outcomes.put(0)

    together(*(partial(clerk, amount) for amount in (1, 2, 3)))

    assert sorted(outcomes.get() for _ in range(3)) == [0, 0, 1]


def test_processes_that_create_one_ledger_at_once_share_it(location):
    def start(contract):
        with Store(location, "create") as store:
            importing.record(Office(store, "clerk"), [parse_record(retail(contract=contract).records[0])])

    for _ in range(3):
        wipe(location)
        together(*(partial(start, contract) for contract in "ABC"))
        with opened(location) as ledger:
            assert [statement["contract"] for statement in ledger.statements()] == ["A", "B", "C"]
            assert ledger.verify()["ok"]


def test_a_reader_never_skips_an_event_that_commits_late(location, ledger):
    """A slow writer has inserted its event when a quick one starts. The quick one must not become visible first."""
    ledger.record(*portfolio(2))
    ledger.record(payment("C1", 9), dry_run=True)  # With a sequence, a rehearsal would use up a position.
    start, quick = ledger.head()["position"], []

    def seen():
        with reader.reading() as log:
            return [(row.id, row.originator_id) for rows in log.rows(after=start) for row in rows]

    def dawdle(_):
        quick.append(pool.submit(ledger.record, payment("C2", 1)))
        with pytest.raises(TimeoutError):
            quick[0].result(0.3)
        assert seen() == []

    with (
        Store(location) as reader,
        before_statement("UPDATE yakkan_ledger", dawdle),
        ThreadPoolExecutor(1) as pool,
    ):
        ledger.record(payment("C1", 1))
        quick[0].result()
        assert seen() == [(start + 1, "contract:C1"), (start + 2, "contract:C2")]
