"""One search: contracts and accounts by name, telephone, address, id, site, meter, route or an invoice's number."""

import unicodedata
from collections.abc import Iterable
from datetime import date

from sqlalchemy import ColumnElement, or_, select

from adapters.store import schema
from adapters.store.collecting import letters
from adapters.store.log import Log
from domain.finding import natural, searchable, sought
from domain.records.billing.documents import as_numbered

_a, _c, _d, _l = schema.accounts.c, schema.contracts.c, schema.documents.c, schema.links.c
SHORTEST_NUMBER = 3
"""A shorter word would find most invoices."""


def find_contracts(
    log: Log, words: str, *, tariff: str | None, live_on: date | None, ended_by: date | None
) -> list[str]:
    """Returns those that match, in order. Each word may be the contract's or its account's."""
    where: list[ColumnElement[bool]] = [_c.tariff.is_not(None)]
    if tariff:
        where.append(_c.tariff == tariff)
    if live_on:
        where.append(or_(_c.ends.is_(None), _c.ends >= live_on))
    if ended_by:
        where.append(_c.ends < ended_by)
    found = set(log.connection.scalars(select(_c.id).where(*where)))
    for word in words.split():
        found &= _contracts(log, word) | log.linked("account", _accounts(log, word))
    return _in_order(found, words)


def contracts_called(log: Log, typed: str) -> set[str]:
    """Returns the ids that differ from the one typed by case and width at most."""
    plain = searchable(typed)
    like = log.connection.scalars(select(_c.id).where(_c.search.contains(plain, autoescape=True)))
    return {typed, *(name for name in like if searchable(name) == plain)}


def find_accounts(log: Log, words: str) -> list[str]:
    """Finds the accounts that have a record or a contract, in order.

    Each word may be the account's or one of its contracts'.
    """
    payers: dict[str, list[str]] = {}
    links = select(_l.contract, _l.key).where(_l.kind == "account")
    for contract, account in log.connection.execute(links):
        payers.setdefault(contract, []).append(account)
    found = {account for some in payers.values() for account in some}.union(log.accounts())
    for word in words.split():
        named = {account for account in found if word.casefold() in account.casefold()}
        found &= named | _accounts(log, word) | {one for name in _contracts(log, word) for one in payers.get(name, ())}
    return _in_order(found, words)


def _in_order(ids: Iterable[str], words: str) -> list[str]:
    """Sorts the results. An id that was typed in full comes first."""
    typed = unicodedata.normalize("NFKC", words).strip()
    return sorted(ids, key=lambda name: (name != typed, natural(name)))


def _contracts(log: Log, word: str) -> set[str]:
    typed = unicodedata.normalize("NFKC", word)
    found = set(log.connection.scalars(select(_c.id).where(_holds(_c.search, word))))
    if len(typed) >= SHORTEST_NUMBER and typed.isascii() and any(map(str.isdigit, typed)):
        for listed in (_d, schema.old_invoices.c):
            named = listed.number.contains(as_numbered(typed), autoescape=True)
            found.update(log.connection.scalars(select(listed.contract).where(named)))
    return found


def _accounts(log: Log, word: str) -> set[str]:
    number = as_numbered(word)
    if letter := log.covering(number) or letters.numbered(log, number):
        return {letter.account}
    return set(log.connection.scalars(select(_a.id).where(_holds(_a.search, word))))


def _holds(text: ColumnElement[str], word: str) -> ColumnElement[bool]:
    found: ColumnElement[bool] = text.is_not(None)
    for spellings in sought(word):
        found &= or_(*(text.contains(spelling, autoescape=True) for spelling in sorted(spellings)))
    return found
