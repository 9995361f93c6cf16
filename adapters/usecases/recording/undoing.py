"""Undoing an import: one more write, which voids what the import recorded. The log keeps both."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from datetime import date
from typing import cast

from adapters.batching import batches
from adapters.files.editions import built_in_editions
from adapters.files.source import Item, Source
from adapters.store import codec
from adapters.store.collecting import transfers
from adapters.store.log import PARTITION_SIZE, Log
from adapters.usecases.office import Office
from adapters.usecases.recording import imports
from adapters.usecases.recording.importing import Handed, carry_out
from adapters.usecases.recording.outcome import Outcome
from domain.contract.aggregate import Contract
from domain.contract.facts import apply_voids
from domain.events import Event
from domain.months import month_text
from domain.problems import AwaitsApproval, Problem, Refused, problem
from domain.records.accounts import CallNoted, Payer
from domain.records.base import Record
from domain.records.collecting.transfers import (
    StatementRead,
    TransferCleared,
    TransferReceived,
    TransferReopened,
    TransferStep,
)
from domain.records.consequences import Consequence
from domain.records.parsing import parse_model
from domain.records.payments import SLIP_REFERENCE, PaidOut, PaymentReceived, SlipReported, Voided
from domain.records.reference_data import EditionPublished, ImportUndone, ReferenceData, Subsidy, Withdrawn
from projections.bills.reach import reaches_back_to
from projections.collecting.slips import changes


def undo(office: Office, batch: int, note: str, *, dry_run: bool = False) -> Outcome:
    with handed(office, batch, note) as reversal:
        return carry_out(office, reversal, dry_run=dry_run)


@contextmanager
def handed(office: Office, batch: int, note: str) -> Iterator[Handed]:
    """Gives the undo. If it is refused within the block, the refusal names the later records that rest on the batch."""
    undoing = _undoing(batch, note)
    with office.store.reading() as log:
        positions = range(imports.to_undo(log, batch).first, batch)
    try:
        yield Handed([_reversal(office, positions, undoing.note or "")], undoing=undoing)
    except Refused as refusal:
        names = sorted({one.contract for one in refusal.problems if one.contract})
        if isinstance(refusal, AwaitsApproval) or not (later := list(_dependants(office, batch, names))):
            raise
        raise Refused(*later) from None


def _reversal(office: Office, positions: range, note: str) -> Source:
    """Returns the records that take the batch back."""
    warnings = list[Problem]()

    def items() -> Iterator[Item]:
        with office.store.reading() as log:
            contracts, credits = dict[str, None](), dict[str, None]()
            calls = dict[Hashable, CallNoted | PaidOut | StatementRead]()
            for event in (event for some in batches(positions) for event in log.events_at(some)):
                if name := codec.contract_of(event.stream):
                    contracts[name] = None
                elif isinstance(event.record, CallNoted | PaidOut | StatementRead):
                    calls.setdefault(event.record.identity(), event.record)
                elif isinstance(event.record, TransferReceived | TransferStep):
                    credits[event.record.transfer] = None
                else:
                    yield from ((0, record) for record in _shared(log, event, note, warnings))
            yield from ((0, record) for name in credits for record in _credit(log, name, positions, note, office.today))
            yield from ((0, record.model_copy(update={"retracts": not record.retracts})) for record in calls.values())
            for ids in batches(contracts, PARTITION_SIZE):
                for contract in log.contracts(ids):
                    yield from ((0, record) for record in _facts(contract, positions, note))

    return Source("", items(), warnings=warnings)


def _undoing(batch: int, note: str) -> ImportUndone:
    if not note.strip():
        raise Refused.because("say why", "理由を記入してください", field="note")
    return parse_model(ImportUndone, {"batch": batch, "note": note.strip()})


def _facts(contract: Contract, positions: range, note: str) -> Iterator[Record]:
    """Takes a contract's records back.

    What it added is voided, and what it voided is recorded again. The policies see to their own records.
    """
    standing, voids = apply_voids(contract.placed_facts())
    words = [(position, fact) for position, fact in standing if isinstance(fact, SlipReported)]
    left = [word for position, word in words if position not in positions]
    if len(left) < len(words):  # The slips' payments follow from the words that are left, whichever file brought them.
        yield from changes(contract.facts(), [word for _, word in words], left, note)
        standing = [entry for entry in standing if not _of_a_slip(entry.record)]
        voids = {void: entry for void, entry in voids.items() if not _of_a_slip(entry.record)}
    entered = [entry for entry in standing if entry.position in positions]
    for position, fact in entered:
        if not isinstance(fact, Consequence) or not any(placed.position < positions.start for placed in standing):
            yield Voided(contract=contract.id, date=fact.date, record=fact.type, event=position, note=note)
    for void, (position, fact) in voids.items():
        if void.position in positions and position not in positions and not isinstance(fact, Consequence):
            yield fact


def _of_a_slip(fact: Record) -> bool:
    return isinstance(fact, PaymentReceived) and (fact.reference or "").startswith(SLIP_REFERENCE)


def _credit(log: Log, name: str, positions: range, note: str, today: date) -> Iterator[Record]:
    """Takes a bank credit back.

    One that came with the batch is withdrawn. One that the batch only decided goes back to how it stood.
    """
    events = log.streams([codec.transfer_stream(name)])[codec.transfer_stream(name)]
    now, earlier = transfers.transfer(events), [event for event in events if event.position < positions.start]
    if events[-1].position >= positions.stop and now.cleared:
        en = f"credit {name} has been cleared since; undo that first (`yakkan bank unmatch`)"
        raise Refused.because(en, f"入金 {name} はその後に消し込まれています。先に消込を取り消してください")
    if not earlier:
        yield TransferCleared(**now.next_step(), date=today, outcome="withdrawn", note=note)
    elif was := transfers.transfer(earlier).cleared:
        yield was.model_copy(update=now.next_step())
    else:
        yield TransferReopened(**now.next_step(), note=note)


def _shared(log: Log, event: Event, note: str, warnings: list[Problem]) -> Iterator[Record]:
    """Takes back reference data and accounts' details.

    A new account or tariff stays. It costs nobody anything, and contracts may have come to name it.
    """
    record, position = event.record, event.position
    if isinstance(record, Payer):
        events = log.account_events(record.account, Payer)
        known = [cast(Payer, one.record) for one in events]
        if position == events[0].position:
            warnings.append(problem(record, f"account {record.account} stays", f"請求先 {record.account} は残ります"))
        elif position == events[-1].position:
            earlier = sorted(known[:-1], key=lambda one: one.date)
            was = next((payer for payer in reversed(earlier) if payer.date <= record.date), earlier[0])
            yield was.model_copy(update={"date": record.date, "corrects": True, "note": note})
    elif (
        isinstance(record, EditionPublished) and record.edition.tariff not in log.at(position - 1).reference().editions
    ):
        if record.note or all(published.edition.tariff != record.edition.tariff for published in built_in_editions()):
            warnings.append(
                problem(record, f"tariff {record.edition.tariff} stays", f"約款 {record.edition.tariff} は残ります")
            )
    elif isinstance(record, ReferenceData) and record not in built_in_editions():
        month = reaches_back_to([record])
        if isinstance(record, Subsidy) and month:  # The months since the subsidy before it may become unknown.
            month = max((earlier + 1 for earlier in log.reference().subsidies if earlier < month), default=month)
        yield Withdrawn(event=position, month=None if month is None else month_text(month), note=note)


def _dependants(office: Office, batch: int, names: list[str]) -> Iterator[Problem]:
    with office.store.reading() as log:
        for contract in log.contracts(names):
            for position, fact in apply_voids(contract.placed_facts())[0]:
                if position > batch and not isinstance(fact, Consequence):
                    en = f"the record of {fact.date} (event {position}) rests on this batch; void it first"
                    ja = f"{fact.date} 付の記録（位置 {position}）がこの取込を前提にしています。先に取り消してください"
                    yield problem(fact, en, ja)
