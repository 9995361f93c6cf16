"""Points out where a new record departs from what a tariff asks 原則として, as a rule. The supplier may accept it."""

from collections.abc import Iterator
from datetime import date

from domain.contract.terms import QUANTITIES, flow_by_the_meter
from domain.contract.timeline import Timeline
from domain.months import DAY, months_later
from domain.problems import Problem, problem
from domain.records.agreement import Renewed
from domain.records.base import Fact
from domain.tariffs.rules import Notice


def departures(timeline: Timeline, fresh: set[int], today: date) -> Iterator[Problem]:
    """Gives a warning for each new record that departs from what the tariff asks as a rule.

    `fresh` are the identities of the new records. Notice counts from today, unless a history is being entered.
    """
    application, ending, rule = timeline.application, timeline.ending, timeline.edition.term
    if not rule:
        return
    capacity, flow = flow_by_the_meter(application), application.max_flow
    if id(application) in fresh and rule.load_meter and capacity not in (None, flow):
        en = f"the flow is as a rule the meter's capacity, {capacity}, and here it is {flow}"
        ja = f"契約最大時間流量は原則としてメーターの能力 {capacity} と同じですが、{flow} になっています"
        yield problem(application, en, ja, field="max_flow", clause=rule.load_meter.clause)
    for renewed in timeline.facts.of(Renewed):
        if id(renewed) in fresh and any(getattr(renewed, name) is not None for name in QUANTITIES):
            yield from _short_notice(renewed, rule.renewal_notice, renewed.date - DAY, today)
    if ending and id(ending) in fresh and ending.after == "other_retailer":
        yield from _short_notice(ending, rule.switching_notice, ending.date, today)


def _short_notice(record: Fact, notice: Notice | None, event: date, today: date) -> Iterator[Problem]:
    if notice and (last := notice.last_day_for(event)) < today <= months_later(event, 1):
        en = f"the notice is short, unless the customer gave it by {last}"
        ja = f"お客さまの申し出が {last} より後であれば、通知の期限を過ぎています"
        yield problem(record, en, ja, field="date", clause=notice.clause)
