"""The closing statement (精算書) of a contract that has ended. Nothing here writes to the ledger."""

from dataclasses import replace

from adapters.files.documents.letter import render_letter
from adapters.files.documents.letters.closing_letter import closing_letter
from adapters.files.documents.press import Printed, file_stem
from adapters.usecases.contracts.statements import replayed
from adapters.usecases.office import Office
from projections.invoicing.addressing import addressee
from projections.invoicing.closing import closing_of


def closing_statement(office: Office, contract: str) -> Printed:
    now, today = replayed(office, contract, explain=True), office.today
    closing = closing_of(now.statement)
    with office.store.reading(now.position) as log:
        payers = log.payers_of([contract])
    to = addressee(closing.timeline, payers, closing.ending.date, today)
    issuer = now.reference.issuer_on(closing.timeline.edition.supplier, today)
    return replace(render_letter(closing_letter(closing, to, issuer, today)), number=f"closing-{file_stem(contract)}")
