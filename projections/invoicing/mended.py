"""Finds what today's rules change in periods that an earlier release invoiced. A clerk releases that, no upgrade."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from functools import cache
from typing import NamedTuple

from domain.contract.aggregate import Contract
from domain.events import Event
from domain.money import Yen
from domain.records.base import BY_AN_UPGRADE, SETTLEMENTS
from domain.reference import Reference
from domain.text import Text
from projections.invoicing import notes
from projections.invoicing.issued import Issued, Key, owed
from projections.statement import Statement, replay

MENDED = Text(
    "today's rules give another figure than was invoiced, from the same facts",
    "同じ記録から、現在の計算規則では請求済みの内容と異なる額になります",
)


class Mended(NamedTuple):
    date: date
    change: Yen
    position: int
    """That of the last document that could have had it."""


def mended(contract: Contract, statement: Statement, issued: Issued) -> Iterator[Mended]:
    """Gives each item that would get a note, and each settlement that arises, although no fact has changed.

    A contract with an opening has none, since an opening is made only when nothing is held.
    """
    earlier = {item: document for item, document in issued.latest.items() if document.under_earlier_rules}
    if contract.opening or not earlier:
        return

    @cache
    def owed_at(position: int) -> Counter[str]:
        def known(event: Event) -> bool:
            return event.position <= position or event.record.note == BY_AN_UPGRADE

        then = replace(contract.at(position), events=[*filter(known, contract.events)])
        prices = Reference([*filter(known, statement.account.reference.events)])
        return _by_item(owed(replay(then, prices)))

    billed, now = _by_item(issued.billed), _by_item(owed(statement))
    days = {line.item: line.date for lines in notes.differences(statement, issued) for line in lines}
    for item in days.keys() & earlier.keys():
        if owed_at(earlier[item].position)[item] != billed[item]:
            yield Mended(days[item], now[item] - billed[item], earlier[item].position)
    last = max(document.position for document in earlier.values())
    through = max(line.date for document in earlier.values() for line in document.lines)
    for charge in statement.charges:
        is_new = charge.owed and charge.kind in SETTLEMENTS and charge.item not in issued.invoice_of
        if is_new and (charge.arose or charge.date) <= through and owed_at(last)[charge.item]:
            yield Mended(charge.date, charge.owed, last)


def _by_item(amounts: Mapping[Key, Yen]) -> Counter[str]:
    found = Counter[str]()
    for key, amount in amounts.items():
        found[key.item] += amount
    return found
