"""The monthly run, and its corrections. Yamanashi's bills are 335,528 yen, and 370,628 from January."""

import pytest

from tests.support import as_issued, bushu, fact, general_rates, retail, steam_boiler

pytestmark = pytest.mark.both_databases


def counts(report):
    return report["issued"], report["corrected"], report["held"], report["blocked"]


def documents(ledger, *keys):
    return [tuple(document[key] for key in keys) for document in ledger.invoices("C1")]


@pytest.fixture
def invoiced(ledger):
    """Two bills, each invoiced the day after its reading."""
    ledger.record(*steam_boiler().months(2).journal())
    ledger.on("2026-11-11").run("2026-11")
    ledger.on("2026-12-11").run("2026-12")
    return ledger.on("2027-02-01")


def test_a_run_issues_each_bill_through_its_month_exactly_once(ledger):
    ledger.record(*steam_boiler().months(3).journal())
    head = ledger.head()
    assert counts(ledger.run("2026-12", dry_run=True)) == (2, 0, 0, 0)
    assert ledger.head() == head
    assert counts(ledger.run("2026-12")) == (2, 0, 0, 0)
    head = ledger.head()
    assert counts(ledger.run("2026-12")) == (0, 0, 0, 0)
    assert ledger.head() == head
    assert counts(ledger.run("2027-01")) == (1, 0, 0, 0)
    assert documents(ledger, "amount", "tax") == [(335_528, 30_502), (335_528, 30_502), (370_628, 33_693)]


def test_each_supplier_has_its_own_series_and_issuer(ledger):
    issuer = {
        "type": "issuer",
        "supplier": "bushu-gas",
        "date": "2026-01-01",
        "name": "見本ガス",
        "registration_number": "T9234567890123",
    }
    stories = [bushu(contract="A"), retail(contract="B"), bushu(contract="C")]
    ledger.record(*stories[0].months(1).journal(), *stories[1].months(1).records, *stories[2].months(1).records, issuer)
    ledger.run("2026-11", release_held=True)
    issued = [(d["number"], d["issuer"] and d["issuer"]["name"]) for d in ledger.invoices()]
    assert issued == [
        ("BUSHU-GAS-000001", "見本ガス"),
        ("TOKYO-AREA-RETAILER-000001", None),
        ("BUSHU-GAS-000002", "見本ガス"),
    ]


def test_an_invoice_holds_what_it_rests_on(invoiced):
    invoice = next(invoiced.invoices())
    assert (invoice["date"], invoice["due"], invoice["edition"]) == ("2026-11-11", "2026-12-10", "2026-06-01")
    assert invoice["addressee"] == {"name": "見本商事", "address": None, "site": "site-C1"}
    assert invoice["bill"]["parts"] == {"basic_charge": "31658.10", "volume_charge": "303870.00", "rounding": "-0.10"}
    assert invoiced.statement("C1", known_at=invoice["number"])["bills"][0]["amount"] == invoice["amount"]


def test_a_charge_rides_on_the_next_invoice_and_tax_is_rounded_once_for_each_rate(invoiced):
    invoiced.record(
        fact("payment_received", "2026-12-20", amount=335_528),
        fact("charged", "2027-01-05", amount=1008, note="負荷計測器の取付"),
        fact("meter_read", "2027-01-10", index=9000),
    )
    invoiced.run("2027-01")
    *_, invoice = invoiced.invoices()
    assert [(line["kind"], line["amount"]) for line in invoice["lines"]] == [
        ("bill", 370_628),
        ("late_interest", 835),
        ("one_off", 1008),
    ]
    # 371,636 ÷ 11 is 33,785; line by line it would be 33,693 + 91.
    assert [(t["tax_class"], t["amount"], t["tax"]) for t in invoice["taxes"]] == [
        ("taxable", 371_636, 33_785),
        ("exempt", 835, 0),
    ]


def test_a_charge_with_no_bill_to_ride_on_gets_its_own_invoice(invoiced):
    invoiced.record(fact("cancelled", "2026-12-10", reason="customer_request"))
    assert counts(invoiced.run("2026-12")) == (1, 0, 0, 0)
    assert documents(invoiced, "amount", "tax", "due")[-1] == (316_581, 0, "2027-03-03")


def test_only_a_charge_that_is_due_is_invoiced(ledger):
    ledger.record(*bushu().months(12, 6000).add("peak_recorded", "2027-01-20", flow=170).journal())
    ledger.run("2027-10")
    kinds = {line["kind"] for document in ledger.invoices() for line in document["lines"]}
    assert kinds == {"bill", "take_or_pay_shortfall"}


def test_one_blocked_contract_does_not_stop_the_rest(ledger):
    ledger.record(
        *retail(contract="A").months(1).read("2027-01-10", 30).journal(), *retail(contract="B").months(3).records
    )
    assert counts(ledger.run("2027-01")) == (4, 0, 0, 1)


@pytest.mark.parametrize(
    "story",
    [
        steam_boiler().read("2026-11-10", 30_000),
        steam_boiler().read("2026-11-10", 300),
        retail().months(12, 60).read("2027-11-10", 200),
        retail()
        .read("2026-11-10", 30, estimated=True)
        .read("2026-12-10", 30, estimated=True)
        .read("2027-01-10", 30, estimated=True),
    ],
    ids=["above the plan", "below the plan", "above last year", "three estimates"],
)
def test_a_doubtful_bill_is_held_until_someone_releases_it(ledger, story):
    ledger.record(*story.journal())
    assert ledger.run("2028-01")["held"] == ledger.run("2028-01")["held"] == 1
    ledger.record(fact("bill_released", story.records[-1]["date"], note="現地で確認した"))
    assert counts(ledger.run("2028-01")) == (1, 0, 0, 0)


def test_releasing_all_held_bills_is_on_record(ledger):
    ledger.record(*steam_boiler().read("2026-11-10", 30_000).journal())
    assert counts(ledger.run("2026-11", release_held=True)) == (1, 0, 0, 0)
    assert [e["recorded_by"] for e in ledger.history("C1") if e["name"] == "bill_released.v1"] == ["tester"]


def test_a_corrected_reading_corrects_its_own_invoice_and_the_next(invoiced):
    originals = list(invoiced.invoices())
    invoiced.record(fact("reading_corrected", "2026-11-10", index=2900))
    assert counts(invoiced.run("2026-12")) == (0, 2, 0, 0)
    first, second, credit, debit = invoiced.invoices()
    assert [as_issued(first), as_issued(second)] == [as_issued(one) for one in originals]
    # 100 m³ at 101.29. The bills become 325,399 and 345,657, with 29,581 and 31,423 of tax.
    assert (credit["kind"], credit["amount"], credit["tax"], credit["corrects"]) == (
        "credit_note",
        -10_129,
        -921,
        first["number"],
    )
    assert (debit["kind"], debit["amount"], debit["tax"], debit["corrects"]) == (
        "debit_note",
        10_129,
        921,
        second["number"],
    )
    assert [(cause["type"], cause["about"]) for cause in credit["causes"]] == [("reading_corrected", "2026-11-10")]


def test_correcting_and_correcting_back_nets_to_zero_with_the_interest_on_it(invoiced):
    invoiced.record(fact("payment_received", "2026-12-20", amount=335_528, bill="2026-11-10"))
    invoiced.run("2027-01")
    before = documents(invoiced, "amount", "tax")
    for lng in (60_000, 84_750, 99_000, 84_750):
        invoiced.record({"type": "fuel_prices", "window_end": "2026-08", "lng": lng, "corrects": True})
        assert invoiced.run("2027-01")["corrected"] >= 1
    notes = documents(invoiced, "amount", "tax")[len(before) :]
    assert [sum(column) for column in zip(*notes, strict=True)] == [0, 0]


def test_a_voided_reading_is_credited_in_full_and_a_blocked_bill_is_left_as_billed(invoiced):
    invoiced.record(fact("voided", "2026-11-10", record="meter_read", note="別のメーター"))
    assert counts(invoiced.run("2026-12")) == (0, 1, 0, 1)
    assert documents(invoiced, "amount", "tax")[-1] == (-335_528, -30_502)


def test_a_contract_entered_by_mistake_is_credited_whole(invoiced):
    entered = [("applied", "2026-10-11"), ("meter_read", "2026-11-10"), ("meter_read", "2026-12-10")]
    invoiced.record(*(fact("voided", day, record=record_type, note="誤登録") for record_type, day in entered))
    invoiced.run("2026-12")
    assert sum(amount for (amount,) in documents(invoiced, "amount")) == 0
    assert list(invoiced.statements()) == []


def test_a_correction_reaches_the_year_end_settlement(ledger):
    ledger.record(*bushu().months(12, 8000).given(general_rates("bushu-gas")).journal())
    ledger.run("2027-10")
    ledger.record(fact("reading_corrected", "2027-10-10", index=97_000))
    ledger.run("2027-10")
    notes = [(line["kind"], line["amount"]) for d in ledger.invoices() if d["corrects"] for line in d["lines"]]
    assert sorted(notes) == [("bill", 47_820), ("take_or_pay_shortfall", -47_820)]


def test_a_bill_first_issued_after_its_due_date_is_late_only_from_its_own(ledger):
    ledger.record(*steam_boiler().months(1).journal())
    ledger.on("2027-01-05").run("2026-11")
    assert documents(ledger, "due") == [("2027-02-04",)]
    ledger.record(fact("payment_received", "2027-02-14", amount=335_528))
    assert [charge["amount"] for charge in ledger.statement("C1")["charges"]] == [835]  # Ten days.


def test_a_debit_note_is_late_only_from_its_own_due_date(invoiced):
    invoiced.record(fact("payment_received", "2027-01-05", amount=2 * 335_528, supplier_delay=True))
    invoiced.record(fact("reading_corrected", "2026-12-10", index=7000))
    invoiced.run("2026-12")
    assert documents(invoiced, "amount", "due")[-1] == (101_290, "2027-03-03")
    invoiced.on("2027-04-01").record(fact("payment_received", "2027-03-13", amount=101_290))
    assert [charge["amount"] for charge in invoiced.statement("C1")["charges"]] == [252]  # 92,082 × 10 × 0.0274%


def test_nothing_from_before_a_takeover_is_invoiced(ledger):
    story = steam_boiler().months(4).add("peak_recorded", "2026-12-20", flow=44).add("taken_over", "2027-01-10")
    ledger.record(*story.journal())
    ledger.run("2027-02")
    assert documents(ledger, "amount") == [(370_628,)]


def test_a_contract_that_was_invoiced_late_can_still_be_voided(ledger):
    ledger.record(*retail().months(1).journal())
    ledger.run("2026-11")
    entered = [("applied", "2026-10-10"), ("meter_read", "2026-11-10")]
    outcome = ledger.record(*(fact("voided", day, record=record_type, note="誤登録") for record_type, day in entered))
    assert (outcome["warnings"], list(ledger.statements()), ledger.run("2026-11")["amount"]) == ([], [], -4917)


def test_an_invoice_from_the_wrong_supplier_is_credited_and_issued_anew(invoiced):
    mended = bushu(max_flow=30)
    invoiced.record(fact("voided", "2026-10-11", record="applied", note="取り違え"), mended.records[0])
    assert counts(invoiced.run("2026-12", release_held=True)) == (2, 2, 0, 0)
    first, _, credit, _, *anew = invoiced.invoices()
    assert (credit["amount"], credit["addressee"], credit["causes"][0]["type"]) == (
        -335_528,
        first["addressee"],
        "voided",
    )
    assert {(one["addressee"]["name"], one["tariff"]) for one in anew} == {
        (mended.records[0]["customer"], mended.records[0]["tariff"])
    }
    assert sum(one["amount"] for one in anew) == invoiced.statement("C1")["total"]
    assert counts(invoiced.run("2026-12", full=True)) == (0, 0, 0, 0)
    assert invoiced.verify()["ok"]
