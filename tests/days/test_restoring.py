"""A ledger that was restored from a backup, or made from an export, sends nothing out twice."""

import json

import pytest

from tests.adapters.desk import COLLECTOR
from tests.bureau import Bureau, applied, mandate, paid, read
from tests.support import fact, retail, sendai, write_journal
from yakkan import Ledger, Refused

NOVEMBER, DECEMBER = 37_070 + 25 * 11_221, 37_070 + 25 * 12_298
"""The basic charge, and 2,500 m³ at 112.21 yen and at 122.98."""
READINGS = [read("2026-11-10", 2500, name) for name in ("C1", "C2")]


@pytest.fixture
def backup(bureau, tmp_path):
    """It is from before November's readings, which the lost ledger has since invoiced and asked the bank for."""
    second = applied(sendai(contract="C2")), mandate("2026-10-12", "C2", account_number="7654321")
    bureau.open(sendai()).record(*second, mandate("2026-10-12"), COLLECTOR | {"supplier": "sendai-city"})
    bureau.ledger.backup(tmp_path / "backup.db")
    bureau.bill("2026-11-12", *READINGS)
    bureau.request_debit("2026-11-26")
    with Ledger(tmp_path / "backup.db") as ledger:
        yield Bureau(ledger, tmp_path).on("2026-11-27").record(*READINGS)


@pytest.mark.both_databases
def test_a_backup_issues_nothing_until_it_is_told_the_last_number(backup):
    with pytest.raises(Refused, match="this is a backup"):
        backup.run()
    assert backup.ledger.restore("ｓｅｎｄａｉ-city-000002", note="ディスク障害")["next"] == ["SENDAI-CITY-000003"]
    assert [one["number"][-1] for one in backup.bill("2026-11-27")] == ["3", "4"]
    assert backup.ledger.verify()["ok"]


def test_it_stays_a_backup_when_it_is_moved(backup, cli, empty_postgresql):
    assert cli("--db", "backup.db", "move", "--to", empty_postgresql).code == 0
    run = ("--db", empty_postgresql, "--today", "2026-11-27", "run", "--through", "2026-11", "--json")
    assert "this is a backup" in cli(*run).err
    assert cli("--db", empty_postgresql, "restore", "--last", "SENDAI-CITY-000002", "--note", "障害").code == 0
    assert cli(*run).json[0]["issued"] == 2


def test_every_supplier_needs_its_number_and_none_may_lie_before_the_backups_own(bureau):
    bureau.open(sendai()).record(applied(retail(contract="R"))).bill("2026-11-12", READINGS[0])
    for last, words in [
        (["SENDAI-CITY-000009"], "that is TOKYO-AREA-RETAILER-000000"),
        (["SENDAI-CITY-000000", "TOKYO-AREA-RETAILER-000000"], "already goes on from SENDAI-CITY-000001"),
        (["SENDAI-000009"], "no invoice's number"),
    ]:
        with pytest.raises(Refused, match=words):
            bureau.ledger.restore(*last, note="障害")


def test_a_lost_request_is_not_made_again_and_its_result_is_read(bureau, backup):
    backup.ledger.restore("SENDAI-CITY-000002", note="障害")
    backup.run()
    assert (backup.request_debit("2026-12-07"), len(backup.said)) == ([], 2)
    backup.request = bureau.request
    assert backup.bank_answers("01").bank_answers("01").balances() == [0, NOVEMBER]
    assert backup.request_debit("2026-12-07", override="銀行に確認済み") == [("7654321", NOVEMBER)]
    backup.bill("2026-12-12", read("2026-12-10", 5000))
    assert (backup.request_debit("2026-12-25"), backup.ledger.verify()["ok"]) == ([("0034567", DECEMBER)], True)


@pytest.fixture(params=["today's", "an earlier release's"])
def copy(request, bureau, tmp_path):
    """It is made from the export of a ledger that had invoiced November, and had C1's payment."""
    bureau.open(sendai()).record(applied(sendai(contract="C2")), mandate("2026-10-12", "C2"))
    bureau.bill("2026-11-12", *READINGS)
    bureau.record(paid("2026-11-12", NOVEMBER)).ledger.export(path := tmp_path / "facts.jsonl")
    if request.param != "today's":
        lines = map(json.loads, path.read_text("utf-8").splitlines())
        write_journal(path, [line for line in lines if line["type"] != "series_continued"])
    with Ledger(tmp_path / "copy.db", create=True) as ledger:
        ledger.on("2026-11-13").import_files(path)
        yield Bureau(ledger, tmp_path).on("2026-11-13")


def test_what_an_export_had_invoiced_stays_invoiced_and_the_series_goes_on(copy):
    assert (copy.bill("2026-11-13"), copy.request_debit("2026-11-26")) == ([], [("0034567", NOVEMBER)])
    [invoice] = copy.bill("2026-12-12", read("2026-12-10", 5000))
    assert (invoice["number"], invoice["amount"]) == ("SENDAI-CITY-000003", DECEMBER)
    for month, index in (("01", 7500), ("02", 10_000)):
        assert len(copy.bill(f"2027-{month}-12", read(f"2027-{month}-10", index))) == 1
    assert copy.ledger.verify()["ok"]


def test_a_correction_there_gets_a_note_on_the_old_number(copy):
    [note] = copy.bill("2026-11-20", fact("reading_corrected", "2026-11-10", index=2400))
    assert (note["kind"], note["corrects"], note["amount"]) == ("credit_note", "SENDAI-CITY-000001", -11_221)
    assert ([cause["type"] for cause in note["causes"]], copy.balances()) == (
        ["reading_corrected"],
        [-11_221, NOVEMBER],
    )
    assert (copy.bill("2026-11-21"), copy.ledger.verify()["ok"]) == ([], True)
    assert copy.ledger.pdf(note["number"]).startswith(b"%PDF")


def test_an_export_keeps_the_meaning_of_an_edition_that_prorates_no_last_period(copy, tmp_path):
    lines = map(json.loads, (tmp_path / "facts.jsonl").read_text("utf-8").splitlines())
    [osaka] = (line for line in lines if line.get("edition", {}).get("tariff") == "osaka-cng-b")
    assert osaka["edition"]["proration"].pop("last_for") == []
    assert copy.ledger.import_files(write_journal(tmp_path / "earlier.jsonl", [osaka]))["recorded"] == 0


def test_an_export_keeps_the_meaning_of_an_edition_with_taxable_interest(copy, tmp_path):
    lines = map(json.loads, (tmp_path / "facts.jsonl").read_text("utf-8").splitlines())
    [osaka] = (line for line in lines if line.get("edition", {}).get("tariff") == "osaka-cng-b")
    osaka["edition"]["lateness"]["tax_class"] = "taxable"
    assert copy.ledger.import_files(write_journal(tmp_path / "spelt.jsonl", [osaka]))["recorded"] == 1
    del osaka["edition"]["lateness"]["tax_class"]
    assert copy.ledger.import_files(write_journal(tmp_path / "earlier.jsonl", [osaka]))["recorded"] == 0


def test_its_books_are_those_of_the_ledger_that_was_exported(bureau, copy):
    assert copy.books() == bureau.books()
    ours, theirs = (one.on("2026-12-01").ledger.close_month("2026-11") for one in (copy, bureau))
    assert ours | {"position": 0} == theirs | {"position": 0}
    assert ours["closing"] == NOVEMBER


def test_a_second_try_that_was_lost_is_late_as_it_would_have_been(bureau, backup):
    first = bureau.request
    bureau.on("2026-11-27").bank_answers("01").request_debit("2026-12-07")
    backup.on("2026-11-12").ledger.restore("SENDAI-CITY-000002", note="障害")
    backup.run()
    for request, codes in ((first, "01"), (bureau.request, "0")):
        backup.request = request
        backup.on("2026-12-08").bank_answers(codes)
    assert backup.late() == [NOVEMBER * 3 // 100]
