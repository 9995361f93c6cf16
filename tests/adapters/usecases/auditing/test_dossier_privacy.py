"""A dossier holds only what its amount rests on."""

import json

import pytest

from adapters.files.documents.dossier import file as dossier
from adapters.files.documents.dossier.withholding import withhold
from adapters.usecases.auditing.private_fields import never_shown
from domain.records.parsing import parse_record
from tests.adapters.desk import ACCOUNT
from tests.bureau import mandate, paid, read
from tests.support import bushu, fact, sendai
from yakkan import verify_dossier

BANK = ("0034567", "ミホン", "見本銀行")


@pytest.fixture
def handed_over(bureau, tmp_path):
    """The file's text, once it has verified against the ledger."""

    def hand_over(day, kind=None):
        (path := tmp_path / "dossier.html").write_bytes(bureau.ledger.dossier("C1", day, kind=kind))
        verified = verify_dossier(path, ledger=bureau.ledger)
        assert (verified["faults"], verified["warnings"]) == ([], [])
        return path.read_text("utf-8")

    return hand_over


@pytest.fixture
def sold(bureau):
    """The first holder pays November late. The second has the site from 11 December."""
    bureau.open(sendai(customer="First Holder", address="Old Street", note="slow payer"))
    bureau.bill("2026-11-11", mandate("2026-10-12"), read("2026-11-10", 2500, note="awkward on the telephone"))
    bureau.request_debit("2026-11-26")
    bureau.on("2026-11-27").bank_answers("1")
    bureau.bill("2026-12-11", read("2026-12-10", 5000), fact("name_changed", "2026-12-11", customer="Reiji Seika"))
    late = paid("2026-12-20", 317_595, reference="slip-771")
    bureau.bill("2027-01-11", late, read("2027-01-10", 7637), paid("2027-01-11", 987_654))
    return bureau


def given_away(page, *words):
    return [word for word in words if word in page]


def types(page):
    return [json.loads(one["state"])["record"]["type"] for one in dossier.read(page.encode())["events"]]


@pytest.mark.both_databases
@pytest.mark.usefixtures("sold")
def test_a_former_holders_bill_says_nothing_of_the_next_nor_carries_notes_or_bank_details(handed_over):
    page = handed_over("2026-11-10")
    assert given_away(page, "Reiji", "987654", "987,654", "awkward", "slow payer", *BANK) == []
    assert sorted(types(page)) == ["applied", "document_issued", "edition", "fuel_prices", "meter_read"]


@pytest.mark.usefixtures("sold")
def test_the_next_holders_bill_does_not_name_the_former(handed_over):
    page = handed_over("2027-01-10")
    assert "Reiji Seika" in page
    assert given_away(page, "First Holder", "Old Street", "317595", "awkward", *BANK) == []


@pytest.mark.usefixtures("sold")
def test_a_late_charge_has_the_late_payment_and_no_other(handed_over):
    page = handed_over("2026-12-20", "late_surcharge")
    assert types(page).count("payment_received") == 1
    assert given_away(page, "987654", "slip-771", "7,637", "awkward", *BANK) == []


def test_the_grounds_of_a_waiver_and_of_a_void_stay_in_the_office(bureau, handed_over):
    day = "2027-02-01"
    bureau.on("2027-02-12").record(*bushu().months(4).add("peak_recorded", day, flow=220).journal()).run()
    void = fact("voided", day, record="peak_recorded", note="Tanaka misread it")
    bureau.record(void, fact("peak_recorded", day, flow=210))
    bureau.record(fact("waived", day, kind="overage", note="friend of the mayor"))
    assert given_away(handed_over(day), "Tanaka", "mayor") == []
    assert "mayor" in json.dumps(bureau.ledger.dispute("C1", day))


def test_a_reading_that_stays_keeps_its_correction(bureau, handed_over):
    bureau.on("2027-01-11").record(*sendai().months(3).journal())
    bureau.record(fact("reading_corrected", "2026-12-10", index=5001))
    assert {"meter_read", "reading_corrected"} <= set(types(handed_over("2027-01-10")))


def test_a_record_is_still_valid_without_its_bank_details_and_an_event_keeps_any_member():
    record = fact("bank_account", "2026-10-12", **ACCOUNT, bank_name="ミホン", note="x")
    event = json.loads(withhold(json.dumps({"new": 1, "record": record}).encode(), never_shown(record, None)))
    assert event["new"] == 1
    assert given_away(parse_record(event["record"]).journal_line(), "0999", "34567", "ミホン") == []
