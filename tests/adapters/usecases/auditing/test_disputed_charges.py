"""A disputed charge, and its dossier. Bushu's overage is (peak − 157.5) × 605 × 12, due at once above 195."""

import json
import re
from datetime import date
from functools import partial

import pytest

from adapters.files.documents.dossier import file as dossier
from adapters.files.documents.dossier.words import words_for
from adapters.usecases.auditing import disputes
from adapters.usecases.auditing.case import substance
from adapters.usecases.auditing.dossier_check import verify_dossier
from domain.records.catalog import JOURNAL_TYPES, RECORD_TYPES
from tests.bureau import applied, paid, read
from tests.support import bushu, fact, general_rates, osaka, retail, sendai, steam_boiler
from yakkan import Ledger, Refused

PEAK = "2027-02-01"
VOID = fact("voided", PEAK, record="peak_recorded", note="misread")


@pytest.fixture
def examined(bureau, tmp_path):
    """The findings, once their dossier has verified in both languages and agrees with the statement."""

    def examine(day, kind=None, contract="C1"):
        found = bureau.ledger.dispute(contract, day, kind=kind)
        for language in ("en", "ja"):
            page = disputes.dossier(bureau.office, contract, date.fromisoformat(day), kind=kind, language=language)
            assert language == "ja" or substance(dossier.read(page)["findings"]) == substance(found)
            (path := tmp_path / "dossier.html").write_bytes(page)
            verified = verify_dossier(path, office=bureau.office)
            assert (verified.faults, verified.warnings) == ([], [])
        stated = [c for c in bureau.statement(contract)["charges"] if (c["kind"], c["date"]) == (found["kind"], day)]
        assert [{key: one[key] for key in one if key != "item"} for one in found["charges"]] == stated
        assert sum(part["difference"] for part in found["parts"]) == (found["difference"] or 0)
        assert all(part["events"] for part in found["parts"])
        return found

    return examine


def opened(bureau, story, today="2027-02-12"):
    return bureau.on(today).record(*story.journal())


def peaked(flow):
    return bushu().months(4).add("peak_recorded", PEAK, flow=flow)


def figures(found):
    return found["issued"], found["now"], [(one["status"], one["amount"]) for one in found["charges"]]


@pytest.mark.both_databases
def test_a_corrected_overage_on_the_command_line(bureau, examined, cli, location):
    opened(bureau, peaked(220)).run()
    bureau.bill("2027-02-20", VOID, fact("peak_recorded", PEAK, flow=210))
    found = examined(PEAK)
    assert figures(found) == (453_750, 381_150, [("due", 381_150)])
    assert [one["amount"] for one in found["documents"]] == [453_750, -72_600]
    shown = cli("--db", location, "dispute", "C1", PEAK, "--kind", "overage", "--out", "out.html")
    assert "Issued 453,750; now 381,150; difference -72,600 yen" in shown.out
    assert cli("verify", "--dossier", "out.html").code == 0


@pytest.mark.parametrize(
    ("records", "now", "standing"),
    [
        ([VOID], 0, []),
        ([VOID, fact("peak_recorded", PEAK, flow=180)], 0, [("pending", 163_350)]),
        ([fact("waived", PEAK, kind="overage", note="first time")], 0, [("waived", 453_750)]),
        ([fact("settlement_agreed", PEAK, kind="overage", amount=200_000)], 200_000, [("due", 200_000)]),
    ],
)
def test_an_invoiced_overage_that_is_no_longer_all_due(bureau, examined, records, now, standing):
    opened(bureau, peaked(220)).run()
    bureau.record(*records)
    assert figures(examined(PEAK)) == (453_750, now, standing)


def test_one_never_invoiced_shows_its_figure_and_status(bureau, examined, cli, location):
    opened(bureau, peaked(180)).run()
    assert figures(examined(PEAK)) == (None, 163_350, [("pending", 163_350)])
    assert "163,350" in cli("--db", location, "dispute", "C1", PEAK).out


def test_one_to_be_agreed_after_a_curtailment(bureau, examined):
    opened(bureau, peaked(220).add("curtailed", "2027-01-20", hours=10, average_reduction=50))
    assert figures(examined(PEAK)) == (None, 453_750, [("to_agree", 453_750)])


def test_a_refund_is_negative(bureau, examined):
    """The supplier ends it after four months: 62.5 × 605 × 4 = 151,250 stands of 453,750."""
    opened(bureau, peaked(220)).run()
    bureau.bill("2027-02-25", fact("cancelled", "2027-02-20", reason="supplier_request", index=50_000))
    assert figures(examined("2027-02-20", "overage")) == (-302_500, -302_500, [("due", -302_500)])


@pytest.mark.parametrize("maker", [steam_boiler, partial(sendai, negotiated=True), osaka, bushu])
def test_year_end_settlements_verify_without_and_with_general_rates(bureau, examined, maker):
    story = maker().months(12, [2000] * 4 + [300] * 7 + [2000])
    opened(bureau, story.given({"type": "subsidy", "month": "2026-12", "per_m3": 10}), "2027-10-12")
    waiting = [examined(one["date"], one["kind"]) for one in bureau.statement()["charges"]]
    assert waiting
    assert all(found["now"] == found["charges"][0]["amount"] for found in waiting)
    suppliers = ("tokyo-gas-yamanashi", "sendai-city", "osaka-gas", "bushu-gas")
    bureau.record(*map(general_rates, suppliers)).run(release_held=True)
    bureau.record(fact("reading_corrected", "2027-10-10", index=story.index + 100))
    differences = [examined(one["date"], one["kind"])["difference"] for one in bureau.statement()["charges"]]
    assert any(differences)


def test_charges_of_one_kind_and_date_are_taken_together(bureau, examined):
    def work(name, amount):
        return fact("charged", PEAK, kind="one_off", amount=amount, note=name, reference=name)

    opened(bureau, peaked(180)).record(work("A", 1100), work("B", 2200)).run()
    bureau.record(fact("voided", PEAK, record="charged", target="A", note="twice"))
    found = examined(PEAK, "one_off")
    assert figures(found) == (3300, 2200, [("due", 2200)])
    assert [(step["then"], step["now"]) for step in found["steps"]] == [(1100, None), (2200, 2200)]
    with pytest.raises(Refused, match="one_off, overage"):
        bureau.ledger.dispute("C1", PEAK)


def test_a_late_charge_rests_on_its_payment_and_not_on_later_bills(bureau, examined):
    """Sendai adds 3% to 317,595 yen paid late."""
    opened(bureau, sendai().months(1), "2026-11-11").run()
    bureau.bill("2026-12-11", read("2026-12-10", 5000))
    bureau.bill("2027-01-11", paid("2026-12-20", 317_595), read("2027-01-10", 7500))
    assert figures(examined("2026-12-20")) == (9527, 9527, [("due", 9527)])
    data = dossier.read(bureau.ledger.dossier("C1", "2026-12-20"))
    records = [json.loads(one["state"])["record"] for one in data["events"]]
    assert "payment_received" in [one["type"] for one in records]
    assert [one["index"] for one in records if one["type"] == "meter_read"] == [2500]


def test_a_false_status_fails(bureau, tmp_path):
    data = dossier.read(opened(bureau, peaked(180)).ledger.dossier("C1", PEAK))
    data["findings"]["charges"][0]["status"] = "due"
    (path := tmp_path / "false.html").write_bytes(dossier.write(data | {"words": words_for(data)}))
    assert "charges" in verify_dossier(path).faults[0].message.en


def test_a_late_bill_that_is_gone_is_not_taken_for_blocked(bureau, examined):
    opened(bureau, retail().months(9), "2027-07-12").run()
    bureau.record(fact("voided", "2027-07-10", record="meter_read", note="misread"))
    assert figures(examined("2027-07-10")) == (4917, 0, [])


def test_the_dossier_of_a_successor_says_nothing_of_the_contract_before(bureau, examined, tmp_path):
    story = steam_boiler().months(2)
    opened(bureau, story, "2026-12-11").record(fact("cancelled", "2026-12-10", reason="supplier_request")).run()
    successor = applied(story, contract="C2", date="2026-12-11", index=6000, replaces="C1")
    bureau.on("2027-01-11").record(successor, read("2027-01-10", 9000, "C2"), paid("2026-12-11", 700_000)).run()
    examined("2027-01-10", contract="C2")
    bureau.copy()
    with Ledger(tmp_path / "copy.db", language="ja") as copy:
        page = copy.dossier("C2", "2027-01-10")
    types = {json.loads(one["state"])["record"]["type"] for one in dossier.read(page)["events"]}
    written = types & (JOURNAL_TYPES.keys() - RECORD_TYPES.keys())
    assert written == set()
    assert not re.search(r"(?<!site-)\bC1\b", page.decode())
