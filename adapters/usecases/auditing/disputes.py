"""A disputed bill: the findings, the dossier that holds them, and checking a dossier."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path

from adapters.files.documents import dossier as dossier_file
from adapters.files.source import file_errors
from adapters.store import codec
from adapters.store.log import Head, Log
from adapters.usecases.auditing.verification import Fault, Verification
from adapters.usecases.contracts.statements import subject_of
from adapters.usecases.office import Office
from adapters.version import VERSION
from adapters.views import Json
from adapters.views.findings import concerning, findings
from domain.contract.aggregate import Contract
from domain.events import Event
from domain.months import month_of, parse_month
from domain.problems import Refused
from domain.records.agreement import Applied
from domain.records.documents import DocumentIssued
from domain.records.reference_data import EditionPublished, FuelPrices, Subsidy
from domain.reference import Reference
from domain.text import Language, Text
from projections.statement import replay


def dispute(office: Office, contract: str, day: date, *, language: Language = "en") -> Json:
    with office.store.reading() as log:
        return _findings(contract, _evidence(log, contract, day), day, language)


def dossier(office: Office, contract: str, day: date, *, language: Language = "en") -> bytes:
    """It holds this contract's events, and the editions and prices that could touch this bill."""
    with office.store.reading() as log:
        events = _evidence(log, contract, day)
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
    found = _findings(contract, events, day, language)
    data = {
        "format": dossier_file.FORMAT,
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


def _evidence(log: Log, contract_id: str, day: date) -> list[Event]:
    position = log.head().position
    contract, reference = log.contract(contract_id, position), log.reference(position)
    issued = [
        event
        for event in contract.issued
        if isinstance(event.record, DocumentIssued) and concerning([event.record], day)
    ]
    if not issued:
        subject_of(replay(contract, reference), day, "bill")
    tariffs = {event.record.tariff for event in contract.events if isinstance(event.record, Applied)}
    prices = [event for event in reference.events if _could_touch(event, tariffs, day)]
    return sorted([*contract.events, *prices, *issued], key=lambda event: event.position)


def _could_touch(event: Event, tariffs: set[str], day: date) -> bool:
    """A bill's cycle lies within a month of its date, and its fuel window three months before that."""
    match event.record:
        case EditionPublished(edition=edition):
            return edition.tariff in tariffs
        case FuelPrices(window_end=window):
            return -5 <= parse_month(window) - month_of(day) <= -1
        case Subsidy(month=month):
            return abs(parse_month(month) - month_of(day)) <= 2
    return False


def _findings(contract_id: str, events: list[Event], day: date, language: Language) -> Json:
    contract = Contract(contract_id, [event for event in events if event.stream == codec.contract_stream(contract_id)])
    reference = Reference([event for event in events if event.stream == codec.REFERENCE_STREAM])
    documents = [event.record for event in events if isinstance(event.record, DocumentIssued)]
    return findings(contract, reference, documents, day, language)


def _faults(data: Json, events: list[Event]) -> Iterator[Text]:
    stated, version = data["findings"], 0
    for stored, event in zip(data["events"], events, strict=True):
        content, claimed = codec.unsealed(stored["state"].encode())
        if codec.link(stored["previous"], stored["name"], content) != claimed:
            yield Text(
                f"event {event.position} does not match its hash",
                f"位置 {event.position} の記録がハッシュと一致しません",
            )
        if event.stream == codec.contract_stream(stated["contract"]):
            if event.version != version + 1:
                yield Text(
                    f"an event before {event.position} is missing", f"位置 {event.position} より前の記録が欠けています"
                )
            version = event.version


def _differing_figures(data: Json, events: list[Event]) -> dict[str, Text]:
    stated, found = data["findings"], {}
    recomputed = _figures(_findings(stated["contract"], events, date.fromisoformat(stated["date"]), data["language"]))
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
        "steps": steps,
    }
