"""合計請求書: one page over the documents that a run issued to a combined account's contracts."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import cast

from domain.contract.aggregate import Contract
from domain.records.accounts import Payer
from domain.records.billing.documents import CoveredDocument, CoveringIssued, DocumentIssued
from domain.reference import Reference
from projections.invoicing.ways import debit_day
from projections.receivables.standing import awaited_debit, standings
from projections.statement import replay


def covering_statements(
    payer: Payer, members: Iterable[Contract], since: int, reference: Reference, today: date
) -> Iterator[CoveringIssued]:
    """Gives one for each supplier with documents after `since`, the last covering's position. It has no number yet."""
    contracts = list(members)
    later = (cast(DocumentIssued, event.record) for one in contracts for event in one.issued if event.position > since)
    new = {
        document.number
        for document in later
        if document.account == payer.account and document.combined and not document.cancels
    }
    listed: dict[str, list[CoveredDocument]] = defaultdict(list)
    brought, debited = Counter[str](), set[str]()
    for contract in contracts if new else ():
        account = replay(contract, reference).account
        standing = standings(account, today)
        for one in (document for document in account.invoices if document.account == payer.account):
            if one.number in new and standing[one.number].status != "replaced":
                debited |= {one.supplier} if "debit" in (one.pay or ()) else set()
                shown = {name: getattr(one, name) for name in ("number", "kind", "contract", "due", "amount", "tax")}
                listed[one.supplier].append(
                    CoveredDocument(site=one.addressee.site, open=standing[one.number].open, **shown)
                )
            elif standing[one.number].open:
                unasked = (
                    d for d in account.books.debts_of(one.number) if awaited_debit(account, d, today) != "requested"
                )
                brought[one.supplier] += sum(debt.open for debt in unasked)
    for supplier, found in sorted(listed.items()):
        asked, by_debit = brought[supplier] + sum(document.open for document in found), supplier in debited
        yield CoveringIssued(
            pay={"debit" if by_debit else "transfer": asked} if asked else {},
            debit_on=debit_day(reference, supplier, today) if by_debit else None,
            number="",
            account=payer.account,
            date=today,
            supplier=supplier,
            issuer=reference.issuer_on(supplier, today),
            by_mail=payer.delivery == "email",
            name=payer.name,
            address=payer.address,
            documents=tuple(found),
            brought_forward=brought[supplier],
        )
