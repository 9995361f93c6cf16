"""Prices every contract under other prices or editions, and keeps one row for each."""

import heapq
from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from operator import itemgetter

from adapters.files.sheet_output import Sheet
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition, over_portfolio
from adapters.views import Json
from domain.months import Month, month_of, month_text
from domain.problems import Refused
from domain.records.base import Fact
from domain.text import Language, Text
from projections.forecast import Outlook
from projections.whatif.comparison import Comparison, Side, compare
from projections.whatif.overlay import with_reference_data
from projections.whatif.scenario import Scenario

BANDS = ("≤ −10%", "−10% … −5%", "−5% … −1%", "−1% … 0", "0", "0 … 1%", "1% … 5%", "5% … 10%", "≥ 10%")
"""A contract's change, as a share of what it paid in the months that change."""
HARDEST_HIT = 20

_SECTIONS = {
    "months": Text("Revenue", "月別の収入"),
    "spread": Text("Spread", "変化率の分布"),
    "hardest_hit": Text("Hit hardest", "負担増の大きい契約"),
    "by_contract": Text("Every contract", "契約別"),
    "unpriced": Text("Cannot be priced", "試算できない契約"),
}
_COLUMNS = {
    "tariff": Text("Tariff", "約款"),
    "month": Text("Month", "月"),
    "band": Text("Change", "変化率"),
    "contracts": Text("Contracts", "契約数"),
    "contract": Text("Contract", "契約番号"),
    "customer": Text("Customer", "お客さま名"),
    "before": Text("Before", "変更前"),
    "after": Text("After", "変更後"),
    "difference": Text("Difference", "差額"),
    "reason": Text("Why", "理由"),
}


@dataclass(slots=True)
class Impact:
    before: Counter[tuple[str, Month]] = field(default_factory=Counter)
    after: Counter[tuple[str, Month]] = field(default_factory=Counter)
    contracts: Counter[str] = field(default_factory=Counter)
    """By band, as is `differences`."""
    differences: Counter[str] = field(default_factory=Counter)
    rows: list[Json] = field(default_factory=list)
    """Each contract's, over the months in which it changes, or all if none does."""
    unpriced: list[Json] = field(default_factory=list)

    def merge(self, other: "Impact") -> None:
        self.before.update(other.before)
        self.after.update(other.after)
        self.contracts.update(other.contracts)
        self.differences.update(other.differences)
        self.rows += other.rows
        self.unpriced += other.unpriced

    def add(self, result: Comparison) -> None:
        timeline = result.before.statements[0].timeline
        if not timeline:
            return
        tariff, before, after = timeline.application.tariff, _by_month(result.before), _by_month(result.after)
        self.before.update({(tariff, month): yen for month, yen in before.items()})
        self.after.update({(tariff, month): yen for month, yen in after.items()})
        base = sum(yen for month, yen in before.items() if yen != after[month])
        band = _band(result.difference, base)
        self.contracts[band] += 1
        self.differences[band] += result.difference
        was = base if result.difference else before.total()
        whose = {
            "contract": timeline.application.contract,
            "customer": timeline.customer_on(date.max),
            "tariff": tariff,
        }
        self.rows.append(whose | {"before": was, "after": was + result.difference, "difference": result.difference})


def portfolio(office: Office, scenario: Scenario, language: Language = "en") -> Json:
    if scenario.changes or scenario.remove or scenario.cancel or any(isinstance(r, Fact) for r in scenario.add):
        raise Refused.because(
            "takes editions, fuel prices, general rates and subsidies, not a contract's own facts",
            "指定できるのは約款の版、原料価格、一般料金表、政府支援で、個々の契約の記録は使えません",
            field="all",
        )
    if scenario.through is None and scenario.outlook != Outlook():
        raise Refused.because(
            "is needed for a forecast's assumptions", "予測の条件を使うには指定が必要です", field="through"
        )
    with office.store.reading() as log:
        with_reference_data(log.reference(), scenario.add)  # Refuses here, not in each worker.
    impact = Impact()
    for partition in over_portfolio(
        office, partial(_impact_on, scenario=scenario, language=language), Text("Pricing", "試算")
    ):
        impact.merge(partition)
    return _shown(impact)


def as_sheet(shown: Json, language: Language) -> Sheet:
    """Returns the answer's tables in one, with the first column saying which."""
    rows = (
        [section(language), *(row.get(key) for key in _COLUMNS)]
        for name, section in _SECTIONS.items()
        for row in shown[name]
    )
    columns = [Text("Table", "表")(language), *(title(language) for title in _COLUMNS.values())]
    return Sheet(Text("What-if", "試算")(language), columns, rows)


def _impact_on(partition: Partition, *, scenario: Scenario, language: Language) -> Impact:
    impact, changed = Impact(), with_reference_data(partition.reference, scenario.add)
    for contract in partition.contracts():
        try:
            result = compare(contract, partition.reference, scenario, changed=changed)
        except Refused as refusal:  # Nothing to forecast from, or an edition that its application does not fit.
            impact.unpriced.append({"contract": contract.id, "reason": refusal.problems[0].message(language)})
            continue
        blocked = [*result.after.statements[0].blocked, *result.before.statements[0].blocked]
        if not result.comparable or any(one.cycle for one in blocked):  # A notice that waits blocks no bill.
            impact.unpriced.append({"contract": contract.id, "reason": blocked[0].reason(language)})
        else:
            impact.add(result)
    return impact


def _by_month(side: Side) -> Counter[Month]:
    (statement,) = side.statements
    amounts = Counter[Month]()
    for bill in statement.bills:
        amounts[bill.period.cycle] += bill.amount
    for charge in statement.charges:
        amounts[month_of(charge.date)] += charge.owed
    return amounts


def _band(difference: int, base: int) -> str:
    if not difference:
        return "0"
    step = bisect_right([base, 5 * base, 10 * base], abs(difference) * 100)
    return BANDS[BANDS.index("0") + (step + 1) * (1 if difference > 0 else -1)]


def _shown(impact: Impact) -> Json:
    before, after = impact.before, impact.after
    changed = sorted(key for key in {*before, *after} if before[key] != after[key])
    dearer = (row for row in impact.rows if row["difference"] > 0)
    return {
        "before": before.total(),
        "after": after.total(),
        "difference": after.total() - before.total(),
        "contracts": impact.contracts.total(),
        "left_out": len(impact.unpriced),
        "months": [
            {
                "tariff": key[0],
                "month": month_text(key[1]),
                "before": before[key],
                "after": after[key],
                "difference": after[key] - before[key],
            }
            for key in changed
        ],
        "spread": [
            {"band": band, "contracts": impact.contracts[band], "difference": impact.differences[band]}
            for band in BANDS
        ],
        "hardest_hit": heapq.nlargest(HARDEST_HIT, dearer, key=itemgetter("difference")),
        "by_contract": impact.rows,
        "unpriced": impact.unpriced,
    }
