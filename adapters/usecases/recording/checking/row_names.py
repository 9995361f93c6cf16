"""Doubts a row whose name is another customer's than its id's: the id is mistyped, or the columns have slipped."""

from collections.abc import Iterator, Mapping

from sqlalchemy import select

from adapters.store import schema
from adapters.store.log import Log
from adapters.usecases.recording.outcome import Placed
from adapters.usecases.recording.sources.staging import Staging, Where
from domain.contract.timeline import Timeline
from domain.finding import name_key
from domain.problems import Problem, doubt
from domain.records.agreement import Applied, NameChanged


class RowNames:
    """A name that is nobody's passes, since offices shorten and misspell names."""

    def __init__(self, staging: Staging) -> None:
        self._staging, self._customers = staging, dict[str, str]()

    def doubts(self, log: Log, timeline: Timeline, new: Placed, names: Mapping[Where, str]) -> Iterator[Problem]:
        holders: list[Applied | NameChanged] = [timeline.application, *timeline.facts.of(NameChanged)]
        own = [name for holder in holders for name in (holder.customer_kana, holder.customer) if name]
        for where, record in {where: record for record, where in reversed(new)}.items():
            if (name := names.get(where)) is None or name in own or _is_among(name, own):
                continue
            if not (other := self._contract_of(log, name)):
                continue
            payers = log.payers(timeline.accounts()).values()
            paying = (
                name
                for details in payers
                for detail in details
                for name in (detail.name, detail.kana, *detail.payer_names)
            )
            if not _is_among(name, [*filter(None, paying)]):
                en = f"the row names {name}, the customer of contract {other}, but this contract is {own[-1]}'s"
                yield doubt(
                    record, en, f"行のお客さま名「{name}」は契約 {other} の名義です。この契約の名義は「{own[-1]}」です"
                )

    def _contract_of(self, log: Log, name: str) -> str | None:
        if not self._customers:
            contracts = schema.contracts.c
            stored = log.connection.execute(select(contracts.id, contracts.search).order_by(contracts.id)).tuples()
            self._customers = {name_key(name): own for own, name in self._staging.applicants()}
            self._customers |= {word: own for own, words in stored for word in (words or "").split()[1:]}
        return self._customers.get(name_key(name))


def _is_among(name: str, names: list[str]) -> bool:
    """Tells whether a name is one of the contract's. A part of a name, such as a surname, counts."""
    return any(name_key(name) in name_key(whole) for whole in names)
