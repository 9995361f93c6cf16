"""Erases a former customer: what would go, and the one transaction in which it goes."""

from collections import Counter
from collections.abc import Callable

from sqlalchemy import Connection

from adapters.store import erasures, office_tables, schema
from adapters.store.collecting import transfers
from adapters.store.contracts import shortcuts
from adapters.store.contracts.read_tables import store_accounts, store_listings
from adapters.store.log import Log
from adapters.store.writer import Writer
from adapters.usecases.erasing import retention, server_tables
from adapters.usecases.erasing.traces import Traces, traces
from adapters.usecases.office import Office
from adapters.usecases.recording.weighing import limit, requesting
from adapters.usecases.writing.committing import bring_up_to_date
from adapters.views import Json
from domain.problems import Problem, Refused
from domain.records.auditing.erasure import Erased
from domain.records.parsing import parse_model
from domain.text import Text
from projections.accounting.bookkeeping import Entry, entries
from projections.statement import Statement, replay

_FOR_GOOD = Text("an erasure cannot be undone", "消去は取り消せません")


def preview(office: Office, contract: str) -> Json:
    """Raises `Refused` wherever `erase` would."""
    with office.store.reading() as log:
        found = _checked(office, log, contract)
        return found.shown() | {"needs_approval": _needs_approval(office, log, found)}


def erase(
    office: Office,
    contract: str,
    note: str,
    *,
    dry_run: bool = False,
    last_word: Callable[[Connection], None] | None = None,
) -> Json:
    """Raises `AwaitsApproval` if it must wait. Where nothing is left to erase, it only clears the free pages again."""
    record = parse_model(Erased, {"contract": contract, "date": office.today, "note": note})
    if dry_run:
        return preview(office, contract)
    bring_up_to_date(office)
    office_tables.prepare(office.store)
    with office.writing() as writer:
        found = _checked(office, writer, contract)
        record = record.model_copy(update={"note": found.eraser.unmentioned(record.note)})
        if not (waits := _needs_approval(office, writer, found)):
            _carry_out(office, writer, found, record)
            if last_word:
                last_word(writer.connection)
    if waits:
        raise requesting.ask_for(office, record, _FOR_GOOD)
    erasures.purge(office.store)
    return found.shown() | {"needs_approval": False}


def _checked(office: Office, log: Log, name: str) -> Traces:
    contract, reference = log.contract(name), log.reference()
    if reasons := list(retention.objections(log, contract, reference, office.today)):
        raise Refused(*(Problem(reason, contract=name) for reason in reasons))
    found = traces(log, contract, retention.kept_since(reference, office.today))
    _refuse_if_altered(log, found)
    for credit in (transfer.received.transfer for transfer in transfers.of(log, found.credits) if not transfer.cleared):
        en, ja = f"credit {credit}, under its name, waits to be matched", f"同じ名義の入金 {credit} が未消込です"
        raise Refused(Problem(Text(en, ja), contract=name))
    for number in server_tables.waiting_requests(log, found):
        en, ja = f"request {number} concerns it, and still waits", f"この契約についての申請 {number} が承認待ちです"
        raise Refused(Problem(Text(en, ja), contract=name))
    return found


def _refuse_if_altered(log: Log, found: Traces) -> None:
    """Refuses if one of the events was tampered with.

    An erasure would vouch for whatever was done to an event before it.
    """
    if altered := erasures.altered(log, [row for row, _ in found.changed]):
        en = f"the event at position {altered[0]} was altered; run `yakkan verify`"
        raise Refused.because(en, f"位置 {altered[0]} の記録が改変されています。台帳を検証してください")


def _needs_approval(office: Office, log: Log, found: Traces) -> bool:
    has_approver = limit.of(log.reference(), limit.default(log, limit.asker(office))) is not None
    return bool(found.changed) and has_approver and not office.approved_by


def _carry_out(office: Office, writer: Writer, found: Traces, record: Erased) -> None:
    if not found.changed:
        return
    name, reference = found.contract.id, writer.reference()
    before = _money(replay(found.contract, reference))
    server_tables.erase_from(writer, found, retention.kept_since(reference, office.today))
    erasures.rewrite(writer, {row.id: state for row, state in found.changed})
    vouches = sorted(
        (row.id, erasures.digest(row.topic, state, erasures.hash_before(writer, row.id)))
        for row, state in found.changed
    )
    writer.append([(erasures.STREAM, record.model_copy(update={"vouches": tuple(vouches)}))], {})
    [contract] = writer.contracts([name])
    if _money(statement := replay(contract, reference)) != before:
        raise Refused.because("erasing it would change its books", "消去すると帳簿の金額が変わるため、中止しました")
    writer.connection.execute(schema.openings.delete().where(schema.openings.c.contract == name))
    rows = shortcuts.rows_of(contract, statement)
    shortcuts.store(writer.connection, [rows], writer.position)
    store_listings(writer.connection, [rows.listing] if rows.listing else [])
    store_accounts(writer, found.accounts)


def _money(statement: Statement) -> tuple[int, Counter[Entry]]:
    return statement.account.balance, Counter(entry._replace(memo="") for entry in entries(statement))
