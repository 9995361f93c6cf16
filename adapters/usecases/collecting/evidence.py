"""Gathers from the ledger all that matching goes by: open debts, payers' names, and money that is booked already."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache, partial

from sqlalchemy import select

from adapters.batching import batches
from adapters.store import schema
from adapters.store.collecting import letters, payouts, transfers
from adapters.store.contracts import old_invoices
from adapters.store.contracts.read_tables import contract_rows, stored_links
from adapters.store.log import Log
from adapters.usecases import books
from adapters.usecases.summarising import every_summary
from domain.money import Yen
from domain.months import DAY
from domain.records.accounts import payer_on
from domain.records.billing.documents import CoveringIssued, DocumentIssued
from domain.records.collecting.reminders import ReminderIssued
from domain.records.collecting.transfers import TransferReceived, transfer_of
from domain.reference import Reference
from projections.collecting.matching import Booked, Matcher, OpenInvoice, letters_of
from projections.doubted_payments import NEAR
from projections.summary import Summary

_OF_DEBITS = ("口座振替", "口振", "フリカエ")


def matcher(log: Log, credits: Sequence[TransferReceived], today: date) -> Matcher:
    """Returns one that is ready for these credits."""
    names, virtual, unpaid = [(learnt.account, learnt.payer) for learnt in transfers.learnt(log)], [], dict[str, Yen]()
    debts, reference = list[OpenInvoice](), log.reference()
    for name, summary in every_summary(log):
        names += summary.payers
        unpaid |= {number: one.open for number, one in summary.documents.items() if one.open}
        debts += [invoice for invoice in [without_an_invoice(log, name, summary)] if invoice]
    for some in batches(log.accounts()):
        for account, records in log.payers(some).items():
            if payer := payer_on(records, today):
                names += [(account, name) for name in (payer.kana or payer.name, *payer.payer_names)]
                virtual += [(account, payer.virtual_account)] if payer.virtual_account else []
    d = schema.documents.c
    stored = (log.connection.scalars(select(d.event).where(d.number.in_(some))).all() for some in batches(unpaid))
    debts += (
        open_invoice(document, unpaid[document.number])
        for positions in stored
        for document in log.documents_at(positions)
    )
    debts += (open_invoice(document, unpaid[document.number]) for document in old_invoices.numbered(log, unpaid))
    since, until = (
        min(credit.date for credit in credits) - DAY * NEAR,
        max(credit.date for credit in credits) + DAY * NEAR,
    )
    limit, booked, listed = (
        reference.setting("fee_limit") or 0,
        _booked(log, since, until),
        cache(partial(_listed, log)),
    )
    found = Matcher(debts, names, virtual, limit, booked=booked, owners=owners(reference), listed=listed)
    for earlier in transfers.between(log, since, until):
        if earlier.outcome == "recorded":
            found.was_tied(earlier.received)
    return found


def owners(reference: Reference) -> dict[str, set[str]]:
    """Returns the suppliers whose money goes to each of the office's accounts."""
    found = defaultdict(set)
    for supplier, collector in reference.collectors.items():
        found[collector.into].add(supplier)
    return dict(found)


def open_invoice(one: DocumentIssued, unpaid: Yen) -> OpenInvoice:
    account, day = one.account or one.contract, one.first_issued or one.date
    return OpenInvoice(one.number, one.contract, account, one.addressee.name, day, unpaid, one.supplier)


def without_an_invoice(log: Log, contract: str, summary: Summary) -> OpenInvoice | None:
    """Returns what a contract owes beyond its invoices, such as a refund whose credit has gone."""
    rest = sum(yen for _, yen in summary.unpaid) - sum(one.open for one in summary.documents.values())
    if rest <= 0:
        return None
    [row] = contract_rows(log.connection, schema.contracts.c.id == contract)
    account = summary.payers[-1][0] if summary.payers else contract
    return OpenInvoice(
        contract, contract, account, row.customer or "", row.starts or date.min, rest, row.supplier or ""
    )


def _booked(log: Log, since: date, until: date) -> Iterator[Booked]:
    reference, debited, typed = log.reference(), Counter[tuple[str, date]](), Counter[tuple[str, date, str]]()
    for entry in books.as_they_stand(log, since, until):
        if entry.purpose == "debits" and entry.amount < 0:
            debited[entry.supplier, entry.date] -= entry.amount
        elif entry.purpose == "bank" and entry.amount < 0 and not transfer_of(" ".join(entry.memo.split()[-2:])):
            typed[entry.contract, entry.date, entry.memo] -= entry.amount
    accounts, of_a_day = defaultdict[str, set[str]](set), defaultdict(list)
    for kind, account, contract in stored_links(log.connection, {contract for contract, _, _ in typed}):
        accounts[contract] |= {account} if kind == "account" else set()
    for (contract, day, _), yen in typed.items():
        yield Booked("typed", day, yen, contract, payers := frozenset(accounts[contract]))
        of_a_day[payers, day].append(yen)
    # One transfer may have been typed as a payment for each invoice.
    yield from (
        Booked("typed", day, sum(parts), None, payers) for (payers, day), parts in of_a_day.items() if parts[1:]
    )
    yield from (Booked("debits", day, yen, names=_OF_DEBITS) for (_, day), yen in debited.items())
    for payout in payouts.standing(log):
        agent = reference.agents.get(payout.supplier) if payout.method == "slip" else None
        yield Booked("payout", payout.date, payout.amount, names=(agent.name,) if agent else ())


def _listed(log: Log, written: str) -> list[str]:
    """Returns the invoices on the papers that a text names.

    The number of a covering statement or a letter ends in its position.
    """
    text = letters_of(written)
    events = log.events_at(found) if (found := [int(x) for x in re.findall("[CR]([0-9]{1,15})", text)]) else []
    papers = (event.record for event in events if isinstance(event.record, CoveringIssued | ReminderIssued))
    return [
        x for paper in papers if letters_of(paper.number) in text for x in letters.invoices_named(log, paper.number)
    ]
