"""Making statutory papers, mailing, and trying a revision. Each walks the portfolio, and so is a job."""

from typing import ClassVar

from adapters import views
from adapters.usecases.approvals import submissions
from adapters.usecases.approvals.batches import Typed
from adapters.usecases.correspondence import mailing, notices, revising
from adapters.usecases.office import Office
from adapters.web.jobs.process import Product
from adapters.web.parameters import Asked
from domain.records.base import Slug
from domain.records.reference_data import EditionPublished
from domain.tariffs.edition import Edition
from domain.text import Language


class Notices(Asked):
    job: ClassVar[str] = "notices"
    revision: Slug | None = None
    dry_run: bool = False

    def make(self, office: Office, language: Language) -> Product:
        return Product(notices.make(office, self.revision, dry_run=self.dry_run).shown)


class Mailing(Asked):
    job: ClassVar[str] = "mailing"
    dry_run: bool = False

    def make(self, office: Office, language: Language) -> Product:
        return Product(mailing.send(office, dry_run=self.dry_run).shown)


class RevisionTrial(Asked):
    job: ClassVar[str] = "revision"
    edition: Edition

    def make(self, office: Office, language: Language) -> Product:
        preview = submissions.preview(office, Typed([EditionPublished(edition=self.edition)]), language)
        shown: views.Json = revising.effect(office, self.edition) | {"preview": preview}
        return Product(lambda _: shown)


LetterJob = Notices | Mailing | RevisionTrial
