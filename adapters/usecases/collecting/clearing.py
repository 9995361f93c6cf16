"""The credits that wait in suspense, and a clerk's decisions about them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Literal

from sqlalchemy import select

from adapters.store import schema
from adapters.store.collecting import letters, transfers
from adapters.store.collecting.payouts import standing as standing_payouts
from adapters.store.log import Log
from adapters.usecases.collecting import evidence, payouts
from adapters.usecases.office import Office
from adapters.usecases.recording.importing import record
from adapters.usecases.recording.outcome import Outcome
from adapters.usecases.summarising import summaries_of
from adapters.views import Json
from domain.contract.facts import apply_voids
from domain.money import Yen
from domain.problems import Conflict, NotFound, Problem, Refused
from domain.records.base import Record
from domain.records.billing.documents import as_numbered
from domain.records.collecting.transfers import (
    NameLearnt,
    TransferCleared,
    TransferReceived,
    TransferReopened,
    payment_reference,
)
from domain.records.parsing import parse_model, quoted
from domain.records.payments import PaidOut, PaymentReceived, Voided
from domain.text import Text
from projections.collecting.matching import Booked, InvoicePayment, OpenInvoice, share_out
from projections.collecting.transfers import Transfer
from projections.doubted_payments import is_typed

_NO_INVOICE = Problem(
    Text("name invoices, and no credit note", "請求書を指定してください（返還請求書は不可）"), "invoice"
)


@dataclass(frozen=True, slots=True)
class Waiting:
    credit: TransferReceived
    candidates: list[OpenInvoice]
    look_alikes: list[Booked]

    def shown(self) -> Json:
        one = self.credit
        about = {"id": one.transfer, "date": str(one.date), "amount": one.amount, "payer": one.payer, "text": one.text}
        booked = [
            {"kind": x.kind, "date": str(x.date), "amount": x.amount, "contract": x.contract}
            for x in self.look_alikes[:3]
        ]
        numbers, details = [candidate.number for candidate in self.candidates], [*map(described, self.candidates)]
        return about | {"candidates": numbers, "candidate_invoices": details, "look_alikes": booked}


def described(invoice: OpenInvoice) -> Json:
    return {**asdict(invoice), "date": str(invoice.date)}


def unmatched(office: Office) -> list[Waiting]:
    """Returns the credits that wait, oldest first."""
    with office.store.reading() as log:
        if not (waiting := [transfer.received for transfer in transfers.waiting(log)]):
            return []
        found = evidence.matcher(log, waiting, office.today)
        return [Waiting(credit, found.candidates(credit), found.look_alikes(credit)) for credit in waiting]


def likely_paid(office: Office) -> dict[str, str]:
    """Returns the debts that a waiting credit could pay, each with such a credit. No letter or debit goes for them."""
    with office.store.reading() as log:
        if not (waiting := [transfer.received for transfer in transfers.waiting(log)]):
            return {}
        found = evidence.matcher(log, waiting, office.today)
        return {debt.number: credit.transfer for credit in reversed(waiting) for debt in found.could_pay(credit)}


def on_arrival(office: Office, log: Log, new: list[Transfer]) -> tuple[list[Record], list[Transfer]]:
    """Returns the records for the new credits that the evidence decides, and the credits that must wait."""
    records, waiting = list[Record](), new
    found = evidence.matcher(log, [one.received for one in new], office.today) if new else None
    for second_try in (False, True) if found else ():  # One credit's match may settle the doubt about an earlier one.
        assert found
        tried, waiting = waiting, []
        for transfer in tried:
            if booked := found.tie(transfer.received):
                contracts = (booked.contract,) if booked.contract else ()
                tied = {"date": office.today, "outcome": "recorded", "contracts": contracts, "on_arrival": True}
                records.append(parse_model(TransferCleared, transfer.next_step() | tied))
            elif parts := found.match(transfer.received):
                records += matched(office, transfer, parts, on_arrival=True)
            elif second_try and (payout := payouts.announced(log, transfer.received)):
                records += payouts.cleared_as(payout, transfer, office.today, on_arrival=True)
            else:
                waiting.append(transfer)
    return records, waiting


def named(office: Office, numbers: Sequence[str]) -> list[OpenInvoice]:
    """Returns the debts that some typed numbers stand for. A contract's id is what it owes without an invoice."""
    found = list[OpenInvoice]()
    with office.store.reading() as log:
        for typed in numbers:
            is_a_contract = log.connection.scalar(select(schema.contracts.c.id).where(schema.contracts.c.id == typed))
            if rest := is_a_contract and evidence.without_an_invoice(log, typed, summaries_of(log, [typed])[typed]):
                found.append(rest)
                continue
            for document in (letters.invoice(log, number) for number in letters.invoices_named(log, typed)):
                if document.amount > 0 and not document.cancels:
                    standing = summaries_of(log, [document.contract])[document.contract].documents.get(document.number)
                    found.append(evidence.open_invoice(document, standing.open if standing else 0))
                elif document.number == as_numbered(typed):
                    raise Refused(_NO_INVOICE)
    return list({invoice.number: invoice for invoice in found}.values())


def match(
    office: Office,
    transfer: str,
    numbers: Sequence[str],
    *,
    amounts: Mapping[str, Yen] | None = None,
    learn: bool = False,
    dry_run: bool = False,
) -> Outcome:
    """Matches a credit with invoices, as of the day on which the money came.

    The last invoice takes what the others, or their `amounts`, leave.
    """
    with office.store.reading() as log:
        found, reference = _waiting(log, transfer), log.reference()
    if not (invoices := named(office, numbers)):
        raise Refused(_NO_INVOICE)
    receivers = evidence.owners(reference).get(found.received.into or "")
    for invoice in invoices:
        if receivers and invoice.supplier in reference.collectors and invoice.supplier not in receivers:
            en = (
                f"{invoice.number} is owed to {invoice.supplier}, but the money came to the account of {min(receivers)}"
            )
            ja = f"{invoice.number} は {invoice.supplier} の請求ですが、入金先は {min(receivers)} の口座です"
            raise Refused.because(en, ja, field="invoice")
    stated = {number: yen for typed, yen in (amounts or {}).items() for number in (typed, as_numbered(typed))}
    parts = share_out(found.received.amount, invoices, reference.setting("fee_limit") or 0, stated)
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
    return record(office, records, dry_run=dry_run)


def as_payout(office: Office, transfer: str, *, method: str, fee: Yen, supplier: str | None = None) -> Outcome:
    """Takes a credit for an agent's payout. The supplier need not be named if the account or the only agent tells."""
    with office.store.reading() as log:
        found, agents = _waiting(log, transfer), list(log.reference().agents)
    supplier = supplier or found.received.supplier or (agents[0] if len(agents) == 1 else None)
    stated = {"method": method, "fee": fee, "date": found.received.date, "amount": found.received.amount}
    if not supplier:
        en = (
            "name the supplier; "
            "for a payout to several, record each one's paid_out and set the credit aside as recorded"
        )
        ja = "事業者を指定してください。複数の事業者の送金なら、それぞれの送金を記録し、この入金は計上済みとします"
        raise Refused.because(en, ja, field="supplier")
    payout = parse_model(PaidOut, stated | {"supplier": supplier})
    return record(office, payouts.cleared_as(payout, found, office.today, on_arrival=False))


def set_aside(
    office: Office, transfer: str, outcome: Literal["other", "recorded"], *, note: str | None = None
) -> Outcome:
    """Clears a credit that pays no invoice. One that the import has already tied to money in the books is skipped."""
    with office.store.reading() as log:
        if (cleared := _transfer(log, transfer).cleared) and cleared.on_arrival and cleared.outcome == outcome:
            return Outcome(skipped=1, position=log.position)
        fields = _waiting(log, transfer).next_step() | {"date": office.today, "outcome": outcome, "note": note or None}
    return record(office, [parse_model(TransferCleared, fields)])


def unmatch(office: Office, transfer: str, note: str) -> Outcome:
    return record(office, undoing(office, transfer, note))


def undoing(office: Office, transfer: str, note: str) -> list[Record]:
    """Returns the records by which a credit waits again."""
    if not note.strip():
        raise Refused.because("say why", "理由を記入してください", field="note")
    with office.store.reading() as log:
        if (found := _transfer(log, transfer)).outcome in (None, "withdrawn"):
            raise Conflict.because(f"credit {transfer} is not cleared", f"入金 {transfer} は未消込です", field="id")
        return [parse_model(TransferReopened, found.next_step() | {"note": note}), *voids(log, found, note)]


def matched(office: Office, one: Transfer, parts: Sequence[InvoicePayment], *, on_arrival: bool) -> Iterator[Record]:
    credit, contracts = one.received, tuple(dict.fromkeys(part.invoice.contract for part in parts))
    yield TransferCleared(
        **one.next_step(),
        date=office.today,
        outcome="matched",
        contracts=contracts,
        on_arrival=on_arrival,
        invoices=tuple(part.invoice.number for part in parts if part.invoice.number != part.invoice.contract),
        fee=sum(part.fee for part in parts),
    )
    for invoice, amount, fee in parts:
        yield PaymentReceived(
            contract=invoice.contract,
            date=credit.date,
            amount=amount,
            invoice=None if invoice.number == invoice.contract else invoice.number,
            method="transfer",
            fee=fee,
            suspense=not on_arrival,
            reference=payment_reference(credit.transfer),
        )


def voids(log: Log, one: Transfer, note: str) -> Iterator[Record]:
    """Gives what takes back the payments or the payout that its clearing made."""
    own = (payout for payout in standing_payouts(log) if payout.reference == payment_reference(one.received.transfer))
    yield from (payout.model_copy(update={"retracts": True}) for payout in own)
    for contract in log.contracts(one.cleared.contracts if one.cleared else ()):
        for at, fact in apply_voids(contract.placed_facts())[0]:
            if isinstance(fact, PaymentReceived) and fact.reference == payment_reference(one.received.transfer):
                yield Voided(contract=contract.id, date=fact.date, record=fact.type, event=at, note=note)


def typed_voids(log: Log, one: Transfer, note: str) -> Iterator[Record]:
    """Gives what takes back the typed payment that a credit was tied to."""
    same = one.received.date, one.received.amount
    for contract in log.contracts(one.cleared.contracts if one.cleared and one.outcome == "recorded" else ()):
        paid = ((at, x) for at, x in apply_voids(contract.placed_facts())[0] if isinstance(x, PaymentReceived))
        for at, fact in [
            (at, payment) for at, payment in paid if is_typed(payment) and (payment.date, payment.amount) == same
        ][:1]:
            yield Voided(contract=contract.id, date=fact.date, record=fact.type, event=at, note=note)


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
