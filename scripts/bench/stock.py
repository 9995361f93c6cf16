"""The same events in stock `eventsourcing` aggregates, which are loaded and compute nothing."""

import json
from pathlib import Path
from typing import Any
from uuid import UUID

from eventsourcing.application import Application
from eventsourcing.domain import Aggregate, event

from adapters.store.store import Store
from scripts.bench.measuring import Watch

RECORDERS = {"SQLAlchemy": "eventsourcing_sqlalchemy", "sqlite3": "eventsourcing.sqlite"}


class StockContract(Aggregate):
    def __init__(self, record: dict[str, Any]) -> None:
        self.records = [record]

    @event("Recorded")
    def add(self, record: dict[str, Any]) -> None:
        self.records.append(record)


def load(watch: Watch, ledger: Path, contracts: list[str], database: Path, recorder: str) -> int:
    settings = {"SQLALCHEMY_URL": f"sqlite:///{database}", "SQLITE_DBNAME": str(database)}
    application = Application[UUID](env={"PERSISTENCE_MODULE": RECORDERS[recorder], **settings})
    ids = []
    with Store(str(ledger)) as store, store.reading() as log:
        for contract in contracts:
            events = log.contract(contract, log.head().position).events
            first, *later = (json.loads(stored.record.journal_line()) for stored in events)
            aggregate = StockContract(first)
            for record in later:
                aggregate.add(record)
            application.save(aggregate)
            ids.append(aggregate.id)
    with watch.lap():
        for one in ids:
            application.repository.get(one)
    return len(ids)
