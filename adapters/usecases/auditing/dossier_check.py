"""Checking a dossier: alone, against a public key, and against the ledger that it came from."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from pathlib import Path

from adapters import views
from adapters.files.documents.dossier import file as dossier_file
from adapters.files.documents.dossier.withholding import withhold
from adapters.files.documents.dossier.words import words_for
from adapters.files.keys import public_key
from adapters.files.source import file_errors
from adapters.store import codec
from adapters.store.log import Log
from adapters.store.recorder import Head
from adapters.store.upcasting import decode
from adapters.usecases.auditing.case import WORDED, Case, figures, substance, wording
from adapters.usecases.auditing.verification import Fault, Verification
from adapters.usecases.office import Office
from adapters.version import VERSION
from adapters.views import Json
from domain.problems import Refused
from domain.text import Language, Text
from projections.invoicing.subject import Subject

_FIRST_RELEASE = {1: (0, 1, 0), 2: (0, 2, 0)}
"""Of each format."""
_AS_ISSUED = {"date", "customer", "documents", "issued"}
"""What was issued is no matter of rules, so no earlier release excuses a difference there."""
_ONLY_FIGURES = Text(
    "it has format 1, so only its figures were checked, not the words around them",
    "形式 1 のため、検証したのは数値だけです。それ以外の文言は検証していません",
)


@dataclass(slots=True)
class DossierVerification(Verification):
    """Its `head` is its last event, whose hash `verify --head` finds in the ledger that it came from."""

    signed_by: str | None = None
    """Whose signature fits. It says who made the dossier only if that key is known from elsewhere."""
    withheld: tuple[int, ...] = ()
    """The positions of the events that cannot be checked against their hashes."""

    def shown(self, language: Language) -> Json:
        return Verification.shown(self, language) | {"signed_by": self.signed_by, "withheld": list(self.withheld)}


def verify_dossier(path: Path, *, signed_by: str | None = None, office: Office | None = None) -> DossierVerification:
    expected = None if signed_by is None else public_key(signed_by)
    with file_errors(path), path.open("rb") as file:
        content = file.read(dossier_file.LARGEST + 1)
    result = DossierVerification(Head(0, codec.GENESIS, ""))
    warnings: list[Text] = []
    try:
        data = dossier_file.read(content)
        case = _case(data)
        last, first_format = case.events[-1], data["format"] == 1
        result.head, result.signed_by = Head(last.position, last.hash, last.recorded_at), data["signed_by"]
        result.events, result.documents = len(case.events), len(data["findings"]["documents"])
        result.withheld = tuple(
            e.position for e, one in zip(case.events, data["events"], strict=True) if _cut(data, one)
        )
        faults = [*_signer_faults(data["signed_by"], expected), *_event_faults(data, case)]
        faults += _format_1_faults(data, case) if first_format else ()
        differing = _differences(data, case)
        excused = _is_of_an_earlier_release(data) and not differing.keys() & _AS_ISSUED
        (warnings if excused else faults).extend(differing.values())
        warnings += [_ONLY_FIGURES] * first_format
        if office:
            with office.store.reading() as log:
                faults += _ledger_faults(data, case, log)
    except Refused as refusal:
        faults = [problem.message for problem in refusal.problems]
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError, StopIteration):
        faults = [Text("its data is damaged", "データが壊れています")]  # Resealed around other data.
    result.faults, result.warnings = (
        [Fault(Text(f"{path}: {text.en}", f"{path}: {text.ja}")) for text in found] for found in (faults, warnings)
    )
    return result


def _case(data: Json) -> Case:
    stated, events = data["findings"], [decode(one["name"], one["state"].encode()) for one in data["events"]]
    return Case(stated["contract"], Subject(stated.get("kind", "bill"), date.fromisoformat(stated["date"])), events)


def _cut(data: Json, stored: Json) -> list[str]:
    return [] if data["format"] == 1 else list(stored.get("withheld") or ())


def _is_of_an_earlier_release(data: Json) -> bool:
    theirs, ours = (tuple(map(int, re.findall("[0-9]+", one)[:3])) for one in (data["software"], VERSION))
    return _FIRST_RELEASE[data["format"]] <= theirs < ours


def _signer_faults(signer: str | None, expected: str | None) -> Iterator[Text]:
    if expected and not signer:
        yield Text("is not signed", "署名がありません")
    elif expected and signer != expected:
        yield Text(f"is signed by another key, {signer}", f"別の鍵 {signer} で署名されています")


def _event_faults(data: Json, case: Case) -> Iterator[Text]:
    streams = (codec.contract_stream(case.contract_id), codec.document_stream(case.contract_id), codec.REFERENCE_STREAM)
    for stored, event in zip(data["events"], case.events, strict=True):
        content, claimed = codec.unsealed(stored["state"].encode())
        if not _cut(data, stored) and codec.link(stored["previous"], stored["name"], content) != claimed:
            yield Text(
                f"event {event.position} does not match its hash",
                f"位置 {event.position} の記録がハッシュと一致しません",
            )
        if event.stream not in streams:
            yield Text(f"event {event.position} is not this contract's", f"位置 {event.position} は別の契約の記録です")
    if any(earlier.position >= later.position for earlier, later in pairwise(case.events)):
        yield Text("its events are out of order", "記録の順序が正しくありません")


def _format_1_faults(data: Json, case: Case) -> Iterator[Text]:
    """Checks a dossier of format 1.

    That format holds every event of the contract, and repeats those that made a difference.
    """
    own = [event for event in case.events if event.stream == codec.contract_stream(case.contract_id)]
    if late := next((event for version, event in enumerate(own, 1) if event.version != version), None):
        yield Text(f"an event before {late.position} is missing", f"位置 {late.position} より前の記録が欠けています")
    shown = {event.position: views.event(event) for event in case.events}
    for event in (event for part in data["findings"]["parts"] for event in part["events"]):
        if not event.items() <= shown[at := event["position"]].items():
            yield Text(f"it gives event {at} in two ways", f"位置 {at} の記録の内容が食い違っています")


def _differences(data: Json, case: Case) -> dict[str, Text]:
    stated, recomputed, release = data["findings"], case.findings(data["language"]), data["software"]
    found, ours = {}, figures(recomputed)
    for name, figure in figures(stated).items():
        if repr(figure) != repr(now := ours[name]):  # 1 and true are equal, and print differently.
            both = Text("", "")
            if type(figure) is int and type(now) is int:
                both = Text(
                    f" ({figure:,} under yakkan {release}, {now:,} now)",
                    f"（yakkan {release} では {figure:,}、現在は {now:,}）",
                )
            found[name] = Text(
                f"its events give other figures for: {name}{both.en}",
                f"記録からの再計算と一致しません: {name}{both.ja}",
            )
    if data["format"] > 1:
        words = words_for(data)
        named = "names" in data or any(key in step for step in stated["steps"] for key in WORDED)
        theirs = [*(data["words"][key] for key in words), *wording(stated, with_names=named)]
        expected = [*words.values(), *wording(recomputed, with_names=named)]
        if named:
            theirs += _listed(data["names"])
            expected += _listed(case.names(data["language"]))
        if theirs != expected:
            other = (one for n, one in enumerate(theirs) if expected[n : n + 1] != [one])
            quoted = ", ".join(map(repr, dict.fromkeys(other)))
            found["words"] = Text(
                f"it has words that this release would not write: {quoted}", f"この版とは異なる文言があります: {quoted}"
            )
    return found


def _listed(names: Json) -> list[str]:
    return sorted(f"#{at} {field}: {words}" for at, fields in names.items() for field, words in fields.items())


def _ledger_faults(data: Json, case: Case, log: Log) -> Iterator[Text]:
    """Checks each event against the ledger by its position, and then whether the whole ledger gave the same figures."""
    rows = {row.id: row.state for row in log.rows_at([event.position for event in case.events])}
    differing = [
        event.position
        for stored, event in zip(data["events"], case.events, strict=True)
        if not _reads_as(rows.get(event.position), _cut(data, stored), stored["state"])
    ]
    for at in differing:
        yield Text(f"event {at} is not the ledger's", f"位置 {at} の記録が台帳と一致しません")
    position = data.get("position", case.events[-1].position)
    if position > log.position:
        yield Text(f"the ledger ends before position {position}", f"台帳が位置 {position} より前で終わっています")
    elif not differing:
        whole = Case.at(log.at(position), case.contract_id, case.subject.date, case.subject.kind)
        if substance(whole.findings()) != substance(case.findings()):
            yield Text(
                f"the ledger at position {position} gives other figures, so an event was left out",
                f"位置 {position} の台帳からは別の数値になります。記録に漏れがあります",
            )


def _reads_as(state: bytes | None, withheld: list[str], stated: str) -> bool:
    try:
        return state is not None and withhold(state, withheld) == stated.encode()
    except (LookupError, TypeError):  # The ledger's event has no such field.
        return False
