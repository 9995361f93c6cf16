"""再発行: a document under a new number, with the right issuer and addressee. No money or due date moves."""

from collections.abc import Mapping, Sequence

from domain.contract.timeline import Timeline
from domain.problems import Problem, Refused
from domain.records.billing.documents import DocumentIssued
from domain.text import Text
from projections.invoicing.addressing import addressed_on, addressee, goes_by_mail, issuer_of, payer_of
from projections.invoicing.drafts import Drafter


def reissued(
    old: DocumentIssued, documents: Sequence[DocumentIssued], timeline: Timeline | None, drafter: Drafter, note: str
) -> tuple[DocumentIssued, DocumentIssued]:
    """Returns the note that cancels it, and its replacement. `documents` are the contract's."""
    replaced_by = {document.replaces: document.number for document in documents if document.replaces}
    if old.cancels or old.number in replaced_by:
        raise Refused(Problem(_why_not(old, replaced_by.get(old.number)), "number", contract=old.contract))
    corrects = old.corrects
    while corrects in replaced_by:
        corrects = replaced_by[corrects]
    today = max(drafter.today, old.date)
    common = {"date": today, "software": drafter.software, "note": note}
    new = old.model_copy(
        update=common | {"replaces": old.number, "corrects": corrects, "first_issued": old.first_issued or old.date}
    )
    right: dict[str, object] = {"issuer": issuer_of(new, drafter.reference) or old.issuer}
    if timeline:
        day = addressed_on(old, {document.number: document for document in documents})
        right["addressee"] = addressee(timeline, drafter.payers, day, today)
        right["by_mail"] = goes_by_mail(timeline, drafter.payers, day, today)
        account, payer = timeline.account_on(day), payer_of(timeline, drafter.payers, day, today)
        right["account"] = account if payer or account != old.contract else None
        if account != (old.account or old.contract):  # Another's covering statement cannot list it.
            right["combined"] = False
    cancellation = {
        "kind": "credit_note" if old.amount >= 0 else "debit_note",
        "cancels": old.number,
        "corrects": old.number,
        "issuer": right["issuer"],
        "lines": tuple(line.model_copy(update={"amount": -line.amount}) for line in old.lines),
        "taxes": tuple(total.model_copy(update={"amount": -total.amount, "tax": -total.tax}) for total in old.taxes),
        **dict.fromkeys(["due", "bill", "replaces", "first_issued", "debit_on", "slip", "receipt"]),
        "pay": {},
        "causes": (),
        "brought_forward": 0,
        "credit_applied": 0,
        "combined": False,
    }
    return old.model_copy(update=common | cancellation), new.model_copy(update=right)


def _why_not(old: DocumentIssued, replacement: str | None) -> Text:
    if replacement:
        return Text(
            f"{old.number} was replaced by {replacement}", f"{old.number} は {replacement} として再発行済みです"
        )
    return Text(f"{old.number} only cancels {old.cancels}", f"{old.number} は {old.cancels} を取り消すだけの書類です")


def is_true_copy(document: DocumentIssued, earlier: Mapping[str, DocumentIssued]) -> bool:
    """Tells whether it moves no money and no due date, if it is half of a reissue."""
    if document.moves_money:
        return True
    if not (old := earlier.get(document.replaces or document.cancels or "")):
        return False
    if document.cancels:
        return (document.amount, document.tax) == (-old.amount, -old.tax)
    return (document.lines, document.taxes, document.due) == (old.lines, old.taxes, old.due)
