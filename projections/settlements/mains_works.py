"""本支管工事費の精算: the supplier's share of mains laid less than a year before the gas ends."""

from domain.months import months_later
from domain.records.agreement import Ending, MainsLaid
from domain.records.consequences import TermsFollowed
from projections.pricing import Pricing
from projections.results import Charge


def mains_charge(pricing: Pricing, ending: Ending) -> list[Charge]:
    timeline, edition = pricing.timeline, pricing.edition_on(ending.date)
    rule, suppliers_doing = edition.mains_works, ending.reason in ("supplier_request", "supplier_breach")
    if not rule or (timeline.sequel or ending).after != "gas_ends" or suppliers_doing or timeline.terms[-1].complete:
        return []
    costs = sorted(
        work.cost for work in timeline.mains_works() if work.date <= ending.date < months_later(work.date, 12)
    )
    if not costs:
        return []
    with_tax, why = 100 + edition.tax.percent, pricing.trace()
    amount = sum(costs) * with_tax // 100
    formula = "(" + " + ".join(f"{cost:,}" for cost in costs) + f") × {with_tax}%"
    uses = [timeline.application, *timeline.facts.of(MainsLaid), timeline.facts.first(TermsFollowed), ending]
    why.step("mains_works", rule.clause, formula, amount, rounding="cut_yen", assumption="mains_works", uses=uses)
    return [pricing.charge("mains_works", ending.date, amount, rule, why)]
