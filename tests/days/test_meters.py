"""A meter outlives its contracts: the gas billed at a site is what it turned."""

from itertools import permutations

import pytest

from tests.bureau import Bureau, applied, read
from tests.support import fact, retail, sendai
from yakkan import Ledger, Refused

LEFT = fact("cancelled", "2026-11-10", reason="customer_request", unavoidable=True)


def tenant(index, contract="C2", **fields):
    return applied(retail(contract=contract), **{"site": "ｓｉｔｅ C1", "date": "2026-11-10", "index": index} | fields)


def corrected(index, day="2026-11-10", **fields):
    return fact("reading_corrected", day, index=index, **fields)


@pytest.mark.both_databases
def test_a_corrected_closing_index_moves_the_successors_opening_and_back(bureau):
    bureau.open(sendai()).bill("2026-11-12", read("2026-11-10", 2500))
    bureau.change("C1", "2026-11-11", "C2", max_flow=35).bill("2026-12-14", read("2026-12-10", 5000, "C2"))
    supposed = bureau.ledger.whatif("C1", {"add": [corrected(3000)]})
    assert (supposed["difference"], supposed["neighbours"][0]["difference"]) == (56_105, -61_490)

    notes = bureau.bill("2026-12-15", corrected(3000))
    assert (bureau.usage(), [note["amount"] for note in notes]) == ([[3000], [2000]], [56_105, -61_490])
    assert bureau.copy() == list(bureau.ledger.statements())
    with pytest.raises(Refused, match=r"C2.* 5000 .* is below 5001"):
        bureau.record(corrected(5001))
    assert bureau.record(fact("voided", "2026-11-10", record="reading_corrected", note="誤り")).usage() == [
        [2500],
        [2500],
    ]


def test_the_order_of_arrival_does_not_matter(tmp_path):
    news = [LEFT, tenant(30), corrected(40)], [LEFT, tenant(30)], [corrected(40)]
    for n, batches in enumerate([news[:1], *permutations(news[1:])]):
        with Ledger(tmp_path / f"{n}.db", create=True) as ledger:
            bureau = Bureau(ledger, tmp_path).open(retail()).on("2026-12-14").record(read("2026-11-10", 30))
            for batch in batches:
                bureau.record(*batch)
            assert bureau.record(read("2026-12-10", 65, "C2")).usage() == [[40], [25]]


@pytest.mark.parametrize("digits", [{}, {"meter_digits": 4}])
@pytest.mark.parametrize(
    ("opening", "real", "usage"), [(80, 61, [30, 31]), (80, 95, [80, 15]), (50, 70, [50, 20]), (90, 99, [90, 9])]
)
def test_an_estimate_is_made_good_across_a_change_or_a_move(bureau, digits, opening, real, usage):
    bureau.open(retail(**digits)).bill(
        "2026-11-12", read("2026-11-10", 80, estimated=True), LEFT, tenant(opening, **digits)
    )
    bureau.bill("2026-12-14", read("2026-12-10", real, "C2"))
    assert bureau.usage() == [usage[:1], usage[1:]]
    assert sum(amount for (amount,) in bureau.documents("amount")) == sum(bureau.balances())


def test_estimates_are_made_good_across_two_changes(bureau):
    bureau.open(retail()).on("2027-01-12").record(read("2026-11-10", 80, estimated=True), LEFT, tenant(80))
    bureau.record(read("2026-12-10", 160, "C2", estimated=True), LEFT | {"contract": "C2", "date": "2026-12-10"})
    assert bureau.record(tenant(160, "C3", date="2026-12-10"), read("2027-01-10", 92, "C3")).usage() == [
        [30],
        [30],
        [32],
    ]


def test_an_estimate_that_another_system_billed_is_credited(bureau):
    """80 m³ cost 1,003.20 + 130.46 × 80 = 11,440 yen there, and 30 m³ cost 4,917."""
    bureau.open(retail()).on("2026-11-12").record(
        read("2026-11-10", 80, estimated=True), fact("taken_over", "2026-11-10")
    )
    (invoice,) = bureau.bill("2026-12-14", read("2026-12-10", 60))
    assert [(line["kind"], line["amount"]) for line in invoice["lines"]] == [
        ("bill", 4917),
        ("estimate_made_good", -6523),
    ]
    assert bureau.balances() == [4917 - 6523]


def test_an_opening_index_that_is_not_the_sites_last_warns_and_holds_until_it_is_corrected(bureau):
    bureau.open(retail()).bill("2026-11-12", read("2026-11-10", 30), LEFT)
    assert "opens at index 20 on 2026-11-10, but the meter was left at 30" in bureau.record(tenant(20)).said[0]
    assert bureau.on("2026-12-14").record(read("2026-12-10", 60, "C2")).run()["held"] == 1
    assert len(bureau.bill("2026-12-14", corrected(30, contract="C2"))) == 1
    assert bureau.usage() == [[30], [30]]


def test_a_reconnection_below_the_cut_off_warns_and_holds(bureau):
    bureau.open(retail()).on("2026-12-14").record(fact("cut_off", "2026-11-01", index=25))
    assert "left at 25" in bureau.record(fact("reconnected", "2026-11-12", index=15)).said[0]
    assert bureau.record(read("2026-12-10", 45)).run()["held"] == 1


@pytest.mark.parametrize(("opening", "index", "held"), [(5230, 5218, 1), (5230, 230, 1), (9990, 20, 0)])
def test_a_rollover_must_be_plausible_in_a_first_period_too(bureau, opening, index, held):
    bureau.open(retail(index=opening, meter_digits=4)).on("2026-11-12").record(read("2026-11-10", index))
    assert (len(bureau.said), bureau.run()["held"]) == (held, held)


def test_an_implausible_debit_note_is_held_with_its_neighbours_credit_until_it_is_released(bureau):
    bureau.open(sendai()).bill("2026-12-14", read("2026-11-10", 7000), read("2026-12-10", 9500))
    assert bureau.bill("2026-12-15", corrected(1000)) == []
    assert any("8,500 m³" in warning for warning in bureau.said)
    notes = bureau.bill("2026-12-16", fact("bill_released", "2026-12-10", note="現地で確認"))
    assert [note["amount"] for note in notes] == [-6000 * 11_221 // 100, 6000 * 12_298 // 100]


@pytest.mark.parametrize("site", ["site C1", "siteC1", "ｓｉｔｅ－Ｃ１"])
def test_a_site_is_the_same_however_it_is_spelt(bureau, site):
    with pytest.raises(Refused, match="a site has one live contract"):
        bureau.open(retail()).record(applied(retail(contract="C2"), site=site))
