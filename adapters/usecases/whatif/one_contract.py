"""Pricing a change to one contract. Nothing here writes."""

from collections.abc import Sequence
from dataclasses import replace

from adapters import views
from adapters.usecases.contracts.statements import known
from adapters.usecases.office import Office
from adapters.views import Json
from adapters.views.whatif import comparison
from domain.contract.aggregate import Contract
from domain.site.tenancy import sites_of
from domain.text import Language
from projections.whatif.comparison import compare
from projections.whatif.scenario import Scenario


def whatif(
    office: Office,
    contract: str,
    scenario: Scenario,
    *,
    explain: bool = False,
    known_at: str | int | None = None,
    months_past_change: int = 0,
    language: Language = "en",
) -> Json:
    """With `explain`, `explanations` has the steps of every bill and charge of `after`."""
    found, reference, position = known(office, contract, known_at)
    neighbours = _neighbours(office, found, position)
    result = compare(
        found, reference, scenario, explain=explain, neighbours=neighbours, months_past_change=months_past_change
    )
    shown = comparison(result, language)
    if explain:
        positions = views.positions([*found.events, *reference.events])
        shown["explanations"] = [
            explanation
            for statement in result.after.statements
            for explanation in views.explanations(statement, positions, language)
        ]
    return shown


def side_by_side(
    office: Office, contract: str, scenarios: Sequence[Scenario], *, language: Language = "en"
) -> list[Json]:
    """All over the furthest of their forecasts, so that their totals can be compared."""
    found, reference, position = known(office, contract, None)
    neighbours = _neighbours(office, found, position)
    through = max((month for scenario in scenarios if (month := scenario.through)), default=None)
    results = [
        compare(found, reference, replace(scenario, through=through), neighbours=neighbours) for scenario in scenarios
    ]
    return [comparison(result, language) for result in results]


def _neighbours(office: Office, contract: Contract, position: int) -> list[Contract]:
    with office.store.reading(position) as log:
        others = log.linked("site", sites_of(contract)) - {contract.id}
        return [other for other in log.contracts(sorted(others)) if other.events]
