"""Recording accounts and their call notes, and noticing a contract that names one which is not on record."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from datetime import date
from typing import cast

from adapters.usecases.contracts.deliveries import unsent
from adapters.usecases.contracts.readdressing import misaddressed
from adapters.usecases.parallel.partitions import Partition
from domain.events import Decision
from domain.problems import Problem, problem
from domain.records.accounts import CallNoted, Payer
from domain.records.agreement import AccountChanged, Applied
from domain.records.base import Record


def decide_payers(partition: Partition, records: Sequence[Payer]) -> Decision:
    """Details that were replaced since are a repeat too, unless they say `corrects`."""
    decision, stored = Decision(), partition.log.payers({payer.account for payer in records})
    for record in records:
        known = stored.setdefault(record.account, [])
        same_day = [other.identity() for other in known if other.date == record.date]
        if record.delivery == "email" and not record.email:
            en, ja = "is required, to send by e-mail", "メールで送付するには必須です"
            decision.problems.append(problem(record, en, ja, field="email"))
        elif record.identity() in (same_day[-1:] if record.corrects else same_day):
            decision.skipped += 1
        else:
            known.append(record)
            decision.accepted.append(record)
    changed = {one.account: one for one in decision.accepted if isinstance(one, Payer)}
    for document, message in misaddressed(
        partition.log.at(partition.log.position), {name: stored[name] for name in changed}
    ):
        decision.warnings.append(problem(changed[document.account or document.contract], message.en, message.ja))
    left_mail = [
        name
        for name, payer in changed.items()
        if payer.delivery == "paper" and any(x.delivery == "email" for x in stored[name])
    ]
    for unmailed, name in (
        unsent(partition.log.at(partition.log.position), {name: name for name in left_mail}) if left_mail else ()
    ):
        en = f"{unmailed.number} of {unmailed.date} was not mailed; print it, and post it"
        ja = f"{unmailed.date} 発行の {unmailed.number} はメールで届いていません。印刷して郵送してください"
        decision.warnings.append(problem(changed[name], en, ja))
    return decision


def decide_calls(
    partition: Partition, records: Sequence[CallNoted], arriving: Callable[[str], bool], today: date
) -> Decision:
    """Judges call notes.

    An account may be `arriving` with the same import. An export may name one that no longer is known.
    """
    decision, retracted, log = Decision(), dict[Hashable, bool](), partition.log
    for account, first in {note.account: note for note in reversed(records)}.items():
        events = log.account_events(account, CallNoted)
        retracted |= {event.record.identity(): cast(CallNoted, event.record).retracts for event in events}
        if not (events or arriving(account) or log.linked("account", [account]) or log.payers([account])):
            en, ja = f"there is no account {account}", f"請求先 {account} はありません"
            decision.warnings.append(problem(first, en, ja, field="account"))
    for record in records:
        if record.date > today:
            decision.problems.append(problem(record, "lies in the future", "未来の日付です", field="date"))
        elif record.retracts and record.identity() not in retracted:
            en, ja = "no note of that day has these words", "この日付と内容の応対記録はありません"
            decision.problems.append(problem(record, en, ja, field="note"))
        elif retracted.get(record.identity()) == record.retracts:
            decision.skipped += 1
        else:
            retracted[record.identity()] = record.retracts
            decision.accepted.append(record)
    return decision


def unknown_accounts(
    partition: Partition, records: Sequence[Record], arriving: Callable[[str], bool]
) -> Iterator[Problem]:
    """Warns of an account that is not on record.

    A contract's id is an account too. Any other name that no `account` record has may be misspelt.
    """
    for record in records:
        if not isinstance(record, Applied | AccountChanged) or not (name := record.account) or arriving(name):
            continue
        if not partition.log.payers([name]) and not partition.contracts([name])[0].events:
            en, ja = f"no account record has the id {name}", f"請求先 {name} は登録されていません"
            yield problem(record, en, ja, field="account")
