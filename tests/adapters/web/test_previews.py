"""Previews over more contracts than a request weighs."""

import json
import threading

import pytest

from adapters.usecases.recording import effects
from adapters.usecases.whatif.whole_effect import whole_effect
from adapters.web.jobs import previews, process
from domain.records.parsing import parse_record
from tests.adapters.web.support import Person, load
from tests.support import steam_boiler

pytestmark = [pytest.mark.both_databases, pytest.mark.usefixtures("small_pages")]

SUBSIDY = {"type": "subsidy", "month": "2026-12", "per_m3": "10", "tariffs": ["yamanashi-steam-boiler"]}
PAYMENTS = [{"type": "payment_received", "contract": f"C{n}", "date": "2026-12-01", "amount": 100} for n in (1, 2, 4)]


@pytest.fixture
def five(office):
    load(office, *(one for n in range(2, 6) for one in steam_boiler(contract=f"C{n}").months(3).records))
    return office


@pytest.fixture
def teller(serving, five, monkeypatch):
    monkeypatch.setattr(effects, "MOST_CONTRACTS", 2)
    return Person(serving(five), "teller", "clerk")


@pytest.mark.parametrize("records", [[SUBSIDY], PAYMENTS, [SUBSIDY, *PAYMENTS]])
def test_page_by_page_gives_what_all_at_once_does(five, records):
    parsed = [parse_record(one) for one in records]
    at_once = effects.effect(five, parsed).figures
    assert at_once["balance"]["difference"]
    assert whole_effect(five, parsed) == at_once | {"forecast": None}


def test_a_long_effect_is_a_job_and_shows_no_partial_total(teller, monkeypatch):
    go = threading.Event()
    monkeypatch.setattr(previews, "whole_effect", lambda *given: go.wait() and whole_effect(*given))
    try:
        page = teller.upload("s.jsonl", json.dumps(SUBSIDY))
    finally:
        go.set()
    assert "Every contract is being totalled" in page.text
    assert "Total so far" not in page.text
    (address,) = (one["data-follows"] for one in page.elements if "data-follows" in one)
    done = teller.awaited(teller.open(address)).text
    assert "all 5 contracts" in done
    assert "150,000" in done


def test_the_api_names_the_job(teller):
    effect = teller.record(SUBSIDY, dry_run=True).json()["effect"]
    teller.awaited(teller.open(f"/jobs/{effect['job']}"))
    assert teller.get(f"/jobs/{effect['job']}").json()["result"]["total"]["difference"] == -150_000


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
