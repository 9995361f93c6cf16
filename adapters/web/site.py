"""What one server holds for all its requests."""

from dataclasses import replace
from functools import partial

from adapters.files.keys import SigningKey
from adapters.files.sheet_output import sheet_bytes
from adapters.store import office_tables
from adapters.usecases.auditing import verification
from adapters.usecases.billing import monthly_run
from adapters.usecases.billing.rehearsal import rehearsal
from adapters.usecases.office import Office, no_progress
from adapters.usecases.whatif.all_contracts import as_sheet, portfolio
from adapters.web.access.throttle import Throttle
from adapters.web.jobs.files import FileJob
from adapters.web.jobs.process import File, Product
from adapters.web.jobs.registry import Job, Jobs
from adapters.web.parameters import RunRequest
from domain.events import Channel
from domain.months import parse_month
from domain.text import Language
from projections.whatif.scenario import Scenario


class Site:
    def __init__(self, office: Office, key: SigningKey | None = None) -> None:
        office_tables.prepare(office.store)
        self.key = key
        self.store, self.throttle, self.jobs = office.store, Throttle(), Jobs()
        self.secrets: dict[tuple[str, str], tuple[str, str]] = {}
        """By who made it and its page: whose new password or token it is, and the secret. Showing it takes it out."""
        self._office = replace(office, progress=no_progress)

    def office(self, user: str, door: Channel) -> Office:
        return replace(self._office, user=user, door=door, login=None)

    def position(self) -> int:
        return verification.head(self._office).position

    def start_run(self, office: Office, asked: RunRequest, language: Language) -> Job:
        return self.jobs.start("run", office, asked.model_dump(), partial(_run, asked, language))

    def start_verification(self, office: Office, kept_hash: str | None) -> Job:
        kept_hash = verification.whole_hash(kept_hash)
        return self.jobs.start("verification", office, {"hash": kept_hash}, partial(_verify, kept_hash))

    def start_whatif(self, office: Office, scenario: Scenario, language: Language) -> Job:
        return self.jobs.start("whatif", office, {}, partial(_whatif, scenario, language))

    def start_file_job(self, office: Office, file_job: FileJob, language: Language) -> Job:
        work = partial(file_job.make, language=language)
        return self.jobs.start(file_job.job, office, file_job.model_dump(mode="json"), work)


def _run(asked: RunRequest, language: Language, office: Office) -> Product:
    through, options = parse_month(asked.through), asked.model_dump(include={"release_held", "dry_run"})
    if not asked.file:
        return Product(monthly_run.run(office, through, **options).shown)
    sheet, report = rehearsal(office, through, language=language, **options)
    return Product(report.shown, File(f"rehearsal-{asked.through}.{asked.file}", sheet_bytes(sheet, asked.file)))


def _whatif(scenario: Scenario, language: Language, office: Office) -> Product:
    shown = portfolio(office, scenario, language)
    return Product(lambda _: shown, File("whatif.xlsx", sheet_bytes(as_sheet(shown, language), "xlsx")))


def _verify(kept_hash: str | None, office: Office) -> Product:
    return Product(verification.verify(office, kept_hash=kept_hash).shown)
