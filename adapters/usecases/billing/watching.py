"""The watch on the running flow contracts' commitments, and its letter to a customer. Nothing here writes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from adapters.batching import batches
from adapters.files.documents.letter import render_letter
from adapters.files.documents.letters.watch_letter import watch_letter
from adapters.files.documents.press import Printed, file_stem
from adapters.store import schema
from adapters.store.contracts import openings
from adapters.store.contracts.read_tables import contract_rows
from adapters.store.log import PARTITION_SIZE
from adapters.usecases.billing import printing
from adapters.usecases.office import Office
from adapters.views import Json
from adapters.views.renewals import watch
from domain.finding import natural
from domain.problems import Problem, Refused
from domain.text import Language, Text
from projections.invoicing.addressing import addressee
from projections.whatif.watch import watched

_NOT_WATCHED = Text("is no flow contract that still runs", "契約期間のある、供給中の契約ではありません")


def running(office: Office) -> list[str]:
    """Returns the flow contracts that are supplied today, in order."""
    c, today = schema.contracts.c, office.today
    with office.store.reading() as log:
        editions = (published.edition for dated in log.reference().editions.values() for published in dated.values())
        where = c.tariff.in_({edition.tariff for edition in editions if edition.term}) & (c.starts <= today)
        rows = contract_rows(log.connection, where & (c.ends.is_(None) | (c.ends > today)))
    return sorted((row.id for row in rows), key=natural)


def listed(office: Office, contracts: Sequence[str], language: Language = "en") -> Iterator[Json]:
    for some in batches(contracts, PARTITION_SIZE):
        with office.store.reading() as log:
            reference = log.reference()
            found = [watched(contract, reference) for contract in openings.resumed(log, some, reference)]
        yield from (watch(one, office.today, language) for one in found if one)


def of_some_or_all(office: Office, contracts: Sequence[str], language: Language = "en") -> list[Json]:
    rows = list(listed(office, contracts or running(office), language))
    if others := sorted({*contracts} - {row["contract"] for row in rows}):
        raise Refused(*(Problem(_NOT_WATCHED, contract=name) for name in others))
    return rows


def letter(office: Office, contract: str) -> Printed:
    today = office.today
    with office.store.reading() as log:
        reference, payers = log.reference(), log.payers_of([contract])
        found = watched(log.contract(contract), reference)
    if not found or found.unpriced:  # A letter must not say that nothing is in sight when that is not known.
        raise Refused(replace((found and found.unpriced) or Problem(_NOT_WATCHED), contract=contract))
    issuer, to = (
        reference.issuer_on(found.timeline.edition.supplier, today),
        addressee(found.timeline, payers, today, today),
    )
    return replace(render_letter(watch_letter(found, to, issuer, today)), number=f"watch-{today}-{file_stem(contract)}")


def write_letters(office: Office, rows: Sequence[Json], folder: Path) -> printing.PrintReport:
    """Writes one to each customer who has a charge in sight."""
    return printing.save(
        (letter(office, row["contract"]) for row in rows if row["charges"] and not row["warnings"]), folder
    )
