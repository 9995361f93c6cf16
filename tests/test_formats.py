"""What a release stored opens in every later one."""

import gzip
from typing import get_args

import pytest

from adapters.store.store import Store
from adapters.web.access import users
from domain.records.catalog import StoredRecord
from tests.bureau import Bureau, applied
from tests.support import ROOT, as_issued, fact, osaka, resealed, sendai
from yakkan import Ledger, Refused

SINCE_0_3 = {"entries_closed", "series_continued", "restored", "papers_decided", "papers_ended"}
SINCE_0_3 |= {"approval_requested", "request_closed", "user_changed", "token_changed", "amended", "successor_made"}
SINCE_0_3 |= {"slip_agent", "statement_read", "payment_method", "paid_out", "slip_reported", "gaps_closed"}
SINCE_0_3 |= {"old_invoice", "old_credit", "old_reading", "details_changed", "meter_added", "meter_removed"}
SINCE_0_3 |= {"reading_day", "erased", "short_forms_agreed", "notice_given", "notice_issued", "revision_announced"}
SINCE_0_3 |= {"document_mailed", "mail_refused"}
SINCE_0_2 = SINCE_0_3 | {"call_noted", "column_meaning", "discounts_changed", "unit_adjustment"}
FIXTURE_KEY = "cd45825e6e6dd145e17d21f6231afec2273351172e03dfd28a3f2a0005014fb9"


@pytest.fixture
def unpacked(tmp_path):
    def unpack(name):
        (tmp_path / name).write_bytes(gzip.decompress((ROOT / "tests" / "fixtures" / f"{name}.gz").read_bytes()))
        return tmp_path / name

    return unpack


def test_a_ledger_of_format_1_verifies_and_can_be_worked_on(unpacked):
    with Ledger(unpacked("ledger-1.db")) as ledger:
        verified = ledger.verify()
        assert (verified["faults"], verified["documents"]) == ([], 19)
        assert ledger.on("2027-01-07").run("2027-01", full=True)["amount"] == 0
        ledger.on("2027-01-11").record({"type": "meter_read", "contract": "S", "date": "2027-01-10", "index": 7500})
        ledger.record({"type": "subsidy", "month": "2027-01", "per_m3": 0})
        assert ledger.on("2027-01-11").run("2027-01")["issued"] == 1
        assert ledger.verify(head=verified["hash"])["ok"]


def test_a_ledger_of_format_2_has_every_type_of_its_day_verifies_and_can_be_worked_on(unpacked):
    with Ledger(unpacked("ledger-2.db")) as ledger:
        stored = {event["record"]["type"] for event in ledger.events()}
        assert {model.model_fields["type"].default for model in get_args(StoredRecord)} - stored == SINCE_0_2
        verified, today = ledger.verify(), ledger.on("2027-03-01")
        assert verified["faults"] == []
        [waiting] = today.bank_unmatched()
        today.bank_aside(waiting["id"])
        assert today.close_month("2027-02")["opening"] == today.close_month("2027-01")["closing"]
        assert ledger.verify(head=verified["hash"])["ok"]


def test_a_ledger_of_format_2_is_searched_as_it_is_and_fully_after_its_first_write(unpacked):
    with Ledger(unpacked("ledger-2.db")) as ledger:
        assert [one["account"] for one in ledger.accounts("みほんぐるーぷ")] == ["G"]
        assert [one["account"] for one in ledger.accounts("見本二号")] == ["E2"]
        ledger.on("2027-03-01").record({"type": "subsidy", "month": "2027-09", "per_m3": 5})
        assert [one["account"] for one in ledger.accounts("みほんぐるーぷ")] == ["G"]
        assert [one["account"] for one in ledger.accounts("見本二號")] == ["E2"]
        assert ledger.verify()["faults"] == []


def test_a_ledger_of_format_3_has_every_type_of_its_day_verifies_and_can_be_worked_on(unpacked, cli, tmp_path):
    (sheet := tmp_path / "round.csv").write_text("契約番号,検針日,よみ\nM,2027/1/10,300\n", encoding="utf-8")
    with Ledger(unpacked("ledger-3.db")) as ledger:
        stored = {event["record"]["type"] for event in ledger.events()}
        assert {model.model_fields["type"].default for model in get_args(StoredRecord)} - stored == SINCE_0_3
        verified = ledger.verify()
        assert (verified["faults"], verified["warnings"]) == ([], [])
        ledger.on("2027-03-02").import_files(sheet)
        ledger.record({"type": "subsidy", "month": "2027-01", "per_m3": 0})
        # 21,012 yen, less 3% and 50 yen, and 10% of tax on that.
        assert ledger.on("2027-03-02").run("2027-03")["amount"] == 20_332 + 2033
        assert ledger.verify(head=verified["hash"])["ok"]
    assert cli("verify", "--dossier", unpacked("dossier-2-parts.html")).code == 0


def test_a_ledger_of_format_4_has_every_type_of_record_verifies_and_can_be_worked_on(unpacked):
    with Ledger(unpacked("ledger-4.db")) as ledger:
        stored = {event["record"]["type"] for event in ledger.events()}
        assert {model.model_fields["type"].default for model in get_args(StoredRecord)} == stored
        verified, before = ledger.verify(), ledger.statement("M")["balance"]
        assert (verified["faults"], verified["warnings"]) == ([], [])
        ledger.on("2027-03-03").record(fact("payment_received", "2027-03-03", contract="M", amount=1000))
        assert ledger.statement("M")["balance"] == before - 1000
        assert ledger.verify(head=verified["hash"])["ok"]


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_earlier_ledger_keeps_its_user_and_reading_it_changes_nothing(unpacked, cli, version):
    content = (path := unpacked(f"ledger-{version}.db")).read_bytes()
    with Store(str(path)) as store:
        assert users.authenticate(store, "clerk", "a password for the fixture")
    for command in (["statement"], ["invoices"], ["todo"], ["verify"], ["run", "--through", "2027-01", "--dry-run"]):
        assert cli("--db", path, "--today", "2027-01-07", *command).code == 0
    assert path.read_bytes() == content


@pytest.mark.both_databases
def test_its_successors_get_their_policies_at_the_first_write_and_their_notes_wait_for_a_clerk(
    unpacked, cli, location, tmp_path
):
    old = unpacked("ledger-1-mended.db")
    assert cli("--db", old, "move", "--to", location).code == 0
    with Ledger(location) as ledger:
        bureau = Bureau(ledger, tmp_path).on("2027-02-10")
        issued, head = [as_issued(one) for one in bureau.documents()], ledger.head()["hash"]
        assert bureau.statement("AFTER")["bills"][0]["usage"] == 2500
        assert {one["kind"] for one in bureau.bill("2027-02-10")} <= {"invoice"}
        assert ledger.on("2027-02-10").run("2027-02", dry_run=True)["held"] >= 2
        ledger.on("2027-02-10").run("2027-02", release_held=True)
        released = (one for one in bureau.documents()[len(issued) :] if one["corrects"])
        notes = {one["contract"]: (one["amount"], one["causes"][0]["type"]) for one in released}
        assert notes["AFTER"] == (-61_490, "meter_handed_over")  # 500 m³ at 122.98 had been billed twice.
        assert notes["PUNCTUAL"] == (-13_612, "recalculation")
        assert [as_issued(one) for one in bureau.documents()[: len(issued)]] == issued
        assert bureau.request_debit("2027-02-26") == [("0034567", 342_320 - 61_490), ("0034567", 317_595 + 56_105)]
        assert ledger.verify(head=head)["ok"]


def test_a_figure_that_mended_rules_change_warns_with_both_but_fails_under_the_same_rules(unpacked, cli, monkeypatch):
    verified = cli("--db", (path := unpacked("ledger-1-mended.db")), "verify")
    assert verified.code == 0
    assert (
        "warning: BUSHU-GAS-000005 has 13,612 for late_surcharge:2027-02-01, but its facts now give 0" in verified.err
    )
    monkeypatch.setattr("adapters.usecases.auditing.verification.VERSION", "0.1.0")
    assert cli("--db", path, "verify").code == 1


def test_two_contracts_that_format_1_let_run_at_one_site_go_on_and_can_be_exported(unpacked, tmp_path):
    with Ledger(unpacked("ledger-1-mended.db")) as ledger:
        bureau = Bureau(ledger, tmp_path).on("2027-02-10")
        assert (
            "a site has one live contract"
            in bureau.record(fact("name_changed", "2027-02-01", contract="TWIN-1", customer="別社")).said[0]
        )
        assert bureau.copy() == list(ledger.statements())


def test_a_dossier_of_format_1_verifies_with_a_word_that_only_its_figures_were_checked(cli, unpacked):
    verified = cli("verify", "--dossier", (path := unpacked("dossier-1.html")))
    assert verified.code == 0
    assert "only its figures were checked" in verified.err
    assert "is not signed" in cli("verify", "--dossier", path, "--signed-by", FIXTURE_KEY).err
    path.write_bytes(resealed(path.read_bytes().replace(b'<td class="f n">', b'<td class="f n">1', 1)))
    assert "other figures" in cli("verify", "--dossier", path).err


def test_its_built_in_editions_get_the_clauses_that_had_no_keys(unpacked, tmp_path):
    with Ledger(unpacked("ledger-1-mended.db")) as ledger, pytest.raises(Refused, match=r"§7\(2\)"):
        Bureau(ledger, tmp_path).on("2027-02-10").record(applied(sendai(), end_month="2027-04"))


def test_a_signed_dossier_of_format_2_verifies_under_a_later_release(cli, unpacked, monkeypatch):
    monkeypatch.setattr("adapters.usecases.auditing.dossier_check.VERSION", "99.0.0")
    verified = cli("verify", "--dossier", unpacked("dossier-2.html"), "--signed-by", FIXTURE_KEY)
    assert verified.code == 0
    assert "figures" not in verified.err


def test_it_verifies_without_a_warning_although_it_has_no_words_for_its_ids(cli, unpacked):
    verified = cli("verify", "--dossier", unpacked("dossier-2.html"), "--signed-by", FIXTURE_KEY)
    assert (verified.code, verified.err) == (0, "")


def test_a_dossier_that_mended_rules_change_warns_with_both_figures_but_fails_under_the_same_rules(
    cli, unpacked, monkeypatch
):
    verified = cli("verify", "--dossier", (path := unpacked("dossier-1-mended.html")))
    assert verified.code == 0
    assert verified.err.startswith("warning: ")
    assert "116,859 under yakkan 0.1.0, 132,688 now" in verified.err
    monkeypatch.setattr("adapters.usecases.auditing.dossier_check.VERSION", "0.1.0")
    assert cli("verify", "--dossier", path).code == 1


def test_a_step_is_written_as_earlier_dossiers_hold_it():
    steps = {step.name: step for step in osaka().months(1).replay().bills[0].why.steps}
    assert (steps["flow_charge"].value, steps["basic_charge"].formula) == ("118140.00", "75,517.00 + 118,140.00")


MENDED_IN_0_4 = {
    "A": 16_800 * 7012 // 100,
    "B": -3_165_810 * 15 // 3100,
    "C": 96_727 * 6 * 8 // 100 - 96_727 * 22 * 8 // 100,
}
"""A's year ran to its last day, at 70.12 yen. B's curtailment runs 15 days into a period. C's successor has 24."""


def test_what_a_mended_rule_changes_in_an_invoiced_period_waits_for_a_clerk(unpacked):
    with Ledger(unpacked("ledger-3-mended.db")) as ledger:
        today, issued = ledger.on("2028-02-02"), len(list(ledger.invoices()))
        assert (ledger.verify()["faults"], len(ledger.verify()["warnings"])) == ([], 1)
        assert today.run("2028-02") == {"issued": 0, "corrected": 0, "held": 3, "blocked": 0, "amount": 0}
        assert ledger.statement("D")["bills"][0]["due"] == "2028-01-05"
        assert [one["contract"] for one in today.todo() if one["kind"] == "conditions"] == ["E"]
        today.run("2028-02", release_held=True)
        assert {one["contract"]: one["amount"] for one in list(ledger.invoices())[issued:]} == MENDED_IN_0_4
        assert ledger.verify()["faults"] == []


def test_an_export_of_format_3_imports_although_a_new_check_objects_and_sends_no_note(unpacked, ledger):
    today = ledger.on("2028-02-02")
    today.import_files(unpacked("export-3-mended.jsonl"))
    assert today.run("2028-02") == {"issued": 0, "corrected": 0, "held": 3, "blocked": 0, "amount": 0}
    assert ledger.statement("D")["bills"][0]["due"] == "2028-01-05"
