"""What the ledger lists: events, documents, contracts, accounts and tasks."""

import json
from datetime import date

from adapters.store.contracts.read_tables import ContractRow
from adapters.views.contracts import missing_price
from adapters.views.problems import Json
from domain.events import Event, about, event_name
from domain.records.accounts import Payer
from domain.records.base import Record
from domain.records.billing.documents import CoveringIssued, DocumentIssued
from domain.text import Language
from projections.invoicing.plan import Held
from projections.worklist import Todo


def record(one: Record) -> Json:
    return dict(json.loads(one.journal_line()))


def held(contract: str, bill: Held, language: Language) -> Json:
    return {"contract": contract, "date": str(bill.date), "amount": bill.amount, "reason": bill.reason(language)}


def document(one: DocumentIssued) -> Json:
    figures = {
        "amount": one.amount,
        "tax": one.tax,
        "to_pay": one.to_pay,
        "barcode": one.barcode,
        "taken_over": one.taken_over,
    }
    return {**one.model_dump(mode="json", exclude={"type", "reference"}), **figures}


def covering(one: CoveringIssued) -> Json:
    figures = {"amount": one.amount, "to_pay": one.to_pay}
    return {**one.model_dump(mode="json", exclude={"type", "note", "reference"}), **figures}


def event(one: Event) -> Json:
    return {
        "position": one.position,
        "name": event_name(one.record),
        "date": about(one.record),
        "recorded_at": one.recorded_at,
        "recorded_by": one.recorded_by,
        "approved_by": one.approved_by,
        "door": one.door,
        "login": one.login,
        "hash": one.hash,
        "record": record(one.record),
    }


def task(one: Todo, language: Language) -> Json:
    contract, customer, found = one
    about = {"kind": found.kind, "contract": contract, "customer": customer, "date": found.date.isoformat()}
    said = {"message": found.message(language), "amount": found.amount, "clause": found.clause}
    return about | said | {"missing": missing_price(found.missing)}


def contract(row: ContractRow, cut_off: date | None) -> Json:
    dated = {"starts": row.starts, "ends": row.ends, "cut_off": cut_off}
    days = {name: day and day.isoformat() for name, day in dated.items()}
    named = {name: getattr(row, name) for name in ("customer", "tariff", "supplier", "site", "replaces")}
    return {"contract": row.id, **named, **days}


def account(name: str, payer: Payer | None) -> Json:
    """Returns an account's details. Without a record, its `date` is None."""
    blank: Json = {"account": name, "name": name, **dict.fromkeys(["date", "kana", "address", "phone", "email"])}
    blank |= {"payer_names": [], "combined": False, "delivery": "paper"}
    return payer.model_dump(mode="json", include=set(blank)) if payer else blank
