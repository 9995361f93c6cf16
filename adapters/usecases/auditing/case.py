"""A disputed amount with the events that give it, and what must come out the same when they are replayed."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Self

from adapters import views
from adapters.files.documents.dossier.cells import printed_fields
from adapters.store import codec
from adapters.store.log import Log
from adapters.usecases.auditing.evidence import disputed, evidence
from adapters.views import Json
from adapters.views.findings import findings, steps_at
from adapters.views.vocabulary import NAMING_FIELDS, Vocabulary
from domain.contract.aggregate import Contract
from domain.events import Event
from domain.records.agreement import NameChanged
from domain.records.billing.documents import DocumentIssued
from domain.reference import Reference
from domain.text import Language
from projections.invoicing.subject import Subject

WORDED = ("working_then", "result_then", "working_now", "result_now")


@dataclass(frozen=True)
class Case:
    contract_id: str
    subject: Subject
    events: Sequence[Event]

    @classmethod
    def at(cls, log: Log, contract_id: str, day: date, kind: str | None) -> Self:
        contract, reference = log.contract(contract_id), log.reference()
        subject = disputed(contract, reference, day, kind)
        return cls(contract_id, subject, evidence(contract, reference, subject))

    def findings(self, language: Language = "en") -> Json:
        return findings(self._contract, self._reference, self._whole.documents(), self.subject, language)

    def names(self, language: Language) -> dict[str, dict[str, str]]:
        """Returns, by position, words for the printed fields that hold an edition's ids, or a list or table of their
        own.
        """
        words, found = Vocabulary.of(self._reference, language), defaultdict[str, dict[str, str]](dict)
        for event in self.events:
            record = views.record(event.record)
            for name, value in printed_fields(record):
                if name in NAMING_FIELDS or isinstance(value, list | dict):
                    found[str(event.position)][name] = words.value(record, name, value)
        return dict(found)

    def holder_since(self) -> date:
        """Returns the day on which the disputed amount's customer took the contract over, if they did."""
        days = (change.date for change in self._whole.facts().of(NameChanged) if change.date <= self.subject.date)
        return max(days, default=date.min)

    def steps(self, position: int) -> list[Json]:
        return steps_at(self._contract, self._reference, self.subject, position, "en")

    @cached_property
    def _reference(self) -> Reference:
        return Reference([event for event in self.events if event.stream == codec.REFERENCE_STREAM])

    @cached_property
    def _whole(self) -> Contract:
        stream = codec.contract_stream(self.contract_id)
        issued = [event for event in self.events if isinstance(event.record, DocumentIssued)]
        return Contract(self.contract_id, [event for event in self.events if event.stream == stream], issued=issued)

    @property
    def _contract(self) -> Contract:
        """A bill's evidence has only some of the documents, which would make a false account."""
        return Contract(self.contract_id, self._whole.events) if self.subject.is_bill else self._whole


def figures(found: Json) -> Json:
    """Findings without their wording, which a later release may improve."""
    step_keys = ("name", "clause", "then", "now", "formula_then", "formula_now", "changed")
    charge_keys = ("kind", "clause", "status", "amount", "computed", "description")
    return {
        **{key: found[key] for key in ("date", "customer", "documents", "issued", "now", "difference")},
        "blocked": bool(found["blocked"]),
        "parts": [[part["difference"], *(event["position"] for event in part["events"])] for part in found["parts"]],
        "charges": [[one[key] for key in charge_keys] for one in found.get("charges", ())],
        "steps": [[step[key] for key in step_keys] for step in found["steps"]],
    }


def substance(found: Json) -> Json:
    """Returns the figures that withholding leaves alone. A waiver's working is its note."""
    noteless = {"formula_then": None, "formula_now": None}
    steps = [step | noteless if step["name"] == "waived" else step for step in found["steps"]]
    return figures(found | {"steps": steps})


def wording(found: Json, *, with_names: bool) -> list[str]:
    """Returns the words of the findings' steps. Release 0.2.0 wrote no words for a step's ids."""
    keys = ("label", "rounding", "assumption", *(WORDED if with_names else ()))
    return [str(words or "") for words in (found["blocked"], *(step[key] for step in found["steps"] for key in keys))]
