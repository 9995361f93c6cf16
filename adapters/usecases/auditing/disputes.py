"""A disputed bill or charge: the findings, the dossier that holds them, and checking a dossier."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path

from adapters.files.documents import dossier as dossier_file
from adapters.files.source import file_errors
from adapters.store import codec
from adapters.store.log import Head, Log
from adapters.usecases.auditing.evidence import disputed, evidence
from adapters.usecases.auditing.verification import Fault, Verification
from adapters.usecases.office import Office
from adapters.version import VERSION
from adapters.views import Json
from adapters.views.findings import findings
from domain.contract.aggregate import Contract
from domain.events import Event
from domain.problems import Refused
from domain.records.documents import DocumentIssued
from domain.reference import Reference
from domain.text import Language, Text
from projections.invoicing.subject import Subject


def dispute(office: Office, contract: str, day: date, *, kind: str | None = None, language: Language = "en") -> Json:
    with office.store.reading() as log:
        subject, events = _evidence(log, contract, day, kind)
    return _findings(contract, events, subject, language)


def dossier(office: Office, contract: str, day: date, *, kind: str | None = None, language: Language = "en") -> bytes:
    """It holds this contract's events, and the editions and prices that could touch this bill or charge."""
    with office.store.reading() as log:
        subject, events = _evidence(log, contract, day, kind)
        positions = [event.position for event in events]
        rows = {row.id: row for row in log.rows_at([*positions, *(position - 1 for position in positions)])}
    stored = [
        {
            "name": rows[position].topic,
            "previous": codec.unsealed(rows[position - 1].state)[1] if position > 1 else codec.GENESIS,
            "state": rows[position].state.decode(),
        }
        for position in positions
    ]
    found = _findings(contract, events, subject, language)
    data = {
        "format": dossier_file.BILL_FORMAT if subject.is_bill else dossier_file.FORMAT,
        "software": VERSION,
        "language": language,
        "findings": found,
        "events": stored,
    }
    return dossier_file.write(data)


def verify_dossier(path: Path) -> Verification:
    """Its `head` is its last event, whose hash `verify --head` finds in the ledger that it came from."""
    with file_errors(path), path.open("rb") as file:
        content = file.read(dossier_file.LARGEST + 1)
    result = Verification(Head(0, codec.GENESIS, ""))
    warnings: list[Text] = []
    try:
        data = dossier_file.read(content)
        events = codec.decode([stored["state"].encode() for stored in data["events"]])
        result.head = Head(events[-1].position, events[-1].hash, events[-1].recorded_at)
        result.events, result.documents = len(events), len(data["findings"]["documents"])
        faults = list(_faults(data, events))
        differing = _differing_figures(data, events)
        # What it says was issued is no matter of rules, so no other release excuses a difference there.
        mended = data["software"] != VERSION and not differing.keys() & {"customer", "documents", "issued"}
        (warnings if mended else faults).extend(differing.values())
    except Refused as refusal:
        faults = [problem.message for problem in refusal.problems]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):  # Resealed around other data.
        faults = [Text("its data is damaged", "データが壊れています")]
    result.faults, result.warnings = (
        [Fault(Text(f"{path}: {one.en}", f"{path}: {one.ja}")) for one in found] for found in (faults, warnings)
    )
    return result


def _evidence(log: Log, contract_id: str, day: date, kind: str | None) -> tuple[Subject, list[Event]]:
    position = log.head().position
    contract, reference = log.contract(contract_id, position), log.reference(position)
    subject = disputed(contract, reference, day, kind)
    return subject, evidence(contract, reference, subject)


def _findings(contract_id: str, events: list[Event], subject: Subject, language: Language) -> Json:
    facts = [event for event in events if event.stream == codec.contract_stream(contract_id)]
    issued = [event for event in events if isinstance(event.record, DocumentIssued)]
    reference = Reference([event for event in events if event.stream == codec.REFERENCE_STREAM])
    whole = Contract(contract_id, facts, issued=issued)
    # A bill's evidence has only some of the documents, which would make a false account.
    contract = Contract(contract_id, facts) if subject.is_bill else whole
    return findings(contract, reference, whole.documents(), subject, language)


def _subject(stated: Json) -> Subject:
    return Subject(stated.get("kind", "bill"), date.fromisoformat(stated["date"]))


def _faults(data: Json, events: list[Event]) -> Iterator[Text]:
    stated, versions = data["findings"], dict[str, int]()
    every_document = not _subject(stated).is_bill
    for stored, event in zip(data["events"], events, strict=True):
        content, claimed = codec.unsealed(stored["state"].encode())
        if codec.link(stored["previous"], stored["name"], content) != claimed:
            yield Text(
                f"event {event.position} does not match its hash",
                f"位置 {event.position} の記録がハッシュと一致しません",
            )
        if event.stream == codec.contract_stream(stated["contract"]) or (
            every_document and isinstance(event.record, DocumentIssued)
        ):
            if event.version != versions.get(event.stream, 0) + 1:
                yield Text(
                    f"an event before {event.position} is missing", f"位置 {event.position} より前の記録が欠けています"
                )
            versions[event.stream] = event.version


def _differing_figures(data: Json, events: list[Event]) -> dict[str, Text]:
    stated, found = data["findings"], {}
    recomputed = _figures(_findings(stated["contract"], events, _subject(stated), data["language"]))
    for name, figure in _figures(stated).items():
        if figure != (now := recomputed[name]):
            both = Text("", "")
            if isinstance(figure, int) and isinstance(now, int):
                both = Text(
                    f" ({figure:,} under yakkan {data['software']}, {now:,} now)",
                    f"（yakkan {data['software']} では {figure:,}、現在は {now:,}）",
                )
            found[name] = Text(
                f"its events give other figures for: {name}{both.en}",
                f"記録からの再計算と一致しません: {name}{both.ja}",
            )
    return found


def _figures(found: Json) -> Json:
    """Findings without their wording, which a later version may improve."""
    steps = [
        [step[key] for key in ("name", "clause", "then", "now", "formula_then", "formula_now")]
        for step in found["steps"]
    ]
    return {
        **{key: found[key] for key in ("customer", "documents", "issued", "now", "difference", "parts")},
        "charges": [[one[key] for key in ("item", "status", "amount", "computed")] for one in found.get("charges", ())],
        "steps": steps,
    }
