"""Reading contracts, and pricing what might be."""

from typing import Annotated, Any

from fastapi import Query
from pydantic import SkipValidation

from adapters import views
from adapters.usecases import advice, applying, statements, whatif
from adapters.usecases.hindsight import hindsight
from adapters.usecases.outlook import outlook
from adapters.views import Json
from adapters.web import lists
from adapters.web.addresses import ContractId
from adapters.web.api.common import api_router, as_sent
from adapters.web.guard import needs
from adapters.web.paging import Paging
from adapters.web.requests import QuoteRequest, Scenario
from adapters.web.visit import Visiting
from domain.records.base import Day
from domain.records.parsing import parse_model
from projections.whatif.scenario import parse_scenario

router = api_router("contracts")
KnownAt = Annotated[str | None, Query(description="A log position, an invoice number or a time.")]


@router.get("/contracts")
def search_contracts(
    visit: Visiting,
    window: Paging,
    q: Annotated[str, Query(max_length=200)] = "",
    tariff: str | None = None,
    standing: lists.Standing | None = None,
) -> Json:
    """By name, number or site, blind to width and to the kind of kana."""
    return lists.contracts(visit, window, q, tariff, standing)


@router.get("/contracts/{contract}")
def get_contract(visit: Visiting, contract: ContractId) -> Json:
    """Its statement, with `particulars`, `months` against the plan, `year_end` conditions and the log's `position`."""
    return outlook(visit.office, contract, visit.language)


@router.get("/contracts/{contract}/statement")
def get_statement(visit: Visiting, contract: ContractId, known_at: KnownAt = None) -> Json:
    """As `yakkan statement --json` gives it."""
    known = statements.replayed(visit.office, contract, known_at=known_at)
    return views.statement(known.statement, visit.language, known.discrepancies)


@router.get("/contracts/{contract}/events")
def list_contract_events(visit: Visiting, window: Paging, contract: ContractId, known_at: KnownAt = None) -> Json:
    """Its facts and documents, in the order in which they were recorded."""
    events = statements.history(visit.office, contract, known_at=known_at)
    return window.shown([views.event(event) for event in window.of(events)], len(events))


@router.get("/contracts/{contract}/explanations/{day}")
def explain(visit: Visiting, contract: ContractId, day: Day, kind: str | None = None, known_at: KnownAt = None) -> Json:
    """The steps and clauses of that day's bill or, with `kind`, of a charge."""
    return statements.explain(visit.office, contract, day, kind=kind, known_at=known_at, language=visit.language)


@router.get("/contracts/{contract}/bills/{day}")
def get_bill(visit: Visiting, contract: ContractId, day: Day, known_at: KnownAt = None) -> Json:
    """The bill as issued, or as known at `known_at`, beside the bill now; its documents; what made the difference."""
    return hindsight(visit.office, contract, day, known_at=known_at, language=visit.language)


@router.post("/contracts/{contract}/whatif")
@needs("viewer")
def price_scenario(visit: Visiting, contract: ContractId, scenario: SkipValidation[Scenario]) -> Json:
    """`before`, `after` and their `difference`. It records nothing."""
    return whatif.whatif(visit.office, contract, parse_scenario(as_sent(scenario), contract), language=visit.language)


@router.post("/contracts/{contract}/advice")
@needs("viewer")
def advise(visit: Visiting, contract: ContractId, scenario: SkipValidation[Scenario]) -> Json:
    """The cheapest flow, plan and time to leave, under the scenario's `basis`, `usage_factor` and `fuel`."""
    return advice.advise(visit.office, contract, parse_scenario(as_sent(scenario)).outlook, language=visit.language)


@router.post("/quotes")
@needs("viewer")
def quote(visit: Visiting, asked: SkipValidation[QuoteRequest]) -> Json:
    """One regular month under a tariff."""
    return parse_model(QuoteRequest, as_sent(asked)).priced(visit.office, visit.language)


@router.post("/conditions")
@needs("viewer")
def check_conditions(visit: Visiting, application: dict[str, Any]) -> Json:
    """Each condition of the `tariff`, met or not by as much of an application as is given."""
    return {"conditions": applying.conditions(visit.office, application, visit.language)}
