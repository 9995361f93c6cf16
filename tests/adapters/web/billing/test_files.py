import io
from dataclasses import replace
from datetime import date
from zipfile import ZipFile

import pytest

from adapters.usecases.billing import monthly_run
from domain.months import parse_month
from tests.adapters.desk import ACCOUNT, COLLECTOR, FIRST, ISSUER, SUPPLIER, answered
from tests.adapters.web.support import Person, load, position

DAY = "2027-01-18"


@pytest.fixture(autouse=True)
def _invoiced(office):
    load(office, ISSUER, COLLECTOR, {"type": "bank_account", "contract": "C1", "date": "2026-10-11", **ACCOUNT})
    monthly_run.run(office, parse_month("2026-11"))


def downloaded(person, page):
    (address,) = [anchor["href"] for anchor in person.awaited(page).all("a") if anchor["href"].endswith("/file")]
    response = person.http.get(address)
    assert response.headers["content-disposition"].startswith("attachment")
    return response.content


def test_reports_and_the_journal_hold_what_was_invoiced(clerk):
    register = clerk.send("/files", {"errand": "report", "report.kind": "invoices", "report.format": "csv"})
    assert b"335528" in downloaded(clerk, register)
    assert "売掛金" in downloaded(clerk, clerk.send("/files", {"errand": "journal"})).decode("cp932")


def test_a_days_invoices_come_as_one_zip_of_pdfs(clerk):
    zipped = ZipFile(
        io.BytesIO(downloaded(clerk, clerk.send("/files", {"errand": "pdfs", "pdfs.since": "2027-01-16"})))
    )
    assert zipped.read(f"{FIRST}.pdf").startswith(b"%PDF")


def test_a_debit_is_rehearsed_requested_and_answered(serving, office, clerk):
    start = position(office)
    rehearsal = clerk.awaited(clerk.send("/debits", {"errand": "debit_request", "debit_request.date": DAY}))
    assert ("335,528" in rehearsal.text, position(office)) == (True, start)
    request = downloaded(clerk, clerk.confirm(rehearsal, "/debits"))
    assert downloaded(clerk, clerk.send("/debits", {"errand": "debit_copy", "debit_copy.date": DAY})) == request

    serving(replace(office, pretend_today=date(2027, 1, 20)))
    result = {"debit_result.upload": ("result.txt", answered(request))}
    rehearsal = clerk.awaited(clerk.send("/debits", {"errand": "debit_result"}, files=result))
    assert clerk.get("/contracts/C1").json()["balance"] == 1_041_684
    clerk.awaited(clerk.confirm(rehearsal, "/debits"))
    assert clerk.get("/contracts/C1").json()["balance"] == 706_156


def test_a_viewer_neither_requests_debits_nor_takes_their_file(app, clerk):
    viewer, job = Person(app, "viewer", "viewer"), clerk.finished(clerk.call("/debit-requests", {"date": DAY}))
    assert viewer.post("/files", {"errand": "debit_request", "debit_request.date": DAY}).status_code == 404
    assert [person.get(f"/jobs/{job['id']}/file").status_code for person in (clerk, viewer)] == [200, 404]


def test_withdrawing_a_debit_request_frees_its_invoices(clerk):
    clerk.get(f"/jobs/{clerk.finished(clerk.call('/debit-requests', {'date': DAY}))['id']}/file")
    assert clerk.finished(clerk.call("/debit-requests", {"date": DAY, "dry_run": True}))["result"]["debits"] == 0
    assert clerk.call("/debit-withdrawals", {"date": DAY, "supplier": SUPPLIER, "note": "never sent"}).is_success
    assert clerk.finished(clerk.call("/debit-requests", {"date": DAY, "dry_run": True}))["result"]["debits"] == 1


def test_a_job_that_is_refused_says_why(clerk):
    job = clerk.finished(clerk.call("/debit-requests", {"date": "2027-01-17"}))
    assert (job["status"], job["errors"][0]["field"]) == ("failed", "date")
    assert "banks are closed" in clerk.open(f"/jobs/{job['id']}").text
