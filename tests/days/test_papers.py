"""A letter or a bank file counts only once it is written. An invoice that cannot stand is not sent or chased."""

import signal
from itertools import count
from shutil import copyfile

import pytest

from adapters.files.documents.press import Printed
from adapters.usecases.collecting import debits, writing_letters
from tests.adapters.desk import COLLECTOR, ISSUER
from tests.bureau import applied, mandate, paid, read
from tests.faults import die_at_write, in_child
from tests.support import fact, sendai, write_journal
from yakkan import Ledger, Refused

NOVEMBER = read("2026-11-10", 2500)


@pytest.fixture
def overdue(bureau):
    bureau.open(sendai(address="見本市1-1")).bill("2026-11-12", NOVEMBER)
    return bureau.on("2026-12-15")


def kills(bureau, command):
    """Gives a copy of the ledger, and a place to write to, after the command was killed at each write in turn."""
    bureau.ledger.close()
    for write in count(1):
        path, out = copyfile(bureau.folder / "ledger.db", bureau.folder / f"{write}.db"), bureau.folder / f"{write}"

        def child(write=write, path=path, out=out):
            die_at_write(write)
            command(Ledger(path).on(bureau.today), out)

        if in_child(child) != -signal.SIGKILL:
            return
        with Ledger(path) as ledger:
            yield ledger.on(bureau.today), out


def kinds(ledger):
    return {task["kind"] for task in ledger.todo()}


def test_a_killed_debit_request_is_finished_by_the_same_command(bureau):
    def request(ledger, out):
        debits.request(ledger._office, ledger._office.today.replace(day=26), out=out)

    bureau.open(sendai()).bill("2026-11-12", NOVEMBER, mandate("2026-10-12"), COLLECTOR | {"supplier": "sendai-city"})
    seen = set()
    for ledger, out in kills(bureau, request):
        recorded, named = len([*ledger.events(type="debit_requested")]), "unwritten_debits" in kinds(ledger)
        seen.add((recorded, named, out.exists()))
        request(ledger, out)
        assert [int(line[80:90]) for line in out.read_bytes().splitlines() if line[:1] == b"2"] == [317_595]
        assert (len([*ledger.events(type="debit_requested")]), "unwritten_debits" in kinds(ledger)) == (1, False)
    assert seen == {(0, False, False), (1, True, False), (1, True, True), (1, False, True)}


def test_no_other_day_is_requested_until_a_missing_file_is_written_or_withdrawn(bureau):
    bureau.open(sendai()).bill("2026-11-12", NOVEMBER, mandate("2026-10-12"), COLLECTOR | {"supplier": "sendai-city"})
    debits.request(bureau.office, day := bureau.office.today.replace(day=26))
    with pytest.raises(Refused, match="never written"):
        bureau.request_debit("2026-11-27")
    debits.withdraw(bureau.office, day, supplier="sendai-city", note="未作成")
    assert bureau.request_debit("2026-11-27") == [("0034567", 317_595)]


def test_killed_reminders_are_written_by_the_same_command(overdue, monkeypatch):
    # The typesetter's threads do not survive a fork.
    monkeypatch.setattr(writing_letters, "render_letter", lambda letter: Printed(letter.head.number, b"%PDF", []))
    seen = set()
    for ledger, out in kills(overdue, lambda ledger, out: ledger.remind(out)):
        seen.add((len([*ledger.events(type="reminder_issued")]), "unwritten_letters" in kinds(ledger)))
        ledger.remind(out)
        [letter] = ledger.events(type="reminder_issued")
        assert [path.stem for path in out.glob("*.pdf")] == [letter["record"]["number"]]
        assert "unwritten_letters" not in kinds(ledger)
    assert seen == {(0, False), (1, True), (1, False)}


@pytest.mark.both_databases
def test_no_stop_follows_from_a_notice_that_was_never_written(overdue):
    overdue.ledger.remind()
    writing_letters.remind(overdue.on("2026-12-25").office, printed_later=True)
    assert overdue.on("2027-01-20").ledger.stops() == []
    [notice] = overdue.ledger.remind(overdue.folder / "post")
    assert (notice["stage"], notice["date"], overdue.tasks("unwritten_letters")) == ("stop_notice", "2027-01-20", [])
    [second] = overdue.on("2027-01-30").ledger.remind()
    assert [stop["notice"] for stop in overdue.on("2027-02-04").ledger.stops()] == [second["number"]]


def test_an_unwritten_letter_is_not_written_for_someone_who_has_paid_since(overdue):
    writing_letters.remind(overdue.office, printed_later=True)
    assert overdue.record(paid("2026-11-30", 317_595)).ledger.remind(overdue.folder / "post") == []


def test_an_invoice_whose_price_was_withdrawn_is_not_chased_until_it_has_one(bureau, tmp_path):
    price = {"type": "unit_adjustment", "tariff": "sendai-seasonal", "month": "2026-11", "per_m3": 0}
    bureau.on("2026-11-12").record(applied(sendai()), ISSUER | {"supplier": "sendai-city"}, NOVEMBER)
    bureau.ledger.import_files(write_journal(tmp_path / "price.jsonl", [price]))
    bureau.run()
    bureau.on("2026-12-15").ledger.undo(bureau.ledger.imports()[0]["batch"], note="別の約款の額")
    assert (bureau.ledger.remind(dry_run=True), bureau.tasks("overdue")) == ([], [])
    assert len(bureau.record(price).ledger.remind(dry_run=True)) == 1


def test_an_invoice_without_an_issuer_is_neither_printed_nor_chased_until_it_is_reissued(bureau, cli, tmp_path):
    [invoice] = bureau.open(sendai(), issuers=False).bill("2026-11-12", NOVEMBER)
    printed = cli("--db", "ledger.db", "pdf", "--out", "post")
    assert (printed.code, "names no issuer" in printed.err, [*tmp_path.glob("post/*")]) == (1, True, [])
    assert bureau.on("2026-12-15").ledger.remind(dry_run=True) == []
    bureau.record(ISSUER | {"supplier": "sendai-city"}).ledger.reissue(invoice["number"], note="発行者の記載")
    assert cli("--db", "ledger.db", "pdf", "--out", "post").code == 0
    assert [path.stem[-1] for path in sorted(tmp_path.glob("post/*"))] == ["2", "3"]


@pytest.mark.parametrize("wrong", [NOVEMBER, read("2026-11-10", 25_000)])
def test_a_month_with_a_reading_to_invoice_is_closed_only_with_a_reason(bureau, wrong):
    bureau.open(sendai()).on("2026-12-01").record(wrong)
    with pytest.raises(Refused, match=r"a reading without an invoice \(C1\)"):
        bureau.ledger.close_month("2026-11")
    assert bureau.ledger.close_month("2026-11", override="再検針待ち")["closing"] == 0
    assert [event["record"]["note"] for event in bureau.ledger.events(type="month_closed")] == ["再検針待ち"]


def test_a_charge_or_an_unread_meter_does_not_stop_a_close(overdue):
    overdue.record(fact("charged", "2026-11-20", amount=1100, note="点検"), applied(sendai(contract="C2")))
    assert overdue.ledger.close_month("2026-11")["closing"] == 317_595


@pytest.mark.parametrize(
    "command",
    [
        ("reading-sheet", "--out"),
        ("renewals", "--through", "2027-10", "--sheet"),
        ("curtailments", "--date", "2026-11-20", "--sheet"),
        ("template", "meter_read", "--out"),
    ],
)
def test_a_sheet_that_may_be_filled_in_is_not_overwritten(overdue, cli, tmp_path, command):
    (sheet := tmp_path / "sheet.csv").write_bytes(b"filled in")
    refused = cli("--db", "ledger.db", *command, sheet)
    assert (refused.code, "filled in" in refused.err, sheet.read_bytes()) == (1, True, b"filled in")
