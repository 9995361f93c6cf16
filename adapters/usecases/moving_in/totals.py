"""Adds up what was brought along from an old system, to be checked against that system's own totals."""

from collections import Counter
from collections.abc import Iterator
from typing import cast

from sqlalchemy import select

from adapters.batching import batches
from adapters.store import codec, schema
from adapters.store.log import EVENTS, PARTITION_SIZE, Log
from adapters.usecases.office import Office
from adapters.views import Json
from domain.contract.facts import Facts, PlacedFact, apply_voids
from domain.contract.mandates import accounts_on
from domain.contract.takeover import old_credits, unpaid_by_number
from domain.months import LATEST
from domain.records.agreement import Applied
from domain.records.base import Fact
from domain.records.takeover import OldReading, TakenOver
from domain.text import Text

TOTALS = {
    "contracts": Text("Contracts", "契約"),
    "taken_over": Text("Contracts taken over", "引き継いだ契約"),
    "debts": Text("Unpaid invoices", "未収の請求"),
    "debts_amount": Text("Unpaid, yen", "未収額（円）"),
    "credits": Text("Contracts in credit", "過入金のある契約"),
    "credits_amount": Text("Credit, yen", "過入金額（円）"),
    "mandates": Text("Mandates", "振替口座"),
    "histories": Text("Contracts with past readings", "検針実績のある契約"),
    "readings": Text("Past readings", "検針実績"),
    "usage": Text("Their gas, m³", "実績の使用量（m³）"),
}
_TYPES = (
    "applied",
    "taken_over",
    "old_invoice",
    "old_credit",
    "old_reading",
    "bank_account",
    "bank_account_ended",
    "voided",
)


def totals(office: Office) -> Json:
    """Debts and credits are as they were brought, whatever has been paid since."""
    found = Counter[str]()
    with office.store.reading() as log:
        for facts in _facts(log):
            debts, credits, past = unpaid_by_number(facts), old_credits(facts), facts.of(OldReading)
            found.update(
                contracts=len(facts.of(Applied)),
                taken_over=len(facts.of(TakenOver)),
                debts=len(debts),
                debts_amount=sum(item.unpaid or 0 for items in debts.values() for item in items),
                credits=len(credits),
                credits_amount=sum(credit.credit for credit in credits),
                mandates=len(accounts_on(facts, LATEST)[:1]),
                histories=len(past[:1]),
                readings=len(past),
                usage=sum(reading.usage for reading in past),
            )
    return {name: found[name] for name in TOTALS}


def _facts(log: Log) -> Iterator[Facts]:
    """Gives each contract's records of a move, without reading the rest of its history."""
    e, topics = schema.events.c, [f"{name}.v1" for name in _TYPES]
    for ids in batches(log.connection.scalars(select(schema.contracts.c.id)).all(), PARTITION_SIZE):
        streams = {codec.contract_stream(name): list[PlacedFact]() for name in ids}
        query = EVENTS.where(e.originator_id.in_(streams), e.topic.in_(topics), e.id + 0 <= log.position)
        for event in log.events(query.order_by(e.originator_id, e.originator_version)):
            streams[event.stream].append(PlacedFact(event.position, cast(Fact, event.record)))
        yield from (Facts(record for _, record in apply_voids(entries)[0]) for entries in streams.values())
