"""What one server holds for all its requests."""

import threading
from dataclasses import replace
from functools import partial

from adapters.files.settings import OfficeSettings
from adapters.usecases import audit, billing
from adapters.usecases.office import Office, no_progress
from adapters.usecases.portfolio import portfolio
from adapters.usecases.survey import Survey, survey
from adapters.views import Json
from adapters.web import shapes, tables
from adapters.web.access.throttle import Throttle
from adapters.web.apart import Work, apart
from adapters.web.errands import Errand
from adapters.web.jobs import Job, Jobs, Product
from adapters.web.requests import RunRequest
from domain.months import parse_month
from domain.problems import Unavailable
from domain.text import Language
from projections.whatif.scenario import Scenario


class Site:
    def __init__(self, office: Office, settings: OfficeSettings) -> None:
        tables.prepare(office.store)
        self.settings = settings
        self.store, self.throttle, self.jobs = office.store, Throttle(), Jobs()
        self._office = replace(office, progress=no_progress)
        self._survey: Survey | None = None
        self._surveying, self._surveys = threading.Lock(), Jobs()

    def office(self, user: str) -> Office:
        return replace(self._office, user=user)

    def position(self) -> int:
        return audit.head(self._office).position

    def survey(self) -> tuple[Survey | None, bool]:
        """The latest survey, and whether it is up to date. If it is not, a new one is under way."""
        with self._surveying:
            failures = next((job.problems for job in self._surveys.recent("survey")), ())
            if not self._is_current() and not self._surveys.running("survey") and not self.jobs.running("run"):
                self._surveys.start("survey", self._office, {}, self._take_survey)
        current = self._is_current()
        if failures and not current:
            raise Unavailable(*failures)
        return self._survey, current

    def start_run(self, office: Office, asked: RunRequest) -> Job:
        return self._start("run", office, asked.model_dump(), partial(_run, asked))

    def start_verification(self, office: Office, kept_hash: str | None) -> Job:
        return self._start("verification", office, {"hash": kept_hash}, partial(_verify, kept_hash))

    def start_whatif(self, office: Office, scenario: Scenario) -> Job:
        return self._start("whatif", office, {}, partial(_price, scenario))

    def start_errand(self, office: Office, errand: Errand, language: Language) -> Job:
        work = partial(errand.make, settings=self.settings, language=language)
        return self._start(errand.job, office, errand.model_dump(mode="json"), work)

    def _start(self, kind: str, office: Office, parameters: Json, work: Work) -> Job:
        return self.jobs.start(kind, office, parameters, partial(apart, work))

    def _is_current(self) -> bool:
        known = self._survey
        return bool(known and (known.position, known.today) == (self.position(), self._office.today))

    def _take_survey(self, office: Office) -> Product:
        self._survey = survey(office, self._survey)
        return Product(lambda language: {})


def _run(asked: RunRequest, office: Office) -> Product:
    report = billing.run(office, parse_month(asked.through), release_held=asked.release_held, dry_run=asked.dry_run)
    return Product(partial(shapes.run_report, report))


def _verify(kept_hash: str | None, office: Office) -> Product:
    return Product(audit.verify(office, kept_hash=kept_hash).shown)


def _price(scenario: Scenario, office: Office) -> Product:
    impact = portfolio(office, scenario)
    return Product(lambda language: impact)
