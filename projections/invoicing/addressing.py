"""Whom a document is from and to, and whether a later correction has made that wrong."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date

from domain.contract.timeline import Timeline
from domain.months import DAY
from domain.records.accounts import Payer, payer_on
from domain.records.agreement import AccountChanged, AddressChanged, NameChanged
from domain.records.base import Frozen
from domain.records.billing.documents import Addressee, DocumentIssued
from domain.records.labels import FIELD_LABELS
from domain.records.reference_data import Issuer
from domain.reference import Reference
from domain.text import Text, same_name

Payers = Mapping[str, Sequence[Payer]]
"""Each account's records, in their order of arrival."""

_NO_CAUSE_TO_REISSUE = Issuer.model_fields.keys() - {"name", "registration_number", "address", "phone", "pay_to"}


def payer_of(timeline: Timeline, payers: Payers, day: date, today: date) -> Payer | None:
    """Returns who pays a bill of that day, as on record today."""
    return payer_on(payers.get(timeline.account_on(day), ()), today)


def addressee(timeline: Timeline, payers: Payers, day: date, today: date) -> Addressee:
    """Returns whoever held the contract on `day`, at the last address that was theirs."""
    name = timeline.customer_on(day)
    successors = (change.date for change in timeline.facts.of(NameChanged) if change.date > day)
    address = timeline.address_on(min(today, next(successors, date.max) - DAY))
    payer = payer_of(timeline, payers, day, today)
    if payer and payer.address and not _forwarded(timeline, payer, today) and _speaks_for(payer, timeline, day):
        address = payer.address
    return Addressee(name=name, address=address, site=timeline.application.site)


def goes_by_mail(timeline: Timeline, payers: Payers, day: date, today: date) -> bool:
    payer = payer_of(timeline, payers, day, today)
    return bool(payer and payer.delivery == "email" and _speaks_for(payer, timeline, day))


def _speaks_for(payer: Payer, timeline: Timeline, day: date) -> bool:
    """Tells whether the account's addresses are the holder's.

    After a change of holder, the account's addresses may still be the former one's.
    """
    name, changes = (
        timeline.customer_on(day),
        [change.date for change in timeline.facts.of(AccountChanged) if change.date <= day],
    )
    return name == timeline.customer_on(max([timeline.application.date, *changes])) or same_name(name, payer.name)


def _forwarded(timeline: Timeline, payer: Payer, today: date) -> bool:
    """Tells whether a leaver has given an address since the account's, which may be the home that they left."""
    since = max(timeline.ending.date, payer.date) if timeline.ending else date.max
    return any(since <= move.date <= today for move in timeline.facts.of(AddressChanged))


def addressed_on(document: DocumentIssued, documents: Mapping[str, DocumentIssued]) -> date:
    """Returns the day whose holder it is for: its invoice's bill's or, where that has only charges, its
    invoice's own."""
    invoice = documents.get(document.corrects or "", document)
    return next((line.date for line in invoice.lines if line.kind == "bill"), invoice.first_issued or invoice.date)


def issuer_of(document: DocumentIssued, reference: Reference) -> Issuer | None:
    """Returns the issuer that is now on record for the day of first issue, or else for the document's own day."""
    first, own = (
        reference.issuer_on(document.supplier, day) for day in (document.first_issued or document.date, document.date)
    )
    return first or own


def misstated(
    timeline: Timeline | None, documents: Sequence[DocumentIssued], reference: Reference, unpaid: Collection[str]
) -> Iterator[tuple[DocumentIssued, Text]]:
    """Gives the documents in force that need a reissue, each with why.

    A wrong name spoils any document. The rest of its addressing matters only while it is `unpaid`.
    """
    numbered, replaced = {one.number: one for one in documents}, {one.replaces for one in documents}
    for document in documents:
        if document.cancels or document.number in replaced:
            continue
        is_open = document.number in unpaid
        reason = (misnames_its_issuer if is_open else wrong_issuer)(document, reference)
        if not reason and timeline and document.supplier == timeline.edition.supplier:
            reason = _misaddressed(document, timeline, addressed_on(document, numbered), is_open=is_open)
        if reason:
            yield document, reason


def _misaddressed(document: DocumentIssued, timeline: Timeline, day: date, *, is_open: bool) -> Text | None:
    name, holder = document.addressee.name, timeline.customer_on(day)
    if name != holder:
        return Text(f"is addressed to {name}, not {holder}", f"宛名が「{holder}」ではなく「{name}」です")
    if not is_open:
        return None
    if (was := document.account or document.contract) != (payer := timeline.account_on(day)):
        return Text(f"went to the account {was}, not {payer}", f"請求先が {payer} ではなく {was} です")
    right = addressee(timeline, {}, day, document.date)
    return _differing(document.addressee, right, ignored={"address"} if document.account else set())


def misnames_its_issuer(document: DocumentIssued, reference: Reference) -> Text | None:
    """Compares all that it prints of the issuer."""
    stated, right = document.issuer, issuer_of(document, reference)
    differing = _differing(stated, right, ignored=_NO_CAUSE_TO_REISSUE) if stated and right else None
    return wrong_issuer(document, reference) or differing


def _differing(stated: Frozen, right: Frozen, *, ignored: set[str]) -> Text | None:
    for name, was in stated:
        if name not in ignored and was != (now := getattr(right, name)):
            label, was, now = FIELD_LABELS[name], was or "-", now or "-"
            return Text(
                f"has {was} as its {label.en.lower()}, not {now}", f"{label.ja}が「{now}」ではなく「{was}」です"
            )
    return None


def wrong_issuer(document: DocumentIssued, reference: Reference) -> Text | None:
    stated, right = document.issuer, issuer_of(document, reference)
    if not right or (stated and (stated.name, stated.registration_number) == (right.name, right.registration_number)):
        return None
    if not stated:
        return Text("names no issuer", "発行者の記載がありません")
    was, now = (f"{issuer.name} {issuer.registration_number}" for issuer in (stated, right))
    return Text(f"is from {was}, not {now}", f"発行者が {now} ではなく {was} です")


def needs_reissue(number: str, reason: Text) -> Text:
    return Text(f"{number} {reason.en}; reissue it", f"{number}: {reason.ja}。再発行 (reissue) してください")


def at_a_wrong_address(document: DocumentIssued, timeline: Timeline, payers: Payers) -> Text | None:
    """Checks the address against the account's records too. They are no facts of the contract."""
    day = addressed_on(document, {one.number: one for one in timeline.documents})
    return _differing(document.addressee, addressee(timeline, payers, day, document.date), ignored={"name", "site"})
