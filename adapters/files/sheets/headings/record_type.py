"""Which record type a header is for."""

import re
from collections.abc import Sequence

from adapters.files.sheets.headings.columns import column_for, columns_in, key
from domain.contract.checks.contradictions import DETAILS
from domain.records.catalog import RECORD_TYPES
from domain.records.fields import fields_of
from domain.records.labels import RECORD_LABELS
from domain.records.parsing import ON_RECORD
from domain.records.sheets import IGNORE

_LIST = re.compile(r"^.*[0-9][年月日][分度]?|の|(?:一覧表?|リスト|明細[表書]?|台帳|届|表|簿|list)$")
_FOR_INFORMATION = {"contract", "date", "customer", "address", "account", "route"}
"""Any sheet may have these, so they are thin evidence of a type that needs no more."""


def missing_fields(record_type: str, headings: Sequence[str]) -> list[str]:
    present = _fields(record_type, headings)
    if record_type in ON_RECORD and "contract" not in _fields("applied", headings) and len(present) > 2:
        present |= ON_RECORD[record_type].keys()
    return [name for name in _required(record_type) if name not in present]


def likely_types(headings: Sequence[str], titles: Sequence[str] = ()) -> list[str]:
    """Returns the record types that the headings fit best, which is one if they leave no doubt.

    `titles` may name one of several.
    """
    scores = {name: _score(name, headings) for name in _candidates(headings)}
    best = [name for name, score in scores.items() if score == max(scores.values())]
    best = [name for name in best if not missing_fields(name, headings)] or best
    if named := _named(best, titles):
        return named
    if "renewed" in best:  # An amendment has the same columns, and a renewal's rules refuse its date.
        best = [name for name in best if name != "amended"]
    if "meter_read" in best:  # A cut-off and a correction have the same columns, but are rare.
        return ["meter_read"]
    if telling := [name for name in best if not _FOR_INFORMATION.issuperset(_required(name))]:
        return telling
    if whole := [
        name for name in best if all(column_for(name, heading) for heading in headings if heading not in ("", IGNORE))
    ]:
        return whole
    return [*best, *(name for name in ("meter_read", "payment_received") if name not in best)]


def required_headings(record_type: str, headings: Sequence[str], written: Sequence[str]) -> list[str]:
    """Returns the headings of its required fields as they are `written`, in the fields' order."""
    at = {column.field: at for at, column in columns_in(record_type, headings).items()}
    return [written[at[name]] for name in _required(record_type) if name in at]


def _named(types: Sequence[str], titles: Sequence[str]) -> list[str]:
    """Returns the types that the titles name.

    A title names a type alone, or as a list of them. 検針の訂正一覧 does not name 検針.
    """
    plain = {_LIST.sub("", key(title)) for title in titles}
    return [name for name in types if _names(name) & plain]


def _candidates(headings: Sequence[str]) -> list[str]:
    """Returns the types that the sheet could be.

    A sheet of any type may tell who pays. It is one of accounts only if it is complete as nothing else. An old system's
    readings look like new ones that lack their index, and its invoices like payments.
    """
    others = [name for name in RECORD_TYPES if name not in ("account", "call_noted", "old_reading")]
    if "unpaid" not in _fields("old_invoice", headings):
        others.remove("old_invoice")
    if "account" in _fields("account", headings) and all(missing_fields(name, headings) for name in others):
        return [*others, "account"]
    return others


def _score(record_type: str, headings: Sequence[str]) -> int:
    evidence = _fields(record_type, headings)
    if record_type != "account":
        evidence -= {"account"} | ({"address", "customer_kana", *DETAILS} - set(_required(record_type)))
    return len(evidence) - len(missing_fields(record_type, headings))


def _fields(record_type: str, headings: Sequence[str]) -> set[str]:
    """Returns the fields that the headings supply. An invoice's number stands for its contract."""
    found = {column.field for heading in headings if (column := column_for(record_type, heading))}
    return {"contract" if name == "invoice" else name for name in found}


def _required(record_type: str) -> list[str]:
    return [name for name, spec in fields_of(RECORD_TYPES[record_type]).items() if spec.required]


def _names(record_type: str) -> set[str]:
    label = RECORD_LABELS[record_type]
    return {key(name).replace("の", "") for name in (record_type, label.en, label.ja)}
