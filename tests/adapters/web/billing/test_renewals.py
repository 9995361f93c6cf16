"""The renewal season and the closing statement, in a browser and through the API."""

import io
from zipfile import ZipFile

from tests.adapters.web.support import Person


def names(person, job):
    return ZipFile(io.BytesIO(person.get(f"/jobs/{job['id']}/file").content)).namelist()


def test_the_page_lists_the_terms_and_its_sheet_is_taken_back(serving, demo_office):
    clerk = Person(serving(demo_office), "clerk", "clerk")
    page = clerk.awaited(clerk.send("/renewals", {"through": "2027-05", "file": "csv"}))
    assert "105,270" in page.text  # (172 − 157.5) × 605 × 12
    assert "YAMANASHI-FOODS" not in page.text
    (address,) = (link["href"] for link in page.all("a") if link["href"].endswith("/file"))
    assert clerk.call("/uploads", content=clerk.http.get(address).content, name="r.csv").json()["recorded"] == 3
    assert "No term is waiting" in clerk.awaited(clerk.send("/renewals", {"through": "2027-05"})).text
    assert clerk.send("/renewals", {"through": "soon"}).status == 422


def test_the_api_lists_them_and_zips_their_notices(clerk):
    job = clerk.finished(clerk.call("/renewals", {"through": "2027-10", "file": "notices"}))
    assert [(row["contract"], row["advised_flow"]) for row in job["result"]["renewals"]] == [("C1", 30)]
    assert names(clerk, job) == ["renewal-2027-10-C1.pdf"]
    assert "C1" in clerk.open(f"/jobs/{job['id']}").text


def test_only_an_ended_contract_links_to_a_closing_statement(serving, demo_office):
    viewer = Person(serving(demo_office), "viewer", "viewer")
    for contract, status in (("TOKYO-DINER", 200), ("TOKYO-SALON", 422)):
        assert ("Closing statement" in viewer.open(f"/contracts/{contract}").text) == (status == 200)
        assert viewer.get(f"/contracts/{contract}/closing-statement").status_code == status


def test_the_zip_of_invoices_holds_the_covering_statement(teller):
    def zipped(**asked):
        return names(teller, teller.finished(teller.call("/pdfs", {"since": "2026-11-01", **asked})))

    assert ["-C" in name for name in zipped()] == [False, False, True]
    assert len(zipped(contract="C1")) == 1
