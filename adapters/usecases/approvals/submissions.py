"""Records what the server is handed: forms, the API and uploads all come here."""

from dataclasses import dataclass

from adapters import views
from adapters.usecases.approvals.batches import Batch
from adapters.usecases.auditing import verification
from adapters.usecases.office import Office
from adapters.usecases.recording.importing import Import, propose
from adapters.usecases.recording.outcome import Outcome
from adapters.views import Json
from domain.problems import AwaitsApproval
from domain.text import Language


@dataclass(frozen=True, slots=True)
class Receipt:
    """Either something was recorded, or it waits as the request numbered `approval`."""

    outcome: Outcome
    approval: int | None = None

    def shown(self, language: Language) -> Json:
        return {**self.outcome.shown(language), "approval": self.approval}


def preview(office: Office, batch: Batch, language: Language) -> Json:
    """Raises `Refused` wherever `submit` would."""
    with batch.handed(office) as handed, propose(office, handed, weigh=True) as proposal:
        return shown(office, proposal, language)


def submit(office: Office, batch: Batch) -> Receipt:
    with batch.handed(office) as handed, propose(office, handed) as proposal:
        try:
            return Receipt(proposal.commit(office))
        except AwaitsApproval as waits:
            waiting = Outcome(warnings=proposal.outcome.warnings, position=proposal.outcome.position)
            return Receipt(waiting, waits.approval)


def waiting_receipt(office: Office, over: AwaitsApproval) -> Receipt:
    return Receipt(Outcome(position=verification.head(office).position), over.approval)


def shown(office: Office, proposal: Import, language: Language) -> Json:
    """Returns a proposal as a preview and an approver's page show it."""
    outcome = proposal.outcome
    return {
        **outcome.shown(language),
        "effect": proposal.effect(office),
        "lowered": outcome.effect.lowered,
        "needs_approval": [views.record(record) for record in outcome.sample] if outcome.needs_approval else [],
        "over_the_limit": [reason(language) for reason in outcome.needs_approval],
        "by_type": dict(outcome.by_type),
        "sample": [views.record(record) for record in outcome.sample],
    }
