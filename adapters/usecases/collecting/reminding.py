"""Chasing what is overdue: the letters that are due, recording them, and whose supply to stop or reconnect."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import partial
from hashlib import sha256
from operator import attrgetter
from typing import NamedTuple, cast

from adapters.batching import batches
from adapters.store import codec
from adapters.store.collecting import letters, papers, transfers
from adapters.store.contracts.read_tables import stored_links
from adapters.store.log import PARTITION_SIZE
from adapters.store.writer import Writer
from adapters.usecases.collecting import clearing
from adapters.usecases.contracts import worklist
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition
from adapters.usecases.writing.committing import commit_in_turn
from adapters.usecases.writing.proposal import Change, Proposal, worked_out
from adapters.views import Json
from adapters.views import reminders as views
from domain.finding import natural
from domain.problems import Problem
from domain.records.collecting.papers import PapersDecided
from domain.records.collecting.reminders import ReminderIssued
from domain.records.collecting.transfers import Gap
from domain.text import Text
from projections.collecting.arrears import Arrear, arrears
from projections.collecting.gaps import described, open_gaps
from projections.collecting.reminders import Days, Sent, letters_due, stoppable
from projections.statement import replay


class _Chased(NamedTuple):
    """One account's arrears, with the earlier letters of the whole page."""

    arrears: list[Arrear]
    sent: Sent


class _Letters(Proposal[_Chased]):
    needs_paper = True

    @property
    def letters(self) -> list[ReminderIssued]:
        return [cast(ReminderIssued, letter) for change in self.changes for _, letter in change.events]

    def conclude(self, writer: Writer) -> None:
        if self.needs_paper and (letters := self.letters):
            first = {"first": writer.start + 1, "date": letters[0].date, "contract": letters[0].debts[0].contract}
            decided = PapersDecided.model_validate({"paper": "letters", "count": len(letters), **first})
            writer.append([(codec.PAPERS_STREAM, decided)], {})


@dataclass(frozen=True, slots=True)
class Outlook:
    proposal: _Letters
    paused: list[Json]
    stops: list[Json]
    """Who may be stopped, and then who should be reconnected."""
    days: Days
    gaps: list[Gap]

    @property
    def letters(self) -> list[ReminderIssued]:
        """The letters that are due. They get their numbers when they are issued."""
        return self.proposal.letters

    @property
    def held_back(self) -> list[Problem]:
        """Says how many debts get no letter because a credit waits, and which credits to clear or to look for."""
        unseen = [Problem(described(gap)) for gap in self.gaps if self.letters]
        if not (held := [row["credit"] for row in self.paused if row["reason"] == "likely_paid"]):
            return unseen
        credits = ", ".join(sorted(set(held), key=natural))
        en = f"held back the letters for {len(held):,} debts that a waiting credit could pay; clear {credits}"
        return [
            *unseen,
            Problem(
                Text(
                    en,
                    f"未消込の入金で支払済みかもしれない {len(held):,} 件の督促を見合わせました。"
                    f"入金 {credits} を消し込んでください",
                )
            ),
        ]

    @property
    def digest(self) -> str:
        """A digest that differs if any letter does."""
        return sha256("".join(letter.journal_line() for letter in self.letters).encode()).hexdigest()


def outlook(office: Office) -> Outlook:
    """Returns the letters and stops that are due.

    Only the contracts whose summaries show something overdue are replayed.
    """
    tasks, late = (
        [todo for todo in worklist.todo(office) if todo.task.kind in ("overdue", "reconnect")],
        defaultdict(list),
    )
    with office.store.reading() as log:
        reference, gaps = log.reference(), open_gaps(transfers.about_statements(log))
        links = stored_links(log.connection, {task.contract for task in tasks if task.task.kind == "overdue"})
    for _, account, contract in (link for link in links if link[0] == "account"):
        late[account].append(contract)
    work = partial(_chase, late=late, likely_paid=clearing.likely_paid(office), today=office.today)
    with office.store.reading() as log:
        proposal = _Letters(work, worked_out(work, Partition.of(log, sorted(late))))
    owed = sorted(
        (arrear for change in proposal.changes for arrear in change.found.arrears), key=attrgetter("contract")
    )
    stops = stoppable(owed, proposal.changes[0].found.sent, reference, office.today) if owed else []
    paid_up = [views.reconnection(task) for task in tasks if task.task.kind == "reconnect"]
    return Outlook(
        proposal,
        [views.paused(arrear) for arrear in owed if arrear.pause],
        [*map(views.stop, stops), *paid_up],
        Days.of(reference),
        gaps,
    )


def issue(office: Office, due: Outlook, *, needs_paper: bool = False) -> list[ReminderIssued]:
    """Records the letters that are due.

    An account that has had a payment or another clerk's letter since is judged again.
    """
    due.proposal.needs_paper = needs_paper
    commit_in_turn(office, due.proposal)
    return due.letters


def history(office: Office, offset: int, limit: int) -> tuple[list[Json], int]:
    """Returns a page of the letters, newest first, and how many there are."""
    with office.store.reading() as log:
        found, count = letters.latest(log, offset, limit, papers.void_letters(log, office.today))
    return [views.letter(letter) for letter in found], count


def _chase(
    partition: Partition, *, late: Mapping[str, list[str]], likely_paid: Mapping[str, str], today: date
) -> list[Change[_Chased]]:
    """Works out the letters. The partition's ids are accounts, and `late` has their contracts that are overdue."""
    log, owed, had = partition.log, defaultdict(list), dict[str, set[str]]()
    for ids in batches(sorted({name for account in partition.ids for name in late[account]}), PARTITION_SIZE):
        payers = log.payers_of(ids)
        for statement in (replay(contract, partition.reference) for contract in partition.resumed(ids)):
            had[statement.contract] = {
                statement.contract,
                *(statement.timeline.accounts() if statement.timeline else ()),
            }
            for arrear in arrears(statement, payers, likely_paid, today):
                owed[arrear.account].append(arrear)
    # A debt may have moved between accounts, so the letters of all that a contract has had count.
    void = papers.void_letters(log.at(log.position), today)
    sent, changes = Sent(letters.of_accounts(log, set().union(*had.values()), void)), []
    for account in partition.ids:
        own, accounts = owed[account], set().union(*(had[name] for name in late[account]))
        read = {stream(one) for one in accounts for stream in (codec.account_stream, codec.reminder_stream)}
        read = read.union(*map(codec.streams_of, late[account]))
        change = Change(_Chased(own, sent), subject=account, rests_on=read)
        change.events += [
            (codec.reminder_stream(account), letter) for letter in letters_due(own, sent, partition.reference, today)
        ]
        changes.append(change)
    return changes
