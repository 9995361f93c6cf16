"""Several records as one step: a change in mid-term, a move, and mending an application."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from adapters.usecases.contracts.statements import known
from adapters.usecases.office import Office
from adapters.usecases.recording.contract_numbers import free_number, is_taken
from adapters.usecases.recording.importing import record
from adapters.usecases.recording.outcome import Outcome
from domain.contract.aggregate import Contract
from domain.contract.change import (
    NOT_INHERITED,
    as_it_stands,
    can_be_amended,
    last_day_before,
    meters_left,
    mid_term_change,
)
from domain.contract.checks.contradictions import DETAILS
from domain.contract.facts import PlacedFact, apply_voids
from domain.contract.handover import Leaving, handover, left_at_the_site
from domain.contract.timeline import Timeline
from domain.problems import NotFound, Problem, Refused, problem
from domain.records.agreement import Applied
from domain.records.base import Fact, Record
from domain.records.parsing import parse_record
from domain.reference import Reference
from domain.text import Text

_AN_AMENDMENT_FITS = Text(
    "a new contract begins a new term; an amendment (`yakkan amend`) makes the same change and keeps this one",
    "新しい契約では契約期間が改まります。契約量の変更 (amend) なら、今の契約期間のまま同じ変更ができます",
)


def change(
    office: Office,
    contract: str,
    *,
    starts: date,
    successor: str,
    changes: Mapping[str, Any],
    index: int | None = None,
    unavoidable: bool = False,
    dry_run: bool = False,
) -> Outcome:
    """Records the cancellation and the successor's application, or neither."""
    found, timeline, reference = _standing(office, contract)
    cancelled, applied = mid_term_change(
        timeline,
        reference,
        starts=starts,
        successor=successor,
        changes=changes,
        index=index,
        unavoidable=unavoidable,
    )
    ended = found.supposing([cancelled]).best_timeline(reference) if timeline.beside() else None
    records = [cancelled, applied, *(meters_left(ended, applied) if ended else ())]
    outcome = record(office, records, dry_run=dry_run, versions={contract: found.version})
    if can_be_amended(timeline, changes, starts):
        outcome.warnings.append(Problem(_AN_AMENDMENT_FITS, contract=contract))
    return outcome


def move_defaults(office: Office, contract: str) -> dict[str, dict[str, Any]]:
    """Returns what a move takes if it is told nothing else, and a free number."""
    _, timeline, _ = _standing(office, contract)
    ends = timeline.ending.date if timeline.ending else None
    return {
        "cancelled": {"date": ends, "index": timeline.last_read[1] if timeline.ended else None},
        "applied": left_at_the_site(timeline, ends or office.today) | {"contract": free_number(office, contract)},
    }


def follower_defaults(office: Office, contract: str) -> dict[str, Any]:
    """Returns the start of an application for the customer whose gas flows on after the cancellation."""
    _, timeline, reference = _standing(office, contract)
    old, ending = timeline.application, timeline.ending
    if not ending:
        return {}
    known = dict(old) | as_it_stands(timeline, reference, ending.date) | dict(ending.successor or ())
    names = {"customer", "customer_kana", "address", "site", "meter_digits", *DETAILS}
    if ending.after == "same_tariff":
        names |= timeline.edition.application_fields - NOT_INHERITED
    starts = ending.date + (ending.date - last_day_before(timeline, ending.date))
    link = {"contract": free_number(office, contract), "date": starts, "replaces": contract}
    return (
        {name: known[name] for name in names} | link | {"index": timeline.last_index()[1] if timeline.ended else None}
    )


def move_records(office: Office, contract: str, leaving: Leaving, arriving: Mapping[str, Any]) -> list[Fact]:
    found, timeline, reference = _standing(office, contract)
    *_, application = records = handover(found, timeline, reference, leaving, arriving)
    if is_taken(office, name := application.contract):
        free = free_number(office, name)
        en, ja = f"{name} is taken; {free} is free", f"{name} は使用済みです。{free} が空いています"
        raise Refused(problem(application, en, ja, field="contract"))
    return records


def move(
    office: Office, contract: str, leaving: Leaving, arriving: Mapping[str, Any], *, dry_run: bool = False
) -> Outcome:
    """Records the end of the contract and the next customer's application, or neither."""
    version = known(office, contract, None)[0].version
    records = move_records(office, contract, leaving, arriving)
    return record(office, records, dry_run=dry_run, versions={contract: version})


def application_of(office: Office, contract: str) -> PlacedFact:
    """Returns the application.

    It needs no timeline, since an application that no longer fits the facts is one to mend.
    """
    standing, _ = apply_voids(known(office, contract, None)[0].placed_facts())
    if not (found := next((entry for entry in standing if isinstance(entry.record, Applied)), None)):
        raise _voided(contract)
    return found


def mend_records(office: Office, contract: str, fields: Mapping[str, Any], why: str | None) -> list[Record]:
    """Returns the void of the application, and the right one. A new opening index voids its corrections too."""
    position, wrong = application_of(office, contract)
    right = parse_record({**fields, "type": "applied", "contract": contract})
    if right == wrong.model_copy(update={"carried_over": False}):
        raise Refused.because("nothing differs from the application on record", "記録済みの申込みと同じ内容です")
    mistakes = [(position, wrong)]
    if vars(right)["index"] != vars(wrong)["index"]:
        standing, _ = apply_voids(known(office, contract, None)[0].placed_facts())
        mistakes += [
            entry for entry in standing if (entry.record.type, entry.record.date) == ("reading_corrected", wrong.date)
        ]
    void = {"type": "voided", "contract": contract, "date": wrong.date} | ({"note": why} if why else {})
    return [*(parse_record(void | {"record": mistake.type, "event": at}) for at, mistake in mistakes), right]


def _standing(office: Office, contract: str) -> tuple[Contract, Timeline, Reference]:
    found, reference, _ = known(office, contract, None)
    if not (timeline := found.timeline(reference)):
        raise _voided(contract)
    return found, timeline, reference


def _voided(contract: str) -> Refused:
    return NotFound.because(f"the application of {contract} was voided", f"{contract} の申込みは取り消されています")
