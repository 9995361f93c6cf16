"""Advice on one contract, found by replaying it many ways. Nothing here writes."""

from dataclasses import replace

from adapters.usecases.contracts.statements import known
from adapters.usecases.office import Office
from adapters.views import Json, problem, whatif
from domain.contract.meters.schedule import next_reading
from domain.problems import Problem, Refused
from domain.text import Language, Text
from projections.forecast import Outlook, assumptions, expected_usage, with_forecast_fuel
from projections.whatif.alternatives import alternatives
from projections.whatif.leaving import exits, last_month_escape
from projections.whatif.more_gas import RestOfTerm
from projections.whatif.next_flow import NextTerm, cheapest
from projections.whatif.overlay import Overlay

_PEAKS_RETURN = Text(
    "The last twelve months' peaks come again a year later.", "直近12か月の最大流量が翌年も生じるとします。"
)
_FIRST_READING = Text("The first reading since the move is a forecast.", "移行後の最初の検針は見込みの値です。")
_NO_PEAKS = Text("With no peak on record, no lower flow is advised.", "最大流量の実績がないため、減量は提案しません。")


def advise(office: Office, contract: str, outlook: Outlook | None = None, *, language: Language = "en") -> Json:
    found, reference, _ = known(office, contract, None)
    overlay, outlook = Overlay(found, reference), outlook or Outlook()
    timeline = overlay.timeline
    if unread := timeline.moved_in and timeline.last_read[0] == timeline.application.date and not timeline.ending:
        overlay.extend(expected_usage(timeline, outlook), outlook, next_reading(timeline).expected(reference)[0])
        timeline = overlay.timeline
    if timeline.ending or timeline.cut_off or not timeline.periods or timeline.periods[-1].gap:
        message = Text(
            "advice is for a running contract whose readings are complete; this one has none, lacks one, or is ending",
            "提案できるのは、検針がそろっていて、解約も供給停止もされていない契約です",
        )
        raise Refused(Problem(message, contract=contract))

    if timeline.terms and not outlook.basis:
        outlook = replace(outlook, basis="pace")
    through = timeline.terms[-1].end_month + 12 if timeline.terms else timeline.periods[-1].cycle + 12
    assumed = assumptions(timeline, outlook, with_forecast_fuel(reference, timeline, outlook, through), through)
    assumed += [_FIRST_READING] * unread
    next_flow = None
    if timeline.terms:
        next_term = NextTerm(overlay, outlook)
        next_flow = _next_flow(next_term, language)
        assumed.append(_PEAKS_RETURN if next_term.peaks else _NO_PEAKS)
    return {
        "contract": contract,
        "next_flow": next_flow,
        "leaving": [whatif.exit_cost(one) for one in exits(overlay, outlook)],
        "alternatives": [whatif.alternative(alternative, language) for alternative in alternatives(overlay, outlook)],
        "shortfalls": [whatif.gap(gap) for gap in RestOfTerm(overlay, outlook).gaps()] if timeline.terms else [],
        "warnings": [problem(one, language) for one in last_month_escape(overlay, outlook)],
        "assumptions": [assumption(language) for assumption in assumed],
    }


def _next_flow(next_term: NextTerm, language: Language) -> Json:
    """Returns the advice on next term's flow.

    `keep` is today's flow. `cover` is the highest peak, where it lies above that.
    """
    options, flow = next_term.options(), next_term.term.quantities.max_flow
    best, peak = cheapest(options), max(next_term.peaks, default=0)
    return {
        "best": whatif.flow_option(best, language) if best else None,
        "keep": whatif.flow_option(next_term.option(flow), language),
        "cover": whatif.flow_option(next_term.option(peak), language) if peak > flow else None,
        "options": [whatif.flow_option(option, language) for option in options],
    }
