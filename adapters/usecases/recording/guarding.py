"""Tells which records always wait for a second person when they come by a page or the API."""

from functools import cache

from domain.records.base import Record
from domain.records.consequences import Consequence
from domain.records.transfers import BankRecord

GUARDED_TYPES = frozenset(
    {
        "waived",
        "settlement_agreed",
        "voided",
        "withdrawn",
        "due_deferred",
        "written_off",
        "refunded",
        "payment_returned",
    }
)


def is_guarded(record: Record) -> bool:
    """`carried_over` lets a record past the objections to it, and a consequence that is handed in has no cause here."""
    return record.type in GUARDED_TYPES or _is_the_products_own(type(record)) or vars(record).get("carried_over", False)


@cache
def _is_the_products_own(kind: type[Record]) -> bool:
    return issubclass(kind, Consequence | BankRecord)
