"""Makes the statutory papers. Each is recorded once, and then printed or mailed like an invoice."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import partial

from adapters import views
from adapters.store import codec, mail
from adapters.usecases.correspondence.revising import latest
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition
from adapters.usecases.writing.committing import bring_up_to_date, commit, commit_in_turn
from adapters.usecases.writing.proposal import Change, propose
from adapters.views.notices import NEEDED, particulars
from domain.contract.timeline import Timeline
from domain.problems import Problem, Refused
from domain.records.labels import FIELD_LABELS
from domain.records.notices import NoticeGiven, NoticeIssued, RevisionAnnounced
from domain.records.reference_data import Issuer
from domain.reference import Reference
from domain.tariffs.edition import Edition
from domain.text import Language, Text
from projections.invoicing.addressing import Payers, addressee, goes_by_mail
from projections.notices import Due, Revision, due_notices, is_given, of_revision, takes_short_forms
from projections.statement import replay


@dataclass(slots=True)
class Made:
    notices: list[views.Json] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    """Why some could not be made."""

    def shown(self, language: Language) -> views.Json:
        return {"notices": self.notices, "warnings": [views.problem(warning, language) for warning in self.warnings]}


def make(office: Office, revised: str | None = None, *, dry_run: bool = False) -> Made:
    """Makes those that are due or, if a tariff is `revised`, the notices of its latest edition. It can be run again."""
    if not dry_run:
        bring_up_to_date(office)
    with office.store.reading() as log:
        reference, partitions, count = log.reference(), list(log.partitions()), log.count_contracts()
        edition, announced = latest(reference, revised) if revised else None, mail.announced(log)
    if edition:
        _issuer(reference, edition.supplier, office.today)
    made, work = Made(), partial(_notices, today=office.today, edition=edition)
    with office.progress(Text("Writing", "書面の作成"), count) as advance:
        for ids in partitions:
            proposal = propose(office, work, ids)
            for change in proposal.changes if dry_run else commit_in_turn(office, proposal):
                made.notices += (_shown(one) for _, one in change.events if isinstance(one, NoticeIssued))
                made.warnings += (problem for problem in change.found if problem not in made.warnings)
            advance(len(ids))
    if edition and not dry_run and (digest := of_revision(edition).digest) not in announced:
        record = RevisionAnnounced(tariff=edition.tariff, date=edition.date, digest=digest)
        commit(office, propose(office, lambda partition: [Change(None, [(mail.REVISIONS_STREAM, record)])]))
    return made


def _shown(notice: NoticeIssued) -> views.Json:
    fields = notice.model_dump(mode="json", include={"contract", "occasion", "since", "short", "by_mail", "typical"})
    return {"number": notice.number or None, "customer": notice.addressee.name, **fields}


def _notices(partition: Partition, *, today: date, edition: Edition | None) -> list[Change[list[Problem]]]:
    reference, payers, changes = partition.reference, partition.log.payers_of(partition.ids), []
    revision = Revision(edition, reference) if edition else None
    for contract in partition.contracts():
        if not (timeline := contract.best_timeline(reference)) or not (
            owed := [*_owed(timeline, reference, revision, today)]
        ):
            continue
        changes.append(change := Change(list[Problem]()))
        try:
            drafts = [_draft(partition, timeline, due, payers, revision, today) for due in owed]
        except Refused as refusal:
            change.found += refusal.problems
            continue
        given = contract.supposing(
            NoticeGiven(contract=contract.id, date=due.since, occasion=due.occasion, digest=due.digest) for due in owed
        )
        change.add(given, replay(given, reference))
        change.events += [(codec.notice_stream(contract.id), draft) for draft in drafts]
    return changes


def _owed(timeline: Timeline, reference: Reference, revision: Revision | None, today: date) -> Iterator[Due]:
    if not revision:
        yield from (one for one in due_notices(timeline, reference) if one.listed <= today)
    elif revision.reaches(timeline) and not is_given(timeline, due := of_revision(revision.edition)):
        yield due


def _draft(
    partition: Partition, timeline: Timeline, due: Due, payers: Payers, revision: Revision | None, today: date
) -> NoticeIssued:
    application, supplier, day = timeline.application, timeline.edition.supplier, max(today, due.since)
    return NoticeIssued(
        number="",
        occasion=due.occasion,
        contract=application.contract,
        account=timeline.account_on(day),
        date=today,
        since=due.since,
        supplier=supplier,
        issuer=_issuer(partition.reference, supplier, today),
        addressee=addressee(timeline, payers, day, today),
        tariff=application.tariff,
        plan=application.plan,
        position=partition.log.position,
        digest=due.digest,
        short=due.occasion != "contract" and takes_short_forms(timeline, today),
        particulars=particulars(timeline, due, partition.reference),
        typical=revision and revision.typical(timeline),
        by_mail=goes_by_mail(timeline, payers, day, today),
    )


def _issuer(reference: Reference, supplier: str, today: date) -> Issuer:
    issuer = reference.issuer_on(supplier, today)
    lacking = [FIELD_LABELS[name] for name in NEEDED if not (issuer and getattr(issuer, name))]
    if lacking or not issuer:
        name = reference.suppliers()[supplier]
        en, ja = "; ".join(label.en.lower() for label in lacking), "、".join(label.ja for label in lacking)
        raise Refused.because(
            f"a statutory paper needs more of the issuer of {name.en}: {en}",
            f"法定書面を作るには、{name.ja}の発行者に次の項目を登録してください: {ja}",
        )
    return issuer
