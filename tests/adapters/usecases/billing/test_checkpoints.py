"""A run that resumes from checkpoints issues exactly what a run with none would."""

from datetime import date, timedelta
from random import Random

import pytest

from adapters.files.source import Source
from adapters.store import checkpoints
from adapters.store.store import Store
from adapters.usecases.billing import monthly_run
from adapters.usecases.office import Office
from adapters.usecases.recording.importing import import_sources
from domain.months import day_in, month_text, parse_month
from domain.records.parsing import parse_record
from tests.chance import Life, a_story, market
from tests.support import TARIFFS, steam_boiler
from yakkan import Refused


def offer(office, records):
    try:
        return import_sources(office, [Source("", [(0, parse_record(record)) for record in records])]).recorded
    except Refused:
        return 0


def payments(rng, document):
    """Mostly whole, on time and naming the bill."""
    if document.due and document.amount > 0 and rng.random() < 0.95:
        day = document.due + timedelta(days=rng.choice([-9, -9, -9, -1, 3, 15]))
        amount = document.amount + rng.choice([0] * 12 + [-document.amount // 2, 500])
        named = {"bill": str(document.lines[0].date)} if document.bill and rng.random() < 0.7 else {}
        yield {
            "type": "payment_received",
            "contract": document.contract,
            "date": str(day),
            "amount": amount,
            "reference": document.number,
            **named,
        }


@pytest.mark.parametrize("seed", range(2))
def test_results_are_equal_with_checkpoints_off_also_after_back_dated_facts(location, seed):
    rng, coming, resumed, shortened = Random(seed), [], 0, 0
    lives = [Life(rng, a_story(rng, tariff, f"C{n}")) for n, tariff in enumerate(TARIFFS * 2)]
    with Store(location, "create") as store:
        assert offer(Office(store, "clerk"), [*market(rng), *(life.facts[0] for life in lives)])
        for month in range(parse_month("2026-11"), parse_month("2030-05")):
            office = Office(store, "clerk", pretend_today=day_in(month, 14))
            for life in lives:
                reading = life.reading()
                peak = {
                    "type": "peak_recorded",
                    "contract": life.story.id,
                    "date": str(day_in(month, rng.randint(5, 14))),
                    "flow": int(life.flow * rng.uniform(0.9, 1.4)),
                }
                rare = [
                    life.mishap(),
                    life.mishap(),
                    peak,
                    peak,
                    life.cancellation() if rng.random() < 0.2 else life.void(),
                ]
                for record in [reading, *rng.sample(rare, rng.random() < 0.25)]:
                    life.accepted([record] * offer(office, [record]))
            paid = [payment for payment in coming if date.fromisoformat(payment["date"]) <= office.today]
            coming = [payment for payment in coming if payment not in paid]
            if not offer(office, paid):
                for payment in paid:
                    offer(office, [payment])
            if rng.random() < 0.06:
                offer(
                    office,
                    [{"type": "fuel_prices", "window_end": month_text(month - 9), "lng": 70_000, "corrects": True}],
                )

            with store.reading() as log:
                position = log.head().position
                starts = checkpoints.resume(log, [life.story.id for life in lives], position, log.reference(position))
            resumed += len(starts)
            shortened += sum(
                one.contract.supposed[0].date.year > 2026 for one in starts.values() if one.contract.supposed
            )
            previews = [
                monthly_run.run(office, month, release_held=True, dry_run=True, full=full) for full in (False, True)
            ]
            assert previews[0] == previews[1]
            coming += [
                p
                for document in monthly_run.run(office, month, release_held=True).documents
                for p in payments(rng, document)
            ]
    assert resumed > 100, "the comparison means little unless checkpoints were in use"
    assert shortened > 25


def test_a_change_to_the_rules_voids_the_checkpoints(ledger, location, monkeypatch):
    ledger.record(*steam_boiler().months(2).journal())
    ledger.run("2026-12")
    monkeypatch.setattr("projections.bills.bill.truncate", lambda amount: int(amount) + 1)
    assert ledger.run("2026-12", dry_run=True)["corrected"] == 0
    monkeypatch.setattr(checkpoints, "rules_digest", lambda: "another release")
    assert ledger.run("2026-12")["corrected"] == 2
