"""What holds for every contract."""

import re
from datetime import date, timedelta
from fractions import Fraction
from functools import cache
from itertools import pairwise
from math import floor
from random import Random

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from adapters import views
from domain.contract.aggregate import Contract
from domain.months import DAY, day_in, month_of
from domain.records.parsing import parse_record
from domain.reference import Reference
from projections.policies.deciding import decide
from projections.statement import replay
from tests.chance import Life, a_running_story, a_story, market
from tests.support import TARIFFS, neutral_reference, retail, steam_boiler

SEEDS = range(40)


@cache
def eventful(seed):
    """A contract with some years of whatever the aggregate accepted, under prices that swing."""
    rng = Random(seed)
    life = Life(rng, a_story(rng))
    reference = neutral_reference("osaka-cng-b").supposing(map(parse_record, market(rng)))
    contract = Contract("C1", supposed=[parse_record(life.facts[0])])
    for step in range(60):
        record = life.cancellation() if step > 54 else life.reading() if step % 2 else life.mishap()
        decision = decide([contract], {"C1": [parse_record(record)]}, reference, today=None)[0].decision
        if not decision.problems:
            contract = contract.supposing(decision.accepted)
            life.accepted([record])
    return contract, reference


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_in_which_accepted_facts_arrived_never_changes_a_statement(seed):
    contract, reference = eventful(seed)
    corrections = [record for record in contract.supposed if record.type == "reading_corrected"]
    others = [record for record in contract.supposed if record.type != "reading_corrected"]
    Random(seed).shuffle(others)
    expected = views.statement(replay(contract, reference), "en")
    assert expected["bills"]
    assert views.statement(replay(Contract("C1", supposed=[*corrections, *others]), reference), "en") == expected


@given(
    tariff=st.sampled_from(TARIFFS),
    start=st.dates(date(2026, 7, 1), date(2028, 3, 31)),
    days=st.lists(st.sampled_from([1, 2, 15, 28, 29, 30, 31]), min_size=1, max_size=26),
    tail=st.integers(0, 27),
)
@example(tariff=retail, start=date(2028, 1, 31), days=[29, 31], tail=1)
@example(tariff=steam_boiler, start=date(2028, 2, 29), days=[1, 31], tail=0)
@settings(max_examples=120)
def test_periods_neither_overlap_nor_leave_gaps(tariff, start, days, tail):
    story = tariff(date=str(start))
    for n, day in enumerate(days, 1):
        story.read(str(day_in(month_of(start) + n, day)), 10)
    end = date.fromisoformat(story.records[-1]["date"]) + timedelta(days=tail)
    story.add("cancelled", str(end), reason="supplier_request", index=story.index + tail)
    periods = story.replay().timeline.periods
    assert periods[0].first_day == start
    assert periods[-1].last_day == (end - DAY if tariff is retail else end)
    assert all(one.last_day + DAY == following.first_day for one, following in pairwise(periods))
    assert all(period.days > 0 for period in periods)
    assert sum(period.usage for period in periods) == story.index + tail


def worked_out(formula):
    """A formula's exact value, by arithmetic that shares nothing with the rules. None if it is not arithmetic."""
    text = re.sub(r"(LNG|LPG|PROPANE|BUTANE) ", "", formula.split(": ")[-1]).replace("…", "").replace("%", "/100")
    text = re.sub(r"(?<=\d),(?=\d{3})", "", text).replace("×", "*").replace("÷", "/").replace("−", "-")
    if not re.fullmatch(r"(min|max|[-+*/(), .\d])+", text) or re.search(r"\d{4}-\d\d", text):
        return None
    return eval(re.sub(r"\d+(\.\d+)?", r"Fraction('\g<0>')", text), {"Fraction": Fraction})


ROUNDINGS = {
    None: lambda x: x,
    "cut_yen": int,
    "cut_100": lambda x: int(x / 100) * 100,
    "down_sen": lambda x: Fraction(floor(x * 100), 100),
    "half_up_10": lambda x: floor(x / 10 + Fraction(1, 2)) * 10,
    "half_up_sen": lambda x: Fraction(floor(x * 100 + Fraction(1, 2)), 100),
    "up": lambda x: -floor(-x),
}


@pytest.mark.parametrize("seed", SEEDS)
def test_an_explanations_steps_are_true_arithmetic_and_arrive_at_the_amount(seed):
    story = a_running_story(Random(seed))
    for contract, reference in (eventful(seed), (story.contract(), story.reference())):
        statement = replay(contract, reference, explain=True)
        for subject in (*statement.bills, *statement.charges):
            if subject.amount is not None and getattr(subject, "status", "") != "waived" and subject.amount >= 0:
                assert subject.why.steps[-1].value == subject.amount
            for step in subject.why.steps:
                if step.name not in ("table", "block") and (exact := worked_out(step.formula)) is not None:
                    assert abs(ROUNDINGS[step.rounding](exact) - Fraction(step.value)) < Fraction(1, 10_000), step
        assert all(worked_out(bill.why.steps[-1].formula) is not None for bill in statement.bills)
        assert views.explanations(statement, {}, "ja")


@pytest.mark.parametrize("seed", SEEDS)
def test_explaining_which_uses_no_cache_changes_no_figure(seed):
    contract, reference = eventful(seed)
    warm = [views.statement(replay(contract, reference), "en") for _ in range(2)]
    assert (
        warm[0]
        == warm[1]
        == views.statement(replay(contract, Reference(supposed=reference.supposed), explain=True), "en")
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_the_balance_is_the_total_less_the_payments(seed):
    contract, reference = eventful(seed)
    statement = replay(contract, reference)
    paid = sum(record.amount for record in contract.supposed if record.type == "payment_received")
    assert statement.account.balance == statement.total - paid
