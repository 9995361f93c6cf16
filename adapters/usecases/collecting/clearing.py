"""The credits that wait in suspense, and a clerk's decisions about them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Literal

from sqlalchemy import select

from adapters.batching import batches
from adapters.store import letters, schema, transfers
from adapters.store.log import Log
from adapters.usecases.office import Office
from adapters.usecases.recording.importing import record
from adapters.usecases.recording.outcome import Outcome
from adapters.usecases.summarising import every_summary, summaries_of
from adapters.views import Json
from domain.contract.facts import apply_voids
from domain.money import Yen
from domain.problems import Conflict, NotFound, Refused
from domain.records.accounts import payer_on
from domain.records.base import Record
from domain.records.documents import DocumentIssued, as_numbered
from domain.records.parsing import parse_model, quoted
from domain.records.payments import PaymentReceived, Voided
from domain.records.transfers import NameLearnt, TransferCleared, TransferReceived, TransferReopened, payment_reference
from projections.collecting.matching import Matcher, OpenInvoice, Part, share_out
from projections.collecting.transfers import Transfer


@dataclass(frozen=True, slots=True)
class Waiting:
    credit: TransferReceived
    candidates: list[OpenInvoice]

    def shown(self) -> Json:
        one = self.credit
        about = {"id": one.transfer, "date": str(one.date), "amount": one.amount, "payer": one.payer, "text": one.text}
        details = [{**asdict(invoice), "date": str(invoice.date)} for invoice in self.candidates]
        return about | {"candidates": [invoice.number for invoice in self.candidates], "candidate_invoices": details}


def unmatched(office: Office) -> list[Waiting]:
    """Oldest first."""
    with office.store.reading() as log:
        if not (waiting := transfers.waiting(log)):
            return []
        found = matcher(office, log)
    return [Waiting(one.received, found.candidates(one.received)) for one in waiting]


def match(
    office: Office,
    transfer: str,
    numbers: Sequence[str],
    *,
    amounts: Mapping[str, Yen] | None = None,
    learn: bool = False,
) -> Outcome:
    """It counts from the day the money came. The last invoice takes what the others, or their `amounts`, leave."""
    with office.store.reading() as log:
        found, fee_limit = _waiting(log, transfer), log.reference().setting("fee_limit") or 0
        named = dict.fromkeys(number for typed in numbers for number in letters.invoices_named(log, typed))
        documents = [
            one for one in map(log.document, named) if one.amount > 0 or one.number in map(as_numbered, numbers)
        ]
        standing = summaries_of(log, [one.contract for one in documents])
    if not documents or any(one.amount <= 0 or one.cancels for one in documents):
        raise Refused.because(
            "name invoices, and no credit note", "請求書を指定してください（返還請求書は不可）", field="invoice"
        )
    lasting = [standing[one.contract].documents.get(one.number) for one in documents]
    invoices = [_invoice(one, its.open if its else 0) for one, its in zip(documents, lasting, strict=True)]
    parts = share_out(found.received.amount, invoices, fee_limit, amounts)
    records = list(matched(office, found, parts, on_arrival=False))
    if learn:
        if len({one.account for one in invoices}) > 1 or not (payer := found.received.payer):
            en, ja = (
                "only a payer's name can be learnt, and for one account",
                "学習できるのは、1つの請求先への振込名義だけです",
            )
            raise Refused.because(en, ja, field="learn")
        records.append(
            NameLearnt(transfer=transfer, step=len(found.steps) + 2, account=invoices[0].account, payer=payer)
        )
    return record(office, records)


def set_aside(
    office: Office, transfer: str, outcome: Literal["other", "recorded"], *, note: str | None = None
) -> Outcome:
    with office.store.reading() as log:
        step = len(_waiting(log, transfer).steps) + 1
    fields = {"transfer": transfer, "step": step, "date": office.today, "outcome": outcome, "note": note or None}
    return record(office, [parse_model(TransferCleared, fields)])


def unmatch(office: Office, transfer: str, note: str) -> Outcome:
    return record(office, undoing(office, transfer, note))


def undoing(office: Office, transfer: str, note: str) -> list[Record]:
    """The records by which a credit waits again."""
    if not note.strip():
        raise Refused.because("say why", "理由を記入してください", field="note")
    with office.store.reading() as log:
        if not (found := _transfer(log, transfer)).cleared:
            raise Conflict.because(f"credit {transfer} is not cleared", f"入金 {transfer} は未消込です", field="id")
        reopened = parse_model(TransferReopened, {"transfer": transfer, "step": len(found.steps) + 1, "note": note})
        return [reopened, *voids(log, found, note)]


def matched(office: Office, one: Transfer, parts: Sequence[Part], *, on_arrival: bool) -> Iterator[Record]:
    credit, contracts = one.received, tuple(dict.fromkeys(part.invoice.contract for part in parts))
    yield TransferCleared(
        transfer=credit.transfer,
        step=len(one.steps) + 1,
        date=office.today,
        outcome="matched",
        contracts=contracts,
        on_arrival=on_arrival,
    )
    for invoice, amount, fee in parts:
        yield PaymentReceived(
            contract=invoice.contract,
            date=credit.date,
            amount=amount,
            invoice=invoice.number,
            fee=fee,
            suspense=not on_arrival,
            reference=payment_reference(credit.transfer),
        )


def voids(log: Log, one: Transfer, note: str) -> Iterator[Voided]:
    """Of the payments that its match made."""
    for contract in log.contracts(one.cleared.contracts if one.cleared else ()):
        for at, fact in apply_voids(contract.entries())[0]:
            if isinstance(fact, PaymentReceived) and fact.reference == payment_reference(one.received.transfer):
                yield Voided(contract=contract.id, date=fact.date, record=fact.type, event=at, note=note)


def matcher(office: Office, log: Log) -> Matcher:
    names, virtual, unpaid = [(one.account, one.payer) for one in transfers.learnt(log)], [], dict[str, Yen]()
    for _, summary in every_summary(log):
        names += summary.payers
        unpaid |= {number: one.open for number, one in summary.documents.items() if one.open}
    for some in batches(log.accounts()):
        for account, records in log.payers(some).items():
            if payer := payer_on(records, office.today):
                names += [(account, name) for name in (payer.kana or payer.name, *payer.payer_names)]
                virtual += [(account, payer.virtual_account)] if payer.virtual_account else []
    d = schema.documents.c
    stored = (log.connection.scalars(select(d.event).where(d.number.in_(some))).all() for some in batches(unpaid))
    invoices = (_invoice(one, unpaid[one.number]) for positions in stored for one in log.documents_at(positions))
    return Matcher(invoices, names, virtual, log.reference().setting("fee_limit") or 0)


def _invoice(one: DocumentIssued, unpaid: Yen) -> OpenInvoice:
    return OpenInvoice(
        one.number, one.contract, one.account or one.contract, one.addressee.name, one.first_issued or one.date, unpaid
    )


def _transfer(log: Log, transfer: str) -> Transfer:
    for found in transfers.of(log, [transfer]):
        return found
    raise NotFound.because(
        f"there is no credit {quoted(transfer)}", f"入金 {quoted(transfer)} はありません", field="id"
    )


def _waiting(log: Log, transfer: str) -> Transfer:
    if (found := _transfer(log, transfer)).cleared:
        raise Conflict.because(f"credit {transfer} is already cleared", f"入金 {transfer} は消込済みです", field="id")
    return found
