"""The pages and routes of a move, of its parallel run and of estimates."""

import pytest

from tests.adapters.web.support import load, position
from tests.support import fact, retail

BILLS = "契約番号,検針日,請求額\nC1,2026/11/10,4918".encode("cp932")


@pytest.fixture
def office(empty_office):
    old = fact("old_invoice", "2026-10-10", number="OLD-0042", amount=5000, unpaid=3210)
    load(empty_office, *retail(route="北").months(1).journal(), fact("taken_over", "2026-10-10"), old)
    return empty_office


def test_the_totals_and_the_old_invoice_are_shown(clerk):
    assert clerk.get("/moved-in").json()["debts_amount"] == 3210
    for page in map(clerk.open, ("/moving-in", "/invoices", "/contracts/C1/bills/2026-10-10")):
        assert ("3,210" in page.text, page.unlabelled) == (True, [])


def test_a_difference_links_to_our_working_and_nothing_is_recorded(clerk, office):
    before, page = position(office), clerk.send("/comparison", files={"file": ("old.csv", BILLS)})
    assert "4,918 4,917" in page.text
    assert "/contracts/C1/bills/2026-11-10" in [link["href"] for link in page.all("a")]
    assert clerk.call("/comparisons", content=BILLS).json()["differences"][0]["difference"] == -1
    assert (clerk.send("/comparison", files={"file": ("old.csv", b"a,b")}).status, position(office)) == (422, before)


def test_the_page_records_the_estimates_that_it_showed_or_none(clerk):
    shown = clerk.open("/estimates", month="2026-12", route="北")
    assert clerk.send("/estimates", shown.sends | {"month": "2027-01", "_once": "other"}).status == 409
    assert "Recorded." in clerk.confirm(shown).text
    [row] = clerk.call("/estimates", {"month": "2027-01"}).json()["estimates"]
    assert (row["date"], row["index"]) == ("2027-01-10", 90)
