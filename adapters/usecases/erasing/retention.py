"""Tells who may be forgotten."""

from collections.abc import Iterator
from datetime import date

from adapters.batching import batches
from adapters.store import codec, schema
from adapters.store.contracts.read_tables import contract_rows
from adapters.store.log import PARTITION_SIZE, Log
from adapters.usecases.office import Office
from adapters.views import Json
from domain.contract.aggregate import Contract
from domain.erasure import ERASED, RETENTION_YEARS
from domain.events import about
from domain.finding import natural
from domain.months import months_later
from domain.records.payments import Charged
from domain.reference import Reference
from domain.text import Text
from projections.statement import replay
from projections.summary import summarise

_c = schema.contracts.c


def kept_since(reference: Reference, today: date) -> date:
    """Returns the day from which an entry must still be kept."""
    years = reference.setting("retention_years")
    return months_later(today, -12 * (RETENTION_YEARS if years is None else years))


def due(office: Office) -> list[Json]:
    """Returns the former customers whom nothing keeps."""
    with office.store.reading() as log:
        reference = log.reference()
        ended = (_c.ends < kept_since(reference, office.today)) & ~_c.customer.startswith(ERASED)
        rows = {row.id: row for row in contract_rows(log.connection, ended)}
        contracts = (
            contract for ids in batches(sorted(rows, key=natural), PARTITION_SIZE) for contract in log.contracts(ids)
        )
        return [
            {
                "contract": contract.id,
                "customer": rows[contract.id].customer,
                "last_entry": str(last_entry(log, contract)),
            }
            for contract in contracts
            if not any(objections(log, contract, reference, office.today))
        ]


def own_accounts(log: Log, contract: Contract) -> tuple[list[str], list[str]]:
    """Returns the accounts that go with it, and those that another contract still needs."""
    timeline = contract.best_timeline(log.reference())
    accounts = dict.fromkeys([contract.id, *(timeline.accounts() if timeline else ())])
    needed = [account for account in accounts if not all_erased(log, log.linked("account", [account]) - {contract.id})]
    return [account for account in accounts if account not in needed], needed


def all_erased(log: Log, contracts: set[str]) -> bool:
    return not contract_rows(log.connection, _c.id.in_(contracts) & ~_c.customer.startswith(ERASED), limit=1)


def last_entry(log: Log, contract: Contract) -> date:
    kinds = (codec.account_stream, codec.covering_stream, codec.reminder_stream)
    streams = log.streams([stream(one) for one in own_accounts(log, contract)[0] for stream in kinds])
    events = [*contract.events, *contract.issued, *(event for some in streams.values() for event in some)]
    return max(date.fromisoformat(about(event.record)) for event in events)


def objections(log: Log, contract: Contract, reference: Reference, today: date) -> Iterator[Text]:
    statement = replay(contract, reference)
    summary, timeline = summarise(contract, statement), statement.timeline
    signs = {"deposit": 1, "deposit_return": -1}
    deposit = sum(signs.get(charge.kind, 0) * charge.amount for charge in contract.facts().of(Charged))
    undecided = any(charge.status not in ("due", "waived") for charge in statement.charges)
    if timeline and not timeline.ended:
        yield Text("the contract has not ended", "契約が終了していません")
    elif (owed := summary.balance or summary.open_amount) > 0:
        yield Text(f"{owed:,} yen is still owed", f"未収金が {owed:,} 円あります")
    elif held := deposit - owed:
        yield Text(f"{held:,} yen is still owed to the customer", f"お客さまへの未返金が {held:,} 円あります")
    elif summary.has_work_for_a_run or summary.debits or undecided:
        yield Text("something is still to be billed or collected", "未請求の料金か、結果待ちの振替があります")
    if (last := last_entry(log, contract)) >= kept_since(reference, today):
        en = f"its last entry, of {last}, is within the retention period"
        yield Text(en, f"最後の記録（{last}）から保存期間が経過していません")
