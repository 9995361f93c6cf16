"""What the rules for charges work from: the timeline, its bills and the reference data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date

from domain.contract.meters.periods import Period
from domain.contract.timeline import Timeline
from domain.money import Yen
from domain.records.base import ChargeKind
from domain.reference import Reference
from domain.tariffs.edition import Edition
from domain.tariffs.rules import Charging
from domain.text import Text
from projections.results import Bill, Blocked, CannotPrice, Charge
from projections.trace import SILENT, Trace


class Waiting(Exception):
    """A charge needs a bill that is blocked. That bill already says why."""


@dataclass(slots=True)
class Pricing:
    timeline: Timeline
    reference: Reference
    explain: bool
    bills: dict[date, Bill] = field(default_factory=dict)
    worked_out: dict[date, Bill] = field(default_factory=dict)
    """The bills of an earlier system, as these rules price them. `bills` has them as they were billed."""
    blocked: list[Blocked] = field(default_factory=list)
    overages: dict[int, list[Charge]] = field(default_factory=dict)
    """By their term's number."""
    price: Callable[["Pricing", Period], None] | None = None
    """Adds a period's bill. One that an opening has closed is priced only when a settlement asks for it."""

    def trace(self) -> Trace:
        return Trace() if self.explain else SILENT

    def has_closed(self, kind: str, day: date) -> bool:
        return self.timeline.opening is not None and self.timeline.opening.has_closed(kind, day)

    def edition_on(self, day: date) -> Edition:
        """Returns the edition whose rules apply. `charge` refuses a date that it does not cover."""
        return self.reference.edition_near(self.timeline.application.tariff, day)

    def bills_of(self, periods: Sequence[Period]) -> list[Bill]:
        for period in periods:
            if self.price and period.closed not in self.bills and self.has_closed("bill", period.closed):
                self.price(self, period)
        if any(period.closed not in self.bills for period in periods):
            raise Waiting
        return [self.bills[period.closed] for period in periods]

    def charge(
        self, kind: ChargeKind, day: date, amount: Yen | None, rule: Charging, why: Trace, *, clause: str | None = None
    ) -> Charge:
        """Raises `CannotPrice` for a date that no edition covers."""
        tariff = self.timeline.application.tariff
        if not (edition := self.reference.edition_on(tariff, day)):
            reason = Text(
                f"no edition of {tariff} on record covers the {kind} of {day}",
                f"{day} の {kind} に適用できる {tariff} の版が登録されていません",
            )
            raise CannotPrice(reason, rule.clause)
        return Charge(kind, day, amount, edition, clause or rule.clause, rule.tax_class, why)

    def attempt(self, day: date, rule: Callable[[], list[Charge]]) -> list[Charge]:
        """Returns the rule's charges, or none for now if something that they need is missing."""
        try:
            return rule()
        except Waiting:
            return []
        except CannotPrice as missing:
            self.blocked.append(Blocked.by(missing, day))
            return []
