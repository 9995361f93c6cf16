"""Contracts that are changed together, with what policies have added to each."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from domain.contract.aggregate import Contract
from domain.records.base import Fact, Record
from domain.records.payments import Voided


class Group:
    def __init__(self, contracts: Iterable[Contract]) -> None:
        self.contracts = {contract.id: contract for contract in contracts}
        self.added: dict[str, list[Record]] = defaultdict(list)
        """What is to be stored, by contract."""
        self.dropped: set[int] = set()
        """The identities of supposed records that were withdrawn."""

    def add(self, fact: Fact) -> None:
        self.contracts[fact.contract] = self.contracts[fact.contract].supposing([fact])
        self.added[fact.contract].append(fact)

    def withdraw(self, fact: Fact, note: str) -> None:
        """Takes a policy's record back. A stored record is voided. One that was only supposed is left out."""
        contract = self.contracts[fact.contract]
        if position := next((event.position for event in contract.events if event.record is fact), None):
            self.add(Voided(contract=contract.id, date=fact.date, record=fact.type, event=position, note=note))
            return
        self.contracts[contract.id] = replace(
            contract, supposed=[record for record in contract.supposed if record is not fact]
        )
        self.added[contract.id] = [record for record in self.added[contract.id] if record is not fact]
        self.dropped.add(id(fact))
