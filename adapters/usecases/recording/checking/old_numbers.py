"""Checks that the number of an old system's invoice means one invoice, as payments and the bank need."""

import re
from collections.abc import Iterator, Sequence
from datetime import date

from sqlalchemy import select

from adapters.batching import batches
from adapters.store import schema
from adapters.usecases.parallel.partitions import Partition
from domain.problems import Problem, problem
from domain.records.base import Record
from domain.records.billing.documents import as_numbered
from domain.records.takeover import OldInvoice, TakenOver


class OldNumbers:
    """Remembers whose each number of one import is."""

    def __init__(self) -> None:
        self._owners: dict[str, str] = {}

    def problems(self, partition: Partition, accepted: Sequence[Record]) -> Iterator[Problem]:
        stated = [
            (record, as_numbered(item.number))
            for record in accepted
            if isinstance(record, OldInvoice | TakenOver)
            for item in (record.earlier if isinstance(record, TakenOver) else [record])
            if item.number and item.unpaid
        ]
        listed, stored = schema.invoices.c, dict[str, str]()
        for some in batches({number for _, number in stated}):
            query = select(listed.number, listed.contract).where(listed.number.in_(some))
            stored.update(partition.log.connection.execute(query).tuples().all())
        for record, number in stated:
            ours = (partition.reference.prefix_on(supplier, date.max) for supplier in partition.reference.suppliers())
            if (owner := stored.get(number) or self._owners.setdefault(number, record.contract)) != record.contract:
                en = f"{number} is an invoice of contract {owner}; where one covered several, add -1, -2 and so on"
                ja = f"{number} は契約 {owner} の請求書です。複数の契約の合計請求なら -1、-2 などの枝番を付けてください"
                yield problem(record, en, ja, field="number")
            elif any(re.fullmatch(f"{re.escape(prefix)}-[0-9]{{6}}", number) for prefix in ours):
                en = f"this ledger will give out {number} too; choose another prefix for the issuer first"
                ja = f"{number} はこの台帳の請求書番号と重なります。先に発行者の接頭辞を変えてください"
                yield problem(record, en, ja, field="number")
