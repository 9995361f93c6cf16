"""Which fields of a record a customer's dossier should not carry, as paths for `withhold`."""

from datetime import date

from adapters.files.documents.dossier.withholding import AUTHOR
from adapters.views import Json
from domain.records.banking import AccountDetails
from projections.invoicing.subject import Subject

_NOTES = ("note", "override")
_BANK = (*AccountDetails.model_fields, "customer_number", "collector_code")
_PERSONAL = ("address", "customer_kana", "phone", "route", "route_order")
_MEASURED = ("index", "previous_index", "usage", "old_index", "new_index", "opening", "flow")
_OTHER_PARTIES = ("account", "combined", "replaces", "previous", "source", "other")
_ASIDES = ("reference", "target", "brought_forward", "credit_applied", "causes")


def never_shown(record: Json, customer: str | None) -> list[str]:
    """Returns the staff's names and notes, bank details, addresses, and the name of anyone but `customer`."""
    paths = [AUTHOR, *(name for name in (*_NOTES, *_BANK, *_PERSONAL) if name in record)]
    if record["type"] == "charged":  # Its note is the charge's name, which the invoice printed.
        paths.remove("note")
    if isinstance(record.get("mandate"), dict):
        paths += [f"mandate.{name}" for name in _BANK if name in record["mandate"]]
    if record.get("customer", customer) != customer:
        paths.append("customer")
    if addressee := record.get("addressee"):
        paths += ["addressee.name"] * (addressee["name"] != customer) + ["addressee.address"] * ("address" in addressee)
    return paths + ["issuer.pay_to"] * ("pay_to" in record.get("issuer", ()))


def of_a_former_holder(record: Json, since: date) -> list[str]:
    """Returns what was measured before the holder's first day, `since`. The readings themselves must stay."""
    if record["type"] == "document_issued":
        bill = record.get("bill", {}) if since > date.min else {}
        months = (one for one in bill.get("usage_by_month", ()) if one <= f"{since:%Y-%m}" and one != bill["month"])
        return [f"bill.usage_by_month.{month}" for month in months] + ["bill.progress"] * ("progress" in bill)
    return [name for name in _MEASURED if name in record] if record.get("date", "9") < since.isoformat() else []


def shown_if_needed(record: Json, subject: Subject) -> list[str]:
    """Returns free text, other contracts and accounts, and what a document says of other items."""
    paths = [name for name in (*_OTHER_PARTIES, *_ASIDES) if name in record]
    paths += ["mandate"] * isinstance(record.get("mandate"), dict)
    own = (subject.kind, subject.date.isoformat())
    others = [f"lines.{n}" for n, line in enumerate(record.get("lines", ())) if (line["kind"], line["date"]) != own]
    others += [
        f"earlier.{n}" for n, item in enumerate(record.get("earlier", ())) if (item["kind"], item["date"]) != own
    ]
    if record["type"] == "document_issued":
        disputed_invoice = subject.is_bill and record["kind"] == "invoice" and not others
        paths += ["taxes"] * bool(others) + ["bill"] * ("bill" in record and not disputed_invoice)
    return paths + others
