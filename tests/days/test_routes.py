"""Routes, their calendars, estimates, and meters side by side."""

import csv
from datetime import date

import pytest

from tests.adapters.printed import text_of
from tests.bureau import applied, read
from tests.days.test_paying import HOME, saved
from tests.support import fact, retail, sendai
from yakkan import Refused

ADDED = fact("meter_added", "2026-10-10", meter="B", index=990, meter_digits=3)


def calendar(*days):
    return [{"type": "reading_day", "route": "北", "date": day} for day in days]


def round_of(bureau, month, route=None):
    bureau.ledger.reading_sheet(path := bureau.folder / f"{month}{route}.csv", month=month, route=route)
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def estimates(bureau, month, **options):
    return [(row["date"], row["index"]) for row in bureau.ledger.estimate(month, **options)["estimates"]]


@pytest.fixture
def street(bureau):
    bureau.open(retail(phone="055-000-0001", meter="007001", route="北", route_order=20, meter_expiry="2027-05"))
    return bureau.record(
        applied(retail(contract="C2", route="北", route_order=3)), applied(retail(contract="C3", route="南"))
    )


@pytest.mark.both_databases
def test_details_are_found_and_changed_and_a_new_holder_has_no_telephone(street):
    street.record(
        fact("details_changed", "2026-10-12", contract="C3", phone="０９０-1111-2222", meter="M-9", route="北")
    )
    found = {
        word: [one["contract"] for one in street.ledger.contracts(word)]
        for word in ("0550000001", "09011112222", "m-9")
    }
    assert found == {"0550000001": ["C1"], "09011112222": ["C3"], "m-9": ["C3"]}
    assert [row["Contract"] for row in round_of(street, "2026-11", "北")] == ["C2", "C1", "C3"]
    with pytest.raises(Refused, match="no contract is on route 西"):
        round_of(street, "2026-11", "西")
    changed = retail(phone="1").add("name_changed", "2026-11-01", customer="別人").replay().timeline
    assert changed.detail_on("phone", date(2026, 11, 1)) is None


def test_a_row_with_another_meters_number_is_refused_but_lost_zeros_and_unknown_numbers_pass(street):
    street.on("2026-11-12").record(read("2026-11-10", 30, meter="7001"), read("2026-11-10", 30, "C2", meter="any"))
    assert street.ledger.record(read("2026-11-10", 30))["skipped"] == 1
    with pytest.raises(Refused, match="7002 is not this contract's meter"):
        street.on("2026-12-12").record(read("2026-12-10", 60, meter="7002"))


def test_a_meter_is_listed_from_six_months_before_its_expiry_until_it_is_exchanged(street):
    assert [len(street.on(day).tasks("meter_expiry")) for day in ("2026-10-31", "2026-11-01")] == [0, 1]
    street.record(
        fact("meter_exchanged", "2026-11-01", old_index=9, new_index=0, new_meter="8", meter_expiry="2036-10")
    )
    assert (street.tasks("meter_expiry"), round_of(street, "2026-11")[1]["Meter number"]) == ([], "8")


def test_the_calendar_says_when_a_reading_is_expected_for_a_new_tenant_too(street):
    street.on("2026-10-26").record(
        *calendar("2026-10-20", "2026-11-19"), applied(retail(contract="N", date="2026-10-18", route="北"))
    )
    assert [(task["contract"], task["date"]) for task in street.tasks("reading")] == [
        ("C1", "2026-10-20"),
        ("C2", "2026-10-20"),
    ]
    assert [[row["Contract"] for row in round_of(street, month, "北")] for month in ("2026-10", "2026-11")] == [
        ["C2", "C1"],
        ["C2", "C1", "N"],
    ]
    assert [task["contract"] for task in street.on("2026-11-24").tasks("reading")] == ["C1", "C2", "C3"]
    with pytest.raises(Refused, match="corrects"):
        street.record(*calendar("2026-11-18"))


def test_a_skipped_month_is_estimated_and_frees_the_later_ones(bureau):
    bureau.open(retail()).on("2027-02-12").record(read("2026-11-10", 30), read("2027-02-10", 130))
    assert (estimates(bureau, "2027-02", dry_run=True), bureau.usage()) == (
        [("2026-12-10", 60), ("2027-01-10", 90)],
        [[30]],
    )
    assert (len(estimates(bureau, "2027-02")), bureau.usage(), estimates(bureau, "2027-03")) == (
        2,
        [[30, 30, 30, 40]],
        [],
    )


def test_a_first_period_is_estimated_only_once_a_later_reading_tells(bureau):
    [warning] = bureau.open(retail()).on("2026-12-12").ledger.estimate("2026-11")["warnings"]
    assert "no period before it" in warning["message"]
    assert estimates(bureau.record(read("2026-12-10", 61)), "2026-11") == [("2026-11-10", 31)]


@pytest.mark.parametrize(
    ("more", "index"), [([], 10), ([fact("meter_exchanged", "2026-11-20", old_index=990, new_index=5)], 25)]
)
def test_an_estimate_rolls_over_and_crosses_an_exchange(bureau, more, index):
    bureau.open(retail(index=950, meter_digits=3)).on("2026-12-12").record(read("2026-11-10", 980), *more)
    assert (estimates(bureau, "2026-12"), bureau.usage()) == ([("2026-12-10", index)], [[30, 30]])


@pytest.fixture
def pair(bureau):
    bureau.open(retail(meter="A")).on("2026-11-12")
    return bureau.record(ADDED, read("2026-11-10", 10, meter="A"), read("2026-11-11", 10, meter="b"))


def test_two_meters_make_one_bill_that_shows_both(pair):
    [invoice] = pair.bill("2026-11-12")
    assert (invoice["amount"], [one["usage"] for one in invoice["bill"]["meters"]]) == (HOME, [10, 20])
    assert "990→10" in text_of(pair.ledger.pdf(invoice["number"])).replace(" ", "")
    usage = [step["formula"] for step in pair.ledger.explain("C1", "2026-11-10")["steps"] if step["name"] == "usage"]
    assert usage == ["A: 10 − 0", "B: 10 − 990 + 1,000", "10 + 20"]


@pytest.mark.parametrize(("first", "other", "index"), [("A", "B", 30), ("B", "A", 20)])
def test_a_period_waits_for_every_meter_and_the_unread_one_can_be_estimated(pair, first, other, index):
    pair.on("2026-12-12").record(read("2026-12-10", 25, meter=first))
    assert [one["reason"][:25] for one in pair.statement()["blocked"]] == [f"meter {other} has not been read"]
    assert [row["Meter number"] for row in round_of(pair, "2026-12")] == [other]
    assert (estimates(pair, "2026-12"), pair.statement()["blocked"]) == ([("2026-12-10", index)], [])


def test_each_meter_has_its_own_corrections_exchanges_and_end(pair):
    pair.on("2027-02-12").record(
        fact("reading_corrected", "2026-11-11", meter="B", index=15),
        fact("meter_exchanged", "2026-11-20", meter="B", old_index=20, new_index=100, new_meter="B2"),
        fact("meter_exchanged", "2026-11-20", old_index=12, new_index=100),
        *(read("2026-12-10", 107, meter=name) for name in ("A", "B2")),
        *(fact("reading_corrected", "2026-12-10", meter=name, index=108) for name in ("A", "B2")),
        fact("meter_removed", "2026-12-20", meter="B2", index=111),
        read("2027-01-10", 118),
        read("2027-02-10", 128),
    )
    assert (pair.usage(), pair.copy()) == ([[10 + 25, 2 + 8 + 5 + 8, 10 + 3, 10]], list(pair.ledger.statements()))


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        (read("2026-11-12", 11, meter="B"), "already has its reading"),
        (read("2026-12-10", 40, meter="C"), "not this contract's meter"),
        (ADDED | {"date": "2026-11-01"}, "already has a meter of that number"),
        (fact("meter_removed", "2026-12-01", meter="A", index=20), "no further meter"),
        (fact("meter_removed", "2026-11-01", meter="B", index=995), "not in place"),
    ],
)
def test_what_cannot_be_true_of_the_meters_is_refused(pair, record, cause):
    with pytest.raises(Refused, match=cause):
        pair.on("2026-12-12").record(record)


def test_the_readers_sheet_of_two_meters_imports_as_it_is(pair):
    rows = [row | {"Reading day": "2026/12/10", "Index": 25} for row in round_of(pair.on("2026-12-12"), "2026-12")]
    pair.ledger.import_files(
        saved(pair, "\n".join(",".join(map(str, row)) for row in [rows[0], *map(dict.values, rows)]).encode())
    )
    assert pair.usage() == [[30, 30]]


def test_the_next_tenant_gets_both_meters_and_one_who_lacks_one_is_held(pair):
    leaving, arriving = {"date": "2026-11-20", "index": 12}, {"contract": "C2", "customer": "次の人"}
    with pytest.raises(Refused, match="meter B has not been read"):
        pair.on("2026-12-12").ledger.handover("C1", cancelled=leaving, applied=arriving)
    pair.record(read("2026-11-20", 13, meter="B", final=True)).ledger.handover(
        "C1", cancelled=leaving, applied=arriving
    )
    assert pair.record(*(read("2026-12-10", 20, "C2", meter=name) for name in "AB")).usage() == [[30, 5], [8 + 7]]
    voids = (("meter_added", "2026-11-20", {}), ("meter_read", "2026-12-10", {"event": pair.ledger.head()["position"]}))
    pair.record(*(fact("voided", day, contract="C2", record=kind, note="誤り", **which) for kind, day, which in voids))
    assert "also had meter B" in pair.held()[0]


@pytest.mark.parametrize(
    "scenario",
    [
        {"through": "2027-03"},
        {"set": {"max_flow": 30}, "from": "2027-01-20"},
        {"cancel": {"date": "2026-11-01", "reason": "customer_request"}},
    ],
)
def test_a_what_if_does_not_wait_for_a_further_meter(bureau, scenario):
    bureau.open(sendai()).on("2026-11-12").record(
        ADDED | {"date": "2026-10-11"}, read("2026-11-10", 2000), read("2026-11-10", 490, meter="B")
    )
    after = bureau.ledger.whatif("C1", scenario)["after"]
    assert (after["blocked"], after["bills"][0]["usage"]) == ([], 2500 if "cancel" not in scenario else 1400 + 350)
