"""How much more gas must be taken before the term ends, to avoid each shortfall."""

from bisect import bisect_left
from dataclasses import dataclass

from domain.money import Yen
from domain.months import Month, month_number
from projections.forecast import Outlook, expected_usage, reading_days
from projections.settlements.shortfalls import targets
from projections.statement import replay
from projections.whatif.next_flow import current_term
from projections.whatif.overlay import Overlay

_FIRST_YEAR = ("conditions_shortfall", "first_year_rate")


@dataclass(frozen=True, slots=True)
class Gap:
    kind: str
    charge: Yen | None
    """As forecast. None if a higher one takes its place, or if it waits for general rates."""
    more: int | None
    """m³ above the forecast, taken in `month`. None if no amount would do."""
    month: Month
    forecast: int
    """m³ that the forecast already expects in the months that remain."""


class RestOfTerm:
    def __init__(self, known: Overlay, outlook: Outlook) -> None:
        timeline = known.timeline
        term = current_term(timeline)
        self._known, self._outlook, self._usage = known, outlook, expected_usage(timeline, outlook)
        self._number, self._end = term.number + term.complete, term.end_month + 12 * term.complete
        self.months = [cycle for cycle, _ in reading_days(timeline, self._end)]
        # Gas taken in the peak season raises the load factor's own yardstick.
        season = term.edition.term.peak_season if term.edition.term else ()
        self.month = max(self.months, key=lambda cycle: (month_number(cycle) not in season, cycle), default=self._end)

    def missed(self, more: int) -> dict[str, Yen | None]:
        """Returns the shortfalls, with their charges, if so much more is taken."""
        usage, overlay = [*self._usage], self._known.copy()
        usage[self.month % 12] += more
        overlay.extend(usage, self._outlook, self._end)
        statement = replay(overlay.contract, overlay.reference)
        assert statement.timeline
        term = statement.timeline.terms[self._number]
        day = term.periods[-1].closed
        charged: dict[str, Yen | None] = {
            charge.kind: charge.amount for charge in statement.charges if charge.date == day
        }
        short = [
            target.kind
            for target in targets(overlay.reference.edition_near(term.edition.tariff, day), term)
            if target.missing
        ]
        return {kind: charged.get(kind) for kind in (*short, *(kind for kind in _FIRST_YEAR if kind in charged))}

    def gaps(self) -> list[Gap]:
        forecast = sum(self._usage[cycle % 12] for cycle in self.months)
        return [Gap(kind, yen, self._least(kind), self.month, forecast) for kind, yen in self.missed(0).items()]

    def _least(self, kind: str) -> int | None:
        def avoids(more: int) -> bool:
            return kind not in self.missed(more)

        enough, limit = 1, 10 * sum(self._known.timeline.terms[-1].quantities.monthly_usage) + 10**6
        while not avoids(enough):
            if (enough := enough * 2) > limit:
                return None
        return bisect_left(range(enough), True, lo=enough // 2, key=avoids)
