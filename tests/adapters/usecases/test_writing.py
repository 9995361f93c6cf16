"""Between a proposal and its commit, others write. What moved is proposed again, and the rest is kept."""

import json
from contextlib import contextmanager
from dataclasses import replace

import pytest

from adapters.store import office_tables
from adapters.usecases.approvals import submissions, workflow
from adapters.usecases.approvals.batches import Undoing, keep_upload
from adapters.usecases.billing import monthly_run
from tests.adapters.desk import ACCOUNT
from tests.bureau import applied, mandate, paid, read
from tests.faults import before_statement, taking_the_lock
from tests.support import NEUTRAL_FUEL, fact, sendai, write_journal
from yakkan import AwaitsApproval

pytestmark = pytest.mark.both_databases

NOVEMBER, DECEMBER = 317_595, 344_520


@pytest.fixture
def two(bureau):
    bureau.open(sendai()).record(applied(sendai(contract="C2")))
    bureau.bill("2026-11-12", read("2026-11-10", 2500), read("2026-11-10", 2500, "C2"))
    return bureau


@pytest.fixture
def meanwhile(location):
    @contextmanager
    def just_before_the_lock(action):
        with before_statement(taking_the_lock(location), lambda _: action()) as calls:
            yield
        assert calls

    return just_before_the_lock


def test_approving_two_files_of_which_one_was_since_imported_records_the_other(two, tmp_path):
    two.record({"type": "setting", "setting": "approval_limit", "yen": 10_000})
    a = write_journal(tmp_path / "a.jsonl", [paid("2026-11-12", 1000)])
    b = write_journal(
        tmp_path / "b.jsonl", [fact("written_off", "2026-11-12", contract="C2", amount=20_000, note="倒産")]
    )
    with pytest.raises(AwaitsApproval) as waiting:
        two.ledger.import_files(a, b)
    two.ledger.import_files(a)

    outcome = workflow.approve(replace(two.office, user="boss"), waiting.value.approval)
    assert (outcome.recorded, outcome.skipped) == (1, 1)
    assert two.balances() == [NOVEMBER - 1000, NOVEMBER - 20_000]


def test_a_waiting_upload_names_its_file(two):
    two.record({"type": "setting", "setting": "approval_limit", "yen": 10_000})
    office_tables.prepare(two.office.store)
    upload = keep_upload(
        two.office, "a.jsonl", json.dumps(fact("reading_corrected", "2026-11-10", index=2000)).encode()
    )
    asked, _ = workflow.find(two.office.store, submissions.submit(two.office, upload).approval)
    assert [(one["name"], one["records"]) for one in asked["files"]] == [("a.jsonl", 1)]


def test_a_full_run_between_an_imports_judging_and_its_commit_doubles_no_posting(two, meanwhile):
    two.record(paid("2026-11-12", NOVEMBER), paid("2026-11-12", NOVEMBER, "C2"))
    for number, day in enumerate(["2026-12-10", "2027-01-10", "2027-02-10"], 2):
        two.bill(day, read(day, 2500 * number), read(day, 2500 * number, "C2"))
        two.record(paid(day, DECEMBER, "C2"))
    with meanwhile(lambda: two.run(full=True)):
        two.record(paid("2027-02-10", 3 * DECEMBER))

    figures = two.on("2027-03-01").ledger.close_month("2027-02")
    assert (figures["sales"], figures["receipts"], figures["closing"]) == (2 * DECEMBER, 4 * DECEMBER, 0)
    assert two.ledger.verify()["faults"] == []


def test_the_undo_of_a_price_import_is_previewed_with_the_yen_that_it_moves(two, tmp_path, small_pages, cli, location):
    price = {"type": "fuel_prices", "window_end": "2026-08", "lng": NEUTRAL_FUEL["sendai-seasonal"] + 9000}
    two.ledger.import_files(write_journal(tmp_path / "wrong.jsonl", [price | {"corrects": True}]))
    raised = sum(two.balances()) - 2 * NOVEMBER
    assert raised > 0

    effect = submissions.preview(two.office, Undoing(two.ledger.imports()[0]["batch"], "誤り"), "en")["effect"]
    assert effect["total"] == {"before": 2 * NOVEMBER + raised, "after": 2 * NOVEMBER, "difference": -raised}
    shown = cli(
        "--db", location, "--today", two.today, "undo", two.ledger.imports()[0]["batch"], "--note=x", "--dry-run"
    )
    assert f"would change by {-raised:,} yen" in shown.out


def test_a_payment_during_a_debit_request_changes_only_its_own_line(two, meanwhile):
    two.record(mandate("2026-10-11"), mandate("2026-10-11", "C2", account_number="7654321"))
    with meanwhile(lambda: two.record(paid("2026-11-12", 7595))):
        lines = two.request_debit("2026-11-27")
    assert lines == [(ACCOUNT["account_number"].zfill(7), 310_000), ("7654321", NOVEMBER)]


def test_a_payment_during_a_debit_result_does_not_stop_it(two, meanwhile):
    two.record(mandate("2026-10-11")).request_debit("2026-11-27")
    with meanwhile(lambda: two.record(paid("2026-11-27", 100))):
        two.on("2026-11-27").bank_answers()
    assert two.balances() == [-100, NOVEMBER]


def test_a_run_plans_again_only_the_contract_that_moved(two, meanwhile, monkeypatch):
    two.on("2026-12-12").record(read("2026-12-10", 5000), read("2026-12-10", 5000, "C2"))
    planned, names = monthly_run.planned, []
    monkeypatch.setattr(
        monthly_run, "planned", lambda page, one, *rest: names.append(one.id) or planned(page, one, *rest)
    )
    with meanwhile(lambda: two.record(paid("2026-11-30", NOVEMBER, "C2"))):
        two.run()
    assert names == ["C1", "C2", "C2"]
    assert two.documents("contract", "brought_forward")[-2:] == [("C1", NOVEMBER), ("C2", 0)]


def test_a_month_that_someone_else_has_just_closed_is_not_closed_twice(two, meanwhile):
    with meanwhile(lambda: two.ledger.close_month("2026-11")):
        close = two.on("2026-12-01").ledger.close_month("2026-11")
    assert (close["sales"], close["warnings"][0]["message"]) == (2 * NOVEMBER, "2026-11 is already closed")
    assert len(list(two.ledger.events(type="month_closed"))) == 1
