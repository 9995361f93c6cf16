"""Reading contracts, and pricing what might be."""

from typing import Annotated, Any

from fastapi import Query
from pydantic import SkipValidation

from adapters import views
from adapters.choices import Standing
from adapters.usecases.contracts import statements
from adapters.usecases.contracts.term_progress import outlook
from adapters.usecases.recording import applications
from adapters.usecases.whatif import advice, one_contract
from adapters.views import Json
from adapters.web import lists
from adapters.web.api.common import api_router, as_sent
from adapters.web.http.addresses import ContractId
from adapters.web.http.guard import needs
from adapters.web.http.paging import Paging
from adapters.web.http.request import Calling
from adapters.web.parameters import QuoteRequest, Scenario
from domain.records.base import Day
from domain.records.parsing import parse_model
from projections.whatif.scenario import parse_scenario

router = api_router("contracts")
KnownAt = Annotated[str | None, Query(description="A log position, an invoice number or a time.")]


@router.get("/contracts")
def search_contracts(
    call: Calling,
    window: Paging,
    q: Annotated[str, Query(max_length=200)] = "",
    tariff: str | None = None,
    standing: Standing | None = None,
) -> Json:
    """Finds contracts by name, number or site, ignoring width and the kind of kana."""
    return lists.contracts(call, window, q, tariff, standing)


@router.get("/contracts/{contract}")
def get_contract(call: Calling, contract: ContractId) -> Json:
    """Returns its statement, with `particulars`, `months` against the plan, `year_end` conditions and the log's
    `position`.
    """
    return outlook(call.office, contract, call.language)


@router.get("/contracts/{contract}/statement")
def get_statement(call: Calling, contract: ContractId, known_at: KnownAt = None) -> Json:
    """Returns the statement, as `yakkan statement --json` does."""
    known = statements.replayed(call.office, contract, known_at=known_at)
    return views.statement(known.statement, call.language, known.discrepancies)


@router.get("/contracts/{contract}/events")
def list_contract_events(call: Calling, window: Paging, contract: ContractId, known_at: KnownAt = None) -> Json:
    """Returns its facts and documents, in the order in which they were recorded."""
    events = statements.history(call.office, contract, known_at=known_at)
    return window.shown([views.event(event) for event in window.of(events)], len(events))


@router.get("/contracts/{contract}/explanations/{day}")
def explain(call: Calling, contract: ContractId, day: Day, kind: str | None = None, known_at: KnownAt = None) -> Json:
    """Returns the steps and clauses of that day's bill or, with `kind`, of a charge."""
    return statements.explain(call.office, contract, day, kind=kind, known_at=known_at, language=call.language)


@router.get("/contracts/{contract}/bills/{day}")
def get_bill(call: Calling, contract: ContractId, day: Day, known_at: KnownAt = None) -> Json:
    """Returns the bill as issued, or as known at `known_at`, beside the bill now; its documents; what made the
    difference.
    """
    return lists.bill(call, contract, day, known_at)


@router.get("/contracts/{contract}/charges/{kind}/{day}")
def get_charge(call: Calling, contract: ContractId, kind: str, day: Day, known_at: KnownAt = None) -> Json:
    """Returns the same as for a bill, for the charges of one kind and date.

    `charges` and `charges_then` have each one's status.
    """
    return lists.bill(call, contract, day, known_at, kind)


@router.post("/contracts/{contract}/whatif")
@needs("viewer")
def price_scenario(call: Calling, contract: ContractId, scenario: SkipValidation[Scenario]) -> Json:
    """Returns `before`, `after` and their `difference`. It records nothing."""
    return one_contract.whatif(
        call.office, contract, parse_scenario(as_sent(scenario), contract), language=call.language
    )


@router.post("/contracts/{contract}/advice")
@needs("viewer")
def advise(call: Calling, contract: ContractId, scenario: SkipValidation[Scenario]) -> Json:
    """Returns the cheapest flow, plan and time to leave, under the scenario's `basis`, `usage_factor` and `fuel`."""
    return advice.advise(call.office, contract, parse_scenario(as_sent(scenario)).outlook, language=call.language)


@router.post("/quotes")
@needs("viewer")
def quote(call: Calling, asked: SkipValidation[QuoteRequest]) -> Json:
    """Returns one regular month under a tariff."""
    return parse_model(QuoteRequest, as_sent(asked)).priced(call.office, call.language)


@router.post("/conditions")
@needs("viewer")
def check_conditions(call: Calling, application: dict[str, Any]) -> Json:
    """Returns each condition of the `tariff`, met or not by as much of an application as is given."""
    return {"conditions": applications.conditions(call.office, application, call.language)}
