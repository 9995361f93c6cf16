"""Makes up, from the bank's result, the requests that were lost between a backup and its restoring."""

from collections.abc import Collection, Mapping
from datetime import date
from functools import partial

from adapters.files.bank.zengin_result import Debit
from adapters.store.billing.series import Series
from adapters.usecases.collecting.debits import FURTHEST_DAY
from adapters.usecases.collecting.requested_debits import Requested
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition, over_portfolio
from domain.contract import mandates
from domain.contract.facts import Facts
from domain.months import DAY
from domain.records.banking import AccountDetails, DebitedInvoice, DebitFailed, DebitRequested
from domain.text import Text

UNKNOWN_INVOICE = "(lost)"
_LAST_BATCH = 999_999
"""It keeps them apart from the day's own files."""


def lost_requests(office: Office, debits: Collection[Debit]) -> dict[Debit, list[Requested]]:
    """Returns a request for each of those debits that fits a mandate, if the ledger was restored about then."""
    with office.store.reading() as log:
        restored_on = Series(log).restored_on
    if not (debits and restored_on):
        return {}
    year = [day for n in range(365) if (day := office.today - DAY * n) <= restored_on + DAY * FURTHEST_DAY]
    days = {f"{day:%m%d}": day for day in year}
    amounts: dict[Debit, set[int]] = {}
    for debit in (debit for debit in debits if debit.day in days and debit.amount):
        amounts.setdefault(debit._replace(amount=0), set()).add(debit.amount)
    work = partial(_in_partition, amounts=amounts, days={days[debit.day] for debit in amounts})
    found = [one for partition in over_portfolio(office, work, Text("Looking", "確認中")) for one in partition]
    # Of contracts that share a mandate the first takes the money, and a run moves what is the others'.
    return {Debit.of(one.request): [one] for one in reversed(found)}


def _in_partition(
    partition: Partition, *, amounts: Mapping[Debit, set[int]], days: Collection[date]
) -> list[Requested]:
    found = []
    for contract in partition.contracts():
        timeline = contract.best_timeline(partition.reference)
        if not timeline or not (collector := partition.reference.collectors.get(timeline.edition.supplier)):
            continue
        mandated = [(day, account) for day in days for account in mandates.accounts_on(timeline.facts, day)]
        for day, account in mandated:
            request = DebitRequested(
                contract=contract.id,
                date=day,
                supplier=timeline.edition.supplier,
                collector_code=collector.code,
                batch=_LAST_BATCH,
                customer_number=mandates.customer_number(account),
                mandate="continuing",
                invoices=(
                    DebitedInvoice(
                        number=UNKNOWN_INVOICE, amount=1, supplier_delay=_is_a_first_try(timeline.facts, day)
                    ),
                ),
                **{name: getattr(account, name) for name in AccountDetails.model_fields},
            )
            for amount in amounts.get(Debit.of(request)._replace(amount=0), ()):
                invoices = (request.invoices[0].model_copy(update={"amount": amount}),)
                found.append(Requested(request.model_copy(update={"invoices": invoices}), None, 0, 0, set()))
    return found


def _is_a_first_try(facts: Facts, day: date) -> bool:
    """Tells whether this is the invoice's first debit.

    The supplier chose a first try's day, so no late charge follows from it.
    """
    earlier = [request for request in facts.of(DebitRequested) if request.date < day]
    return not (earlier and isinstance(mandates.answer_to(earlier[-1], facts), DebitFailed))
