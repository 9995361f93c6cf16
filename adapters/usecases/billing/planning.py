"""Plans one contract's billing from its opening, or from its whole history where that is needed."""

from functools import partial

from adapters.usecases.contracts.paying import Mandates
from adapters.usecases.parallel.partitions import Partition
from domain.contract.aggregate import Contract
from projections.collecting.debits import will_be_debited
from projections.invoicing.plan import Billing, RunOptions, needs_notes, plan_billing
from projections.invoicing.ways import debit_day, slip_fees
from projections.statement import Statement, replay


def planned(
    partition: Partition, contract: Contract, mandates: Mandates, options: RunOptions
) -> tuple[Contract, Billing, Statement]:
    """Returns the contract as it was finally loaded, its billing, and its statement once that is issued."""
    statement, opening = replay(contract, partition.reference), contract.opening
    if not (opening and needs_notes(contract, statement)):  # Naming a note's causes takes the real history.
        billing, after = _plan(contract, statement, mandates, options)
        if fees := list(slip_fees(billing.documents, partition.reference)):
            charged = contract.supposing(fees)
            billing, after = _plan(charged, replay(charged, partition.reference), mandates, options)
            billing.facts += fees
        if not opening or all(map(opening.admits, (*billing.facts, *billing.documents))):
            return contract, billing, after
    return planned(partition, partition.contracts([contract.id])[0], mandates, options)


def _plan(
    contract: Contract, statement: Statement, mandates: Mandates, options: RunOptions
) -> tuple[Billing, Statement]:
    reference, timeline = statement.account.reference, statement.timeline
    day = (timeline and debit_day(reference, timeline.edition.supplier, options.today)) or options.today
    debited = partial(will_be_debited, mandates.of(contract, timeline, day), statement)
    return plan_billing(contract, statement, reference, mandates.payers, options, debited)
