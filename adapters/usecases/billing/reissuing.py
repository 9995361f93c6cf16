"""Replacing documents whose issuer or addressee was missing or wrong."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from adapters import views
from adapters.usecases.billing.numbering import Series
from adapters.usecases.billing.register import Listed
from adapters.usecases.contracts.statements import replayed
from adapters.usecases.office import Office
from adapters.version import VERSION
from domain.problems import Place, Problem
from domain.records.base import Frozen, Line
from domain.records.documents import DocumentIssued
from domain.records.parsing import parse_model
from domain.text import Language, Text
from projections.invoicing.addressing import misstated
from projections.invoicing.drafts import Drafter
from projections.invoicing.reissue import reissued
from projections.receivables.standing import Standing, standings
from projections.statement import replay

_NO_CHANGE = Text("is reissued with the same issuer and addressee", "発行者も宛名も変わらないまま再発行しました")


class _Reason(Frozen):
    note: Line


@dataclass(slots=True)
class Reissue:
    documents: list[Listed] = field(default_factory=list)
    """For each number, the note that cancels it and then its replacement."""
    warnings: list[Problem] = field(default_factory=list)

    def shown(self, language: Language) -> views.Json:
        warnings = [views.problem(warning, language) for warning in self.warnings]
        return {"documents": [one.shown() for one in self.documents], "warnings": warnings}


def outdated(office: Office, contract: str) -> list[str]:
    """The numbers of its documents that a correction has made wrong."""
    now = replayed(office, contract)
    return [one.number for one, _ in misstated(now.statement.timeline, now.contract.documents(), now.reference)]


def reissue(office: Office, numbers: Sequence[str], note: str, *, dry_run: bool = False) -> Reissue:
    """All of them or none. The replacement prints the `note`."""
    note, result, issued = parse_model(_Reason, {"note": note}).note, Reissue(), list[DocumentIssued]()
    with office.writing(keep=not dry_run) as writer:
        reference, series = writer.reference(writer.position), Series(writer)
        # An invoice comes before its notes, so that they can name its new number.
        for old in sorted(
            map(writer.document, dict.fromkeys(n.strip().upper() for n in numbers)), key=lambda one: one.serial
        ):
            contract = writer.contract(old.contract, writer.position)
            drafter = Drafter(reference, office.today, VERSION, writer.payers_of([contract.id], writer.position))
            pair = reissued(old, contract.documents(), replay(contract, reference).timeline, drafter, note)
            if (pair[1].issuer, pair[1].addressee) == (old.issuer, old.addressee):
                result.warnings.append(Problem(_NO_CHANGE, contract=old.contract, place=Place(old.number)))
            issued += series.issue(pair, version=contract.documents_version)
            writer.flush()
        series.close()
        standing: dict[str, Standing] = {}
        for contract in writer.contracts(sorted({one.contract for one in issued}), writer.position):
            standing |= standings(replay(contract, reference).account, office.today)
    result.documents = [Listed(one, standing[one.number]) for one in issued]
    return result
