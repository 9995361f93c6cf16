"""Pricing a change to one contract. Nothing here writes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from adapters import views
from adapters.usecases.contracts.statements import known
from adapters.usecases.office import Office
from adapters.views import Json
from adapters.views.scenarios import scenario_text
from adapters.views.vocabulary import Vocabulary
from adapters.views.whatif import comparison
from domain.contract.aggregate import Contract
from domain.site.tenancy import sites_of
from domain.text import Language
from projections.whatif.comparison import Comparison, compare
from projections.whatif.headline import headline
from projections.whatif.scenario import Scenario


def whatif(
    office: Office,
    contract: str,
    scenario: Scenario,
    *,
    explain: bool = False,
    known_at: str | int | None = None,
    language: Language = "en",
) -> Json:
    """Prices a scenario for one contract.

    With `explain`, `explanations` has the steps of every bill and charge of `after`.
    """
    found, reference, position = known(office, contract, known_at)
    price = partial(compare, found, reference, neighbours=_neighbours(office, found, position))
    result = price(scenario, explain=explain)
    shown = _shown(result, scenario, price, language)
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
    """Prices several scenarios over the furthest of their forecasts, so that their totals can be compared."""
    found, reference, position = known(office, contract, None)
    price = partial(compare, found, reference, neighbours=_neighbours(office, found, position))
    through = max((month for scenario in scenarios if (month := scenario.through)), default=None)
    alike = [replace(scenario, through=through) for scenario in scenarios]
    return [_shown(price(scenario), scenario, price, language) for scenario in alike]


def _shown(result: Comparison, scenario: Scenario, price: Callable[[Scenario], Comparison], language: Language) -> Json:
    said = scenario_text(scenario, Vocabulary.of(result.after.reference, language), language)
    return comparison(result, headline(result, scenario, price), said, language)


def _neighbours(office: Office, contract: Contract, position: int) -> list[Contract]:
    with office.store.reading(position) as log:
        others = log.linked("site", sites_of(contract)) - {contract.id}
        return [other for other in log.contracts(sorted(others)) if other.events]
