"""Edition files, judged as an import would judge them and then priced. Nothing is recorded."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from adapters.files.reading import read_file
from adapters.files.source import records_of
from adapters.usecases.whatif.bill_table import bill_table
from adapters.views import Json, problem
from adapters.views.price_table import price_table
from domain import reference_changes
from domain.months import Month
from domain.price_slips import price_slips
from domain.problems import Place, Problem, Refused
from domain.records.reference_data import EditionPublished, ReferenceData
from domain.reference import Reference
from domain.tariffs.edition import Edition
from domain.text import Language, Text
from projections.bills.fuel import disagreements


def check_drafts(
    paths: Iterable[Path],
    stored: Reference,
    *,
    month: Month | None = None,
    usages: Sequence[int] = (),
    fields: Mapping[str, Any],
    language: Language,
) -> Json:
    """Raises `Refused` with all that speaks against the files."""
    placed, warnings = _read(paths)
    places = {id(record): place for record, place in placed}

    def located(problems: Iterable[Problem]) -> list[Problem]:
        return [one.at(places.get(id(one.records[0])) if one.records else None) for one in problems]

    decision = reference_changes.decide(stored, [record for record, _ in placed])
    if decision.problems:
        raise Refused(*located(decision.problems))
    editions = [record.edition for record, _ in placed if isinstance(record, EditionPublished)]
    if not editions:
        raise Refused.because("none of the files holds an edition", "約款の版のファイルがありません")
    after = stored.supposing(decision.accepted)
    warnings += located([*price_slips(after, decision.accepted), *disagreements(after, decision.accepted)])
    return {
        "warnings": [problem(warning, language) for warning in warnings],
        "editions": [
            tables(
                edition,
                after,
                month=month,
                usages=usages,
                fields=_its_own(fields, edition, editions),
                language=language,
            )
            for edition in editions
        ],
    }


def tables(
    edition: Edition,
    reference: Reference,
    *,
    month: Month | None = None,
    usages: Sequence[int] = (),
    fields: Mapping[str, Any],
    language: Language,
) -> Json:
    return {
        "price_table": price_table(edition, reference, language),
        "bill_table": bill_table(edition, reference, month=month, usages=usages, fields=fields, language=language),
    }


def _read(paths: Iterable[Path]) -> tuple[list[tuple[ReferenceData, Place]], list[Problem]]:
    placed, problems, warnings = list[tuple[ReferenceData, Place]](), list[Problem](), list[Problem]()
    for path in paths:
        try:
            source = read_file(path)
            records = records_of(source)
        except Refused as refusal:
            problems += refusal.problems
            continue
        warnings += source.warnings
        placed += [(record, place) for record, place in records if isinstance(record, ReferenceData)]
        stray = Text("is neither an edition nor a price", "約款の版でも価格でもありません")
        others = [(record, place) for record, place in records if not isinstance(record, ReferenceData)]
        problems += [Problem(stray, record_type=record.type, place=place) for record, place in others[:1]]
    if problems:
        raise Refused(*problems)
    return placed, warnings


def _its_own(fields: Mapping[str, Any], edition: Edition, editions: Sequence[Edition]) -> dict[str, Any]:
    """Returns the fields that this edition uses.

    A field that is meant for another of the editions is left out. One that fits none stays, to be refused.
    """
    return {
        name: value
        for name, value in fields.items()
        if _takes(edition, name, value) or not any(_takes(other, name, value) for other in editions)
    }


def _takes(edition: Edition, name: str, value: Any) -> bool:
    if name == "plan":
        return str(value) in edition.price.plans
    if name == "discounts" and isinstance(value, list | tuple):
        return all(str(one) in edition.discounts for one in value)
    return name in edition.application_fields
