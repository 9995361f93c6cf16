"""Work shared out to processes or to a Dask cluster gives what one process gives."""

import socket
import sys
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from functools import partial

import dask
import pytest
from distributed import Client, LocalCluster

from adapters.store.store import Store
from adapters.usecases.auditing import verification
from adapters.usecases.billing import monthly_run, register
from adapters.usecases.contracts import statements
from adapters.usecases.office import Office
from adapters.usecases.parallel import partitions, workers
from domain.months import parse_month
from domain.problems import NotFound, Refused, Unavailable
from domain.text import Text
from tests import tasks
from tests.adapters.desk import ISSUER
from tests.faults import THROUGH, invoices, invoices_due, opened, portfolio, wipe
from tests.support import LATER, NEUTRAL_FUEL, fuel_prices, write_journal

pytestmark = pytest.mark.both_databases

pytestmark = pytest.mark.usefixtures("small_pages")
CONTRACTS = 9


@contextmanager
def local_cluster(workers):
    with LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as started:
        yield started


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(2) as started:
        yield started


def impatience():
    return dask.config.set({"distributed.comm.timeouts.connect": "500ms"})


@contextmanager
def stocked(location, records=None, **options):
    with opened(location) as ledger:
        ledger.record(*(records or portfolio(CONTRACTS)))
    with Store(location, "write") as store:
        yield Office(store, "tester", pretend_today=date.fromisoformat(LATER), **options)


def walk(office, work):
    return list(partitions.over_portfolio(office, work, Text("", "")))


def issued_by(office):
    monthly_run.run(office, parse_month(THROUGH))
    return [one.document for one in register.listed(office, register.Filter())]


def test_jobs_issue_the_invoices_of_one_process_from_a_relative_path_too(location, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with stocked("alone.db") as alone, stocked(location.removeprefix(f"{tmp_path}/"), jobs=2) as shared:
        monkeypatch.chdir(tmp_path.parent)
        assert issued_by(shared) == issued_by(alone)
    with opened(location) as ledger:
        assert invoices(ledger) == invoices_due(CONTRACTS)


def test_a_pool_that_loses_a_process_says_so():
    with pytest.raises(Unavailable, match="process died"), workers.processes(1) as pool:
        pool.start(tasks.die)()


def test_a_cluster_that_loses_a_worker_issues_the_invoices_of_one_process(cluster, empty_postgresql, tmp_path):
    died = tmp_path / "died"
    with Client(cluster, set_as_default=False) as client:
        client.run(tasks.die_once_at, "C5", died)

    with (
        stocked(str(tmp_path / "alone.db")) as alone,
        stocked(empty_postgresql, scheduler=cluster.scheduler_address) as shared,
    ):
        assert issued_by(shared) == issued_by(alone)
        assert died.exists()
        assert list(statements.statements(shared)) == list(statements.statements(alone))
        verified = verification.verify(shared)
        assert (verified.faults, verified.documents) == ([], 2 * CONTRACTS)
    with opened(empty_postgresql) as ledger:
        assert invoices(ledger) == invoices_due(CONTRACTS)


def test_a_cluster_prints_and_prices_what_one_process_does(cli, cluster, empty_postgresql, tmp_path):
    with stocked(empty_postgresql, [*portfolio(3), ISSUER | {"supplier": "tokyo-area-retailer"}]) as office:
        issued_by(office)
    dearer, results = write_journal(tmp_path / "fuel.jsonl", fuel_prices(70_000, "2026-06", "2026-12")), []
    for folder, options in [("alone", []), ("shared", ["--scheduler", cluster.scheduler_address])]:
        yakkan = partial(cli, "--db", empty_postgresql, "--today", LATER)
        assert yakkan("pdf", "--out", folder, *options, "--json").json[0]["written"] == 6
        printed = {path.name: path.read_bytes() for path in (tmp_path / folder).iterdir()}
        results.append((printed, yakkan("whatif", "--all", "--add", dearer, *options, "--json").json))

    assert results[0] == results[1]
    assert len(results[0][1][0]["hardest_hit"]) == 3


def test_workers_compute_at_the_pinned_position_whatever_is_recorded_meanwhile(cluster, location):
    with stocked(location, portfolio(19), scheduler=cluster.scheduler_address) as office, opened(location) as clerk:
        replayed = statements.statements(office)
        next(replayed)
        clerk.record({"type": "reading_corrected", "contract": "C9", "date": "2026-12-10", "index": 70})

        assert [statement["total"] for statement in replayed] == [2 * 4917] * 18


def test_a_worker_forgets_a_ledger_that_another_has_replaced(cluster, tmp_path):
    location, totals = str(tmp_path / "ledger.db"), []
    for dearer in (0, 10_000):
        price = NEUTRAL_FUEL["tokyo-area-retail"] + dearer
        records = [{**r, "lng": price} if r["type"] == "fuel_prices" else r for r in portfolio(CONTRACTS)]
        with stocked(location, records, scheduler=cluster.scheduler_address) as office:
            shared = list(statements.statements(office))
            assert shared == list(statements.statements(replace(office, scheduler=None)))
        totals.append(shared[0]["total"])
        wipe(location)

    assert totals[0] < totals[1]


def test_a_worker_that_finds_another_ledger_at_the_address_refuses(cluster, tmp_path):
    with stocked(str(tmp_path / "ours.db"), scheduler=cluster.scheduler_address) as office:
        with stocked(str(tmp_path / "theirs.db")) as theirs:
            office.store.address = theirs.store.address
        with pytest.raises(Refused, match="a worker finds another ledger"):
            list(statements.statements(office))


def test_a_worker_of_another_version_refuses(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr(partitions, "VERSION", "0.0.0")
    with (
        stocked(str(tmp_path / "ledger.db"), scheduler=cluster.scheduler_address) as office,
        pytest.raises(Refused, match=r"not 0\.0\.0; install the same version"),
    ):
        list(statements.statements(office))


def test_a_worker_that_lacks_a_package_names_it(cluster, tmp_path):
    with (
        stocked(str(tmp_path / "ledger.db"), scheduler=cluster.scheduler_address) as office,
        pytest.raises(Refused, match=r"lacks a package \(No module named 'absent'\)"),
    ):
        walk(office, tasks.lack_a_package)


def test_a_workers_refusal_arrives_whole(cluster, tmp_path):
    with (
        stocked(str(tmp_path / "ledger.db"), scheduler=cluster.scheduler_address) as office,
        pytest.raises(NotFound) as refused,
    ):
        walk(office, tasks.refuse)

    assert refused.value.problems == tasks.PROBLEMS


def test_a_scheduler_that_cannot_be_reached_is_named(cli, demo_db):
    with socket.socket() as deaf, impatience():
        deaf.bind(("127.0.0.1", 0))
        for address, message in [
            (f"tcp://127.0.0.1:{deaf.getsockname()[1]}", "cannot be reached"),
            ("tcp://127.0.0.1:port", "is not a scheduler's address"),
            ("pigeon://127.0.0.1", "is not a scheduler's address"),
        ]:
            ran = cli("--db", demo_db, "verify", "--scheduler", address)
            assert ran.code == 1
            assert f"{address} {message}" in ran.err


def test_losing_every_worker_or_the_scheduler_ends_the_work_with_a_message(tmp_path):
    with local_cluster(1) as doomed, stocked(str(tmp_path / "ledger.db"), scheduler=doomed.scheduler_address) as office:
        first, second = statements.statements(office), statements.statements(office)
        next(first), next(second)

        doomed.scale(0)
        doomed.sync(doomed._correct_state)
        with impatience(), pytest.raises(Unavailable, match="has no workers"):
            list(first)

        doomed.close()
        with impatience(), pytest.raises(Unavailable, match="cannot be reached"):
            list(second)


def test_without_dask_the_scheduler_option_names_the_extra(cli, demo_db, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    ran = cli("--db", demo_db, "verify", "--scheduler", "tcp://127.0.0.1:0")

    assert ran.code == 1
    assert "pip install '.[cluster]'" in ran.err
