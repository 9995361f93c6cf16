"""Plans one contract's billing from its opening, or from its whole history where that is needed."""

from adapters.usecases.parallel.partitions import Page
from domain.contract.aggregate import Contract
from projections.invoicing.addressing import Payers
from projections.invoicing.plan import Billing, RunOptions, needs_notes, plan_billing
from projections.statement import Statement, replay


def planned(page: Page, contract: Contract, payers: Payers, options: RunOptions) -> tuple[Contract, Billing, Statement]:
    """Returns the contract as it was finally loaded, its billing, and its statement once that is issued."""
    statement, opening = replay(contract, page.reference), contract.opening
    if not (opening and needs_notes(contract, statement)):  # Naming a note's causes takes the real history.
        billing, after = plan_billing(contract, statement, page.reference, payers, options)
        if not opening or all(map(opening.admits, (*billing.facts, *billing.documents))):
            return contract, billing, after
    return planned(page, page.contracts([contract.id])[0], payers, options)
