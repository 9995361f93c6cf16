"""Previews over several partitions."""

import json

import pytest

from adapters.web.jobs import process
from adapters.web.pages.recording import previews
from tests.adapters.web.support import VOID, Person, load
from tests.support import steam_boiler

pytestmark = [pytest.mark.both_databases, pytest.mark.usefixtures("small_pages")]

SUBSIDY = {"type": "subsidy", "month": "2026-12", "per_m3": "10", "tariffs": ["yamanashi-steam-boiler"]}
PAYMENTS = [{"type": "payment_received", "contract": f"C{n}", "date": "2026-12-01", "amount": 100} for n in (1, 2, 4)]


@pytest.fixture
def five(office):
    load(office, *(one for n in range(2, 6) for one in steam_boiler(contract=f"C{n}").months(3).records))
    return office


@pytest.fixture
def teller(serving, five):
    return Person(serving(five), "teller", "clerk")


def test_a_preview_totals_every_contract_that_a_price_reaches(teller):
    """Each used 3,000 m³ that month."""
    assert "all 5 contracts" in teller.upload("s.jsonl", json.dumps(SUBSIDY)).text
    effect = teller.record(SUBSIDY, dry_run=True).json()["effect"]
    assert (effect["complete"], effect["total"]["difference"]) == (True, -5 * 3000 * 10)


def test_a_long_upload_is_checked_by_a_job(teller, monkeypatch):
    monkeypatch.setattr(previews, "LONG_UPLOAD", 0)
    wrong = teller.awaited(teller.upload("w.jsonl", json.dumps(PAYMENTS[0] | {"amount": "x"})))
    assert "Nothing was recorded. Errors: 1" in wrong.text
    page = teller.awaited(teller.upload("p.jsonl", "\n".join(map(json.dumps, PAYMENTS))))
    assert "all 3 contracts" in page.text
    assert "Recorded." in teller.confirm(page).text


def test_a_large_ledgers_preview_has_its_own_process(teller, monkeypatch):
    monkeypatch.setattr(previews, "LONG_UPLOAD", 0)
    monkeypatch.setattr(process, "SMALL", 0)
    assert "all 5 contracts" in teller.awaited(teller.upload("s.jsonl", json.dumps(SUBSIDY))).text


def test_the_job_that_previews_a_long_request_leads_to_the_requests_page(teller, monkeypatch):
    monkeypatch.setattr(previews, "LONG_REQUEST", 0)
    Person(teller.http.app, "boss", "approver")
    number = teller.record(VOID).json()["approval"]
    page = teller.awaited(teller.open(f"/approvals/{number}"))
    assert "The effect in yen" in page.text
    job = page.response.url.params["job"]
    answer = teller.http.get(f"/jobs/{job}")
    assert (answer.status_code, answer.headers["location"]) == (303, f"/approvals/{number}?job={job}")
