"""When a charge must be paid: with the first bill after it arose."""

from bisect import bisect_right
from datetime import date
from operator import attrgetter

from domain.months import months_later
from projections.pricing import Pricing
from projections.results import Charge


def charge_due_date(pricing: Pricing, charge: Charge) -> date:
    """Returns the due date of the bill that a charge goes with.

    Until that bill's reading is known, it is expected a month after the last. An ended contract has no next.
    """
    timeline, arose = pricing.timeline, charge.arose or charge.date
    periods = timeline.periods
    at = bisect_right(periods, arose, key=attrgetter("closed"))
    if at < len(periods):
        closing = periods[at].closed
    elif timeline.ended and timeline.ending:
        closing = max(arose, timeline.ending.date)
    else:
        closing = max(arose, months_later(periods[-1].closed if periods else timeline.application.date, 1))
    return charge.edition.due.after(closing)
