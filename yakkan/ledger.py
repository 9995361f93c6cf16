"""One ledger, with the main commands as methods. Results are what the command's `--json` prints."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from datetime import date
from decimal import Decimal
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Self

from adapters import views
from adapters.choices import Standing
from adapters.files.bank.fixed_width import result_bytes
from adapters.files.keys import SigningKey
from adapters.files.output import keep_filled_in
from adapters.files.reading import read_file
from adapters.files.settings import read_settings
from adapters.files.sheet_output import save_sheet
from adapters.store.store import Store
from adapters.usecases.approvals import workflow
from adapters.usecases.auditing import audit_log, copies, disputes, dossier_check, restoring, signed_heads, verification
from adapters.usecases.billing import (
    cash,
    closing,
    merging,
    month_close,
    monthly_run,
    printing,
    register,
    reissuing,
    renewals,
    watching,
)
from adapters.usecases.billing.rehearsal import rehearsal
from adapters.usecases.collecting import bank_statements, clearing, reminding, writing_letters
from adapters.usecases.contracts import accounts, finding, statements, worklist
from adapters.usecases.contracts.editions import stored_editions, usable_reference
from adapters.usecases.contracts.reading_sheet import reading_sheet
from adapters.usecases.correspondence import mailing, notices, revising
from adapters.usecases.erasing import erase, retention
from adapters.usecases.moving_in import parallel_run
from adapters.usecases.moving_in.totals import totals
from adapters.usecases.office import Office
from adapters.usecases.recording import changing, importing, imports, noting, offers, settings, undoing
from adapters.usecases.recording.meters import curtailing, estimating
from adapters.usecases.recording.slips import import_slips
from adapters.usecases.recording.sources.meanings import remembered
from adapters.usecases.whatif import advice, all_contracts, drafts, one_contract
from adapters.views import Json
from adapters.views.reference import edition_in_force
from domain.contract.handover import Leaving
from domain.months import Month, last_day, parse_month
from domain.problems import Refused
from domain.records.base import Day, Frozen, MonthText
from domain.records.parsing import parse_model, parse_record
from domain.text import Language
from projections.whatif.emergency import Order
from projections.whatif.scenario import parse_scenario

File = str | PathLike[str]


class Ledger:
    """Whatever is refused raises `yakkan.Refused`, whose `problems` name the place, field and clause."""

    def __init__(
        self,
        location: File,
        *,
        user: str = "python",
        create: bool = False,
        read_only: bool = False,
        language: Language = "en",
        jobs: int = 1,
        scheduler: str | None = None,
    ) -> None:
        store = Store(fspath(location), "read" if read_only else "create" if create else "write")
        self._office, self._language = Office(store, user, jobs=jobs, scheduler=scheduler), language

    def on(self, today: date | str) -> Self:
        """Returns the same ledger, with another day taken for today."""
        other = copy(self)
        other._office = replace(self._office, pretend_today=_day(today))
        return other

    def import_files(
        self,
        *files: File,
        record_type: str | None = None,
        sheet: str | None = None,
        encoding: str | None = None,
        columns: Mapping[str, str | None] | None = None,
        dry_run: bool = False,
    ) -> Json:
        """Records files, whole or not at all.

        `columns` gives headings their meanings, which are remembered: a field, "ignore", or None for none.
        """
        editions, meanings = stored_editions(self._office), remembered(self._office)
        sources = [
            read_file(
                Path(file),
                record_type=record_type,
                sheet=sheet,
                encoding=encoding,
                editions=editions,
                meanings=meanings,
                columns=columns,
            )
            for file in files
        ]
        return importing.import_sources(self._office, sources, dry_run=dry_run).shown(self._language)

    def record(self, *records: Mapping[str, Any], dry_run: bool = False) -> Json:
        """Records them all, or none. Each is a journal's line, as a mapping."""
        parsed = [parse_record(record) for record in records]
        return importing.record(self._office, parsed, dry_run=dry_run).shown(self._language)

    def handover(
        self, contract: str, *, cancelled: Mapping[str, Any], applied: Mapping[str, Any], dry_run: bool = False
    ) -> Json:
        """Records a move.

        `cancelled` takes `date`, `index`, `unavoidable` and `forward_to`; `applied` the new one's fields.
        """
        leaving = parse_model(Leaving, cancelled)
        return changing.move(self._office, contract, leaving, applied, dry_run=dry_run).shown(self._language)

    def prices(self) -> list[Json]:
        return views.price_series(statements.current_reference(self._office))

    def add_published_prices(self, *, dry_run: bool = False) -> Json:
        """Records the published prices that the ledger lacks.

        Where its own differ, they stay, and `warnings` names both.
        """
        return offers.prices_on_offer(self._office).carry_out(self._office, dry_run=dry_run).shown(self._language)

    def update_tariffs(self, *, dry_run: bool = False) -> Json:
        """Records this release's built-in editions that are later than the ledger's."""
        return offers.editions_on_offer(self._office).carry_out(self._office, dry_run=dry_run).shown(self._language)

    def imports(self) -> list[Json]:
        return imports.listed(self._office)

    def undo(self, batch: int, *, note: str, dry_run: bool = False) -> Json:
        return undoing.undo(self._office, batch, note, dry_run=dry_run).shown(self._language)

    def bank_import(
        self, *files: File, columns: Sequence[str] = (), encoding: str | None = None, dry_run: bool = False
    ) -> Json:
        read = [(fspath(file), result_bytes(Path(file))) for file in files]
        report = bank_statements.import_statements(
            self._office, read, columns=columns, encoding=encoding, dry_run=dry_run
        )
        return report.shown(self._language)

    def bank_unmatched(self) -> list[Json]:
        return [one.shown() for one in clearing.unmatched(self._office)]

    def bank_match(self, credit: str, *invoices: str, learn: bool = False) -> Json:
        return clearing.match(self._office, credit, invoices, learn=learn).shown(self._language)

    def bank_aside(self, credit: str, *, recorded: bool = False, note: str | None = None) -> Json:
        outcome = clearing.set_aside(self._office, credit, "recorded" if recorded else "other", note=note)
        return outcome.shown(self._language)

    def bank_unmatch(self, credit: str, *, note: str) -> Json:
        return clearing.unmatch(self._office, credit, note).shown(self._language)

    def bank_payout(self, credit: str, *, method: str, fee: int, supplier: str | None = None) -> Json:
        return clearing.as_payout(self._office, credit, method=method, fee=fee, supplier=supplier).shown(self._language)

    def bank_accept_gaps(self, *, note: str) -> Json:
        return bank_statements.accept_gaps(self._office, note).shown(self._language)

    def slips_import(self, *files: File, encoding: str | None = None, dry_run: bool = False) -> Json:
        read = [(fspath(file), result_bytes(Path(file))) for file in files]
        return import_slips(self._office, read, encoding=encoding, dry_run=dry_run).shown(self._language)

    def cash(self, day: date | str | None = None) -> Json:
        return cash.of_day(self._office, None if day is None else _day(day))

    def settings(self) -> Json:
        return settings.shown(self._office)

    def record_settings(self, file: File, *, dry_run: bool = False) -> Json:
        return settings.record_file(self._office, read_settings(Path(file)), dry_run=dry_run).shown(self._language)

    def close_month(self, month: str, *, override: str | None = None, dry_run: bool = False) -> Json:
        return month_close.close(self._office, _month(month), override=override, dry_run=dry_run).shown(self._language)

    def approvals(self, *, everything: bool = False) -> list[Json]:
        """Returns the requests that wait, oldest first. A program cannot decide them, since it may give any name."""
        return workflow.every(self._office.store, None if everything else "pending")

    def curtail(
        self,
        *contracts: str,
        day: date | str,
        hours: int | Decimal | str,
        percent: int | Decimal | str,
        supplier: str | None = None,
        dry_run: bool = False,
    ) -> Json:
        """Records one order, for those contracts or for all that accept it.

        Gives `contracts`, `totals` and `warnings`.
        """
        asked = {"date": day, "hours": hours, "percent": percent, "contracts": contracts, "supplier": supplier}
        return curtailing.curtail(self._office, parse_model(Order, asked), dry_run=dry_run).shown(self._language)

    def statement(self, contract: str, *, known_at: str | int | None = None) -> Json:
        return next(statements.statements(self._office, [contract], known_at=known_at, language=self._language))

    def statements(self, *, known_at: str | int | None = None) -> Iterator[Json]:
        return statements.statements(self._office, known_at=known_at, language=self._language)

    def explain(
        self, contract: str, day: date | str, *, kind: str | None = None, known_at: str | int | None = None
    ) -> Json:
        return statements.explain(
            self._office, contract, _day(day), kind=kind, known_at=known_at, language=self._language
        )

    def quote(self, tariff: str, *, month: str, usage: int, **fields: Any) -> Json:
        return statements.quote(
            self._office, tariff, month=_month(month), usage=usage, fields=fields, language=self._language
        )

    def tariff_tables(
        self,
        tariff: str,
        *,
        on: date | str | None = None,
        month: str | None = None,
        usage: Sequence[int] = (),
        **fields: Any,
    ) -> Json:
        """Returns the `price_table` and `bill_table` of the edition in force `on` a day, or else in `month`, or the
        latest.
        """
        reference, cycle = usable_reference(self._office), _month(month) if month else None
        day = _day(on) if on else date.max if cycle is None else last_day(cycle)
        edition = edition_in_force(reference, tariff, day)
        return drafts.tables(edition, reference, month=cycle, usages=usage, fields=fields, language=self._language)

    def check_tariffs(
        self, *paths: str | PathLike[str], month: str | None = None, usage: Sequence[int] = (), **fields: Any
    ) -> Json:
        reference, cycle = usable_reference(self._office), _month(month) if month else None
        return drafts.check_drafts(
            map(Path, paths), reference, month=cycle, usages=usage, fields=fields, language=self._language
        )

    def history(self, contract: str) -> list[Json]:
        return [views.event(event) for event in statements.history(self._office, contract)]

    def events(self, **filters: Any) -> Iterator[Json]:
        """Gives the audit log, oldest first. `filters` are `user`, `type`, `contract`, `since` and `until`."""
        return map(views.event, audit_log.events(self._office, parse_model(audit_log.Filter, filters)))

    def contracts(self, search: str = "", *, standing: Standing | None = None) -> list[Json]:
        return finding.search(self._office, search, standing=standing)[0]

    def accounts(self, search: str = "") -> list[Json]:
        return accounts.search(self._office, search, limit=None)[0]

    def account(self, account: str) -> Json:
        return accounts.view(self._office, account)

    def note(self, account: str, note: str, **said: Any) -> Json:
        """Records a call note. `said` takes `date` and, for a promise to pay, `until` and `contract`."""
        records = noting.noted(self._office, account, {"note": note, **said})
        return importing.record(self._office, records).shown(self._language)

    def retract_note(self, account: str, position: int) -> Json:
        return importing.record(self._office, noting.retraction(self._office, account, position)).shown(self._language)

    def todo(self) -> Iterator[Json]:
        return (views.task(task, self._language) for task in worklist.todo(self._office))

    def reading_sheet(self, out: File, *, month: str | None = None, route: str | None = None) -> int:
        """Writes the meter readers' sheet as .xlsx or .csv, and gives the number of its rows."""
        keep_filled_in(Path(out))
        sheet = reading_sheet(self._office, _month(month) if month else None, self._language, route)
        return save_sheet(sheet, Path(out)).rows

    def estimate(self, month: str, *, route: str | None = None, dry_run: bool = False) -> Json:
        """Records `estimates` for the meters that were not read. `warnings` names those that it left out."""
        return estimating.estimate(self._office, _month(month), route=route, dry_run=dry_run).shown(self._language)

    def moved_in(self) -> Json:
        return totals(self._office)

    def compare(self, file: File, *, sheet: str | None = None, encoding: str | None = None) -> Json:
        """Checks an old system's bills against ours, and gives the `differences` with the totals."""
        return parallel_run.compare(self._office, Path(file), sheet=sheet, encoding=encoding).shown(self._language)

    def run(
        self,
        through: str,
        *,
        release_held: bool = False,
        dry_run: bool = False,
        full: bool = False,
        out: File | None = None,
    ) -> Json:
        """Issues the invoices and notes that are due. A dry run writes its whole list to `out`, as .xlsx or .csv."""
        options = {"release_held": release_held, "dry_run": dry_run, "full": full}
        if out is None:
            return monthly_run.run(self._office, _month(through), **options).counts()
        sheet, report = rehearsal(self._office, _month(through), language=self._language, **options)
        save_sheet(sheet, Path(out))
        return report.counts()

    def invoices(self, *contracts: str, **filters: Any) -> Iterator[Json]:
        """Gives the documents that match.

        `filters` are `number`, `customer`, `status`, `since`, `until`, `min`, `max`, `sort` and `descending`.
        """
        wanted = parse_model(register.Query, filters).of(contracts)
        return (listed.shown() for listed in register.listed(self._office, wanted))

    def invoice_totals(self, *contracts: str, **filters: Any) -> Json:
        """Returns the `count`, `amount`, `tax` and `open` of what `invoices` gives."""
        return register.totals(self._office, parse_model(register.Query, filters).of(contracts))

    def reissue(self, *numbers: str, note: str, dry_run: bool = False) -> list[Json]:
        return [
            document.shown() for document in reissuing.reissue(self._office, numbers, note, dry_run=dry_run).documents
        ]

    def pdf(
        self,
        number: str | Sequence[str] = (),
        *,
        merge: bool = False,
        contracts: Sequence[str] = (),
        since: date | str | None = None,
        until: date | str | None = None,
        compact: bool = False,
        notices: bool = False,
    ) -> bytes:
        """Returns one document or, with `merge`, those that `yakkan pdf` would choose, as one PDF.

        Needs the `pdf` extra.
        """
        if merge:
            numbers, ids = ([one] if isinstance(one, str) else one for one in (number, contracts))
            first, last = (None if day is None else _day(day) for day in (since, until))
            return merging.merged(self._office, printing.Wanted(numbers, ids, first, last, notices, compact))
        if not isinstance(number, str) or contracts or since or until:
            raise Refused.because(
                "give one number, or merge=True", "書類番号を 1 つ指定するか、merge=True にしてください"
            )
        return printing.pdf(self._office, number, compact=compact).content

    def notices(self, *, revision: str | None = None, dry_run: bool = False) -> Json:
        """Makes the statutory papers that are due or, for a tariff, the notices of its latest revision."""
        return notices.make(self._office, revision, dry_run=dry_run).shown(self._language)

    def revision(self, tariff: str) -> Json:
        """Gives each customer's usual bill before and after the tariff's latest edition."""
        return revising.effect(self._office, revising.latest(statements.current_reference(self._office), tariff))

    def send(self, *, dry_run: bool = False) -> Json:
        """Mails what waits, through the server that the environment names."""
        return mailing.send(self._office, dry_run=dry_run).shown(self._language)

    def remind(self, out: File | None = None, *, dry_run: bool = False) -> list[Json]:
        """Records the letters that are due, and writes them to the folder `out`. `pdf` prints one by its number."""
        return writing_letters.remind(self._office, None if out is None else Path(out), dry_run=dry_run).letters

    def stops(self) -> list[Json]:
        return reminding.outlook(self._office).stops

    def renewals(self, through: str, *, sheet: File | None = None, out: File | None = None) -> list[Json]:
        file, folder = (None if path is None else Path(path) for path in (sheet, out))
        return renewals.season(self._office, _month(through), sheet=file, out=folder, language=self._language).rows

    def watch(self, *contracts: str) -> list[Json]:
        return watching.of_some_or_all(self._office, contracts, self._language)

    def watch_letter(self, contract: str) -> bytes:
        """Needs the `pdf` extra."""
        return watching.letter(self._office, contract).content

    def closing_statement(self, contract: str) -> bytes:
        """Needs the `pdf` extra."""
        return closing.closing_statement(self._office, contract).content

    def whatif(self, contract: str, scenario: Mapping[str, Any], *, explain: bool = False) -> Json:
        """Prices a change. `scenario` has the keys of a scenario file."""
        parsed = parse_scenario(scenario, contract)
        return one_contract.whatif(self._office, contract, parsed, explain=explain, language=self._language)

    def whatif_all(self, scenario: Mapping[str, Any]) -> Json:
        return all_contracts.portfolio(self._office, parse_scenario(scenario), self._language)

    def advise(self, contract: str, **outlook: Any) -> Json:
        """Returns advice on one contract. `outlook` takes a scenario's `basis`, `usage_factor` and `fuel`."""
        return advice.advise(self._office, contract, parse_scenario(outlook).outlook, language=self._language)

    def dispute(self, contract: str, day: date | str, *, kind: str | None = None) -> Json:
        return disputes.dispute(self._office, contract, _day(day), kind=kind, language=self._language)

    def dossier(self, contract: str, day: date | str, *, kind: str | None = None, key: File | None = None) -> bytes:
        """Makes a dossier. `key` is the file of the private key that signs it."""
        return disputes.dossier(self._office, contract, _day(day), kind=kind, language=self._language, key=_key(key))

    def head(self, *, key: File | None = None) -> Json:
        return signed_heads.head(self._office, _key(key))

    def verify(self, *, head: str | None = None) -> Json:
        return verification.verify(self._office, kept_hash=head).shown(self._language)

    def erasable(self) -> list[Json]:
        return retention.due(self._office)

    def erase(self, contract: str, *, note: str, dry_run: bool = False) -> Json:
        """Removes a former customer's personal data for good, and counts what went."""
        return erase.erase(self._office, contract, note, dry_run=dry_run)

    def export(self, out: File) -> int:
        return copies.export(self._office, Path(out))

    def backup(self, out: File) -> None:
        copies.backup(self._office, Path(out))

    def restore(self, *last: str, note: str) -> Json:
        """Makes a backup the ledger. `last` has each supplier's last number that went out."""
        return restoring.restore(self._office, last, note).shown()

    def close(self) -> None:
        self._office.store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def create_key(out: File) -> str:
    """Writes a new private key that only its owner can read, and gives its public key."""
    return SigningKey.create(Path(out)).public


def verify_dossier(
    file: File, *, signed_by: str | None = None, ledger: Ledger | None = None, language: Language = "en"
) -> Json:
    """Checks a dossier, which needs no ledger. With one, the dossier is also checked against that."""
    office = ledger._office if ledger else None
    return dossier_check.verify_dossier(Path(file), signed_by=signed_by, office=office).shown(language)


def verify_head(file: File, *, signed_by: str, ledger: Ledger | None = None, language: Language = "en") -> Json:
    """Checks a signed head.

    `file` holds a signed head as JSON. With a ledger, that is verified too, and must hold the head's hash.
    """
    office = ledger._office if ledger else None
    return signed_heads.verify_head(Path(file), signed_by=signed_by, office=office).shown(language)


def _key(file: File | None) -> SigningKey | None:
    return None if file is None else SigningKey.read(Path(file))


def _day(day: date | str) -> date:
    return parse_model(_Day, {"date": day}).date


def _month(month: str) -> Month:
    return parse_month(parse_model(_Month, {"month": month}).month)


class _Day(Frozen):
    date: Day


class _Month(Frozen):
    month: MonthText
