"""Tells whether a credit on a statement is one that is on record. Downloads overlap, and equal transfers do occur."""

from collections.abc import Collection, Sequence

from domain.erasure import ERASED
from domain.payer_names import payer_name
from domain.records.collecting.transfers import TransferReceived


def is_the_same(new: TransferReceived, stored: TransferReceived, *, by_serial: bool) -> bool:
    """Compares two of one day and amount. Whatever both files state must agree, and a balance counts above all."""
    if any(_differ(new, stored, name) for name in ("into", "code", "balance")):
        return False
    if new.balance and stored.balance:
        return True
    if _differ(new, stored, "form"):  # Only a Zengin file names its account, and may be any bank's.
        return bool(new.into or stored.into) and same_payer(new, stored)
    return same_payer(new, stored) and not (by_serial and _differ(new, stored, "serial"))


def same_payer(one: TransferReceived, other: TransferReceived) -> bool:
    """Tells whether two credits have one payer.

    An erased payer may have been anyone, or an old statement would bring their credits in again.
    """
    return ERASED in (one.payer, other.payer) or payer_name(one.payer or "").name == payer_name(other.payer or "").name


def serials_hold(new: Sequence[TransferReceived], stored: Collection[TransferReceived]) -> bool:
    """Tells whether the bank's serial numbers can be trusted.

    Some banks number each download afresh. That shows where one number of a day is given to two credits.
    """
    known = {(credit.form, credit.into, credit.date, credit.serial): credit for credit in stored if credit.serial}
    pairs = ((credit, known.get((credit.form, credit.into, credit.date, credit.serial or ""))) for credit in new)
    return not any(old and (old.amount != credit.amount or not same_payer(credit, old)) for credit, old in pairs)


def _differ(one: TransferReceived, other: TransferReceived, name: str) -> bool:
    return len({getattr(one, name), getattr(other, name)} - {None}) == 2
