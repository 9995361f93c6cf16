"""Who pays a contract, and under which mandate."""

from datetime import date

from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition
from adapters.views import Json
from domain.contract import mandates
from domain.contract.aggregate import Contract
from domain.contract.timeline import Timeline
from domain.records.accounts import payer_on
from projections.collecting.debits import Authority, own_authority, shared_authority
from projections.invoicing.addressing import Payers


class Mandates:
    """Finds the mandates of a page's contracts. A combined account's may be on any of its contracts."""

    def __init__(self, partition: Partition, payers: Payers) -> None:
        self._partition, self.payers = partition, payers
        self._shared: dict[tuple[str, str, date], Authority | None] = {}
        self.members: dict[str, set[str]] = {}
        """The contracts of each combined account that was asked about."""

    def of(self, contract: Contract, timeline: Timeline | None, day: date) -> Authority | None:
        payer = payer_on(self.payers.get(timeline.account_on(day), ()), day) if timeline else None
        if not (timeline and payer and payer.combined):
            return own_authority(contract, day)
        if (key := (payer.account, timeline.edition.supplier, day)) not in self._shared:
            ids = self.members[payer.account] = self._partition.log.linked("account", [payer.account])
            self._shared[key] = shared_authority(self.loaded(sorted(ids), day), self._partition.reference, *key)
        return self._shared[key]

    def loaded(self, ids: list[str], day: date) -> list[Contract]:
        """Returns the contracts from their openings, where those lie before that day."""
        partition = self._partition
        return [
            contract if not contract.opening or contract.opening.day < day else partition.contracts([contract.id])[0]
            for contract in partition.resumed(ids)
        ]


def how_it_pays(office: Office, contract: Contract, timeline: Timeline, position: int) -> Json:
    """Returns how a contract pays. `debit` is None without a mandate."""
    today, debit = office.today, None
    with office.store.reading(position) as log:
        payers = log.payers([account := timeline.account_on(today)])
        allowed = Mandates(Partition.of(log, []), payers).of(contract, timeline, today)
    if allowed:
        mandate = allowed.accounts[-1]
        debit = {
            **mandate.model_dump(include={"contract", "bank_code", "bank_name", "branch_code", "account_type"}),
            "last_digits": mandate.account_number[-3:],
            "stopped": any(mandates.lasting_failure(facts, mandate) for facts in allowed.members),
        }
    payer = payer_on(payers.get(account, ()), today)
    named = {"account_name": payer.name if payer else None, "combined": bool(payer and payer.combined)}
    return named | {"debit": debit, "method": timeline.method_on(today)}
