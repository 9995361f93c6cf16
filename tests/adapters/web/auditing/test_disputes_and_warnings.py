"""A charge's page, when a change pays off, and the warning about leaving in the last month."""

from datetime import date

import pytest

from adapters.usecases.office import Office
from tests.adapters.desk import Desk
from tests.adapters.web.support import Person, load, position
from tests.support import bushu, fact, general_rates, osaka

LOWER = {"set": {"max_flow": 25}, "from": "2027-01-11"}


@pytest.mark.both_databases
def test_a_charge_then_beside_now(empty_office, serving):
    """(220 − 157.5) × 605 × 12, and the same at 210."""
    load(empty_office, *bushu().months(3).add("peak_recorded", "2027-01-05", flow=220).journal())
    Desk(empty_office).on("2027-01-16").run()
    load(empty_office, fact("voided", "2027-01-05", record="peak_recorded", note="misread"))
    between, viewer = position(empty_office), Person(serving(empty_office), "viewer", "viewer")
    address = "/contracts/C1/charges/overage/2027-01-05"
    assert "does not arise" in viewer.open(address).text
    load(empty_office, fact("peak_recorded", "2027-01-05", flow=210))
    found = viewer.get(address).json()
    assert (found["then"], found["now"], found["difference"]) == (453_750, 381_150, -72_600)
    assert "Then none → now 381,150" in viewer.open(address, known_at=between).text
    assert "453,750" in viewer.get(f"{address}/dossier").text
    assert viewer.get("/contracts/C1/charges/cancellation/2027-01-05").status_code == 404


def test_the_page_and_the_api_look_a_year_past_a_change(clerk):
    """The settlement is the 5 × 967.27 a month that the term's rest saves, so it is earned back by October."""
    text = clerk.open("/contracts/C1/whatif", **{"set.from": "2027-01-11", "set.max_flow": 25}).text
    assert "Pays off in 2027-10" in text
    assert "left out" not in text
    short = clerk.call("/contracts/C1/whatif", LOWER).json()
    assert (short["pays_off"], short["stops_at_change"]) == ("2027-10", True)
    assert (short["summary"]["since"], short["summary"]["through"]) == ("2027-02", "2028-01")
    higher = clerk.open("/contracts/C1/whatif", **{"set.from": "2027-01-11", "set.max_flow": 31})
    assert "does not pay off within the forecast" in higher.text


def test_the_command_says_when_it_pays_off(office, cli, location):
    asked = ("--db", location, "whatif", "C1", "--set", "max_flow=25", "--from", "2027-01-11")
    assert "It pays off in 2027-10" in cli(*asked).out
    assert "It does not pay off within the forecast" in cli(*asked, "--through", "2027-06").out
    assert "It pays off in 2027-10" in cli(*asked, "--through", "2027-12").out


def test_leaving_in_the_last_month_is_pointed_out_everywhere(empty_office, serving, cli, location):
    office = Office(empty_office.store, "tester", pretend_today=date(2027, 10, 9))
    load(office, *osaka().months(11, 7000).given(general_rates("osaka-gas")).journal())
    clerk, leaving = Person(serving(office), "clerk", "clerk"), {"date": "2027-10-09", "reason": "customer_request"}
    assert "escapes" in cli("--db", location, "advise", "C1").err
    assert "escapes" in clerk.open("/contracts/C1/advice").text
    assert "escapes" in clerk.open("/contracts/C1/whatif", **{"cancel.date": "2027-10-09"}).text
    assert "escapes" in clerk.check("/record/cancelled", contract="C1", index="84000", **leaving).text
    load(office, fact("cancelled", "2027-10-09", reason="customer_request", index=84_000))
    assert "escapes" in clerk.open("/contracts/C1").text
    assert "escapes" in cli("--db", location, "statement", "C1").out


@pytest.mark.parametrize("address", ["/record/cancelled", "/contracts/C1/whatif"])
def test_the_forms_offer_insolvency(clerk, address):
    assert "customer_insolvency" in [option["value"] for option in clerk.open(address).all("option")]


@pytest.mark.parametrize("word", ["倒産", "破産"])
def test_a_sheet_reads_insolvency(office, cli, location, tmp_path, word):
    (tmp_path / "ends.csv").write_text(f"契約番号,日付,理由\nC1,2027-01-10,{word}\n", encoding="utf-8")
    assert cli("--db", location, "--today", "2027-01-16", "import", "ends.csv", "--type", "cancelled").code == 0
    assert cli("--db", location, "history", "C1", "--json").json[-1]["record"]["reason"] == "customer_insolvency"
