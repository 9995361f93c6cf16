"""Commands for the monthly run and its documents."""

from collections.abc import Iterable
from datetime import date
from typing import TYPE_CHECKING, Annotated

import typer

from adapters.cli.session import (
    AsJson,
    ContractIds,
    DryRun,
    Jobs,
    Scheduler,
    date_option,
    emit,
    language,
    month_option,
    opened,
    say,
    tr,
)

if TYPE_CHECKING:
    from adapters.usecases.billing import RunReport
    from domain.records.documents import DocumentIssued

commands = typer.Typer()
Since = Annotated[date | None, date_option(en="Issued on or after.", ja="この日以降の発行分。")]
Until = Annotated[date | None, date_option(en="Issued on or before.", ja="この日までの発行分。")]
_LISTED = 40


@commands.command(help=tr("Issue the invoices and corrections that are due.", "請求書と訂正の書類を発行します。"))
def run(
    context: typer.Context,
    through: Annotated[int, month_option(en="The last month to invoice.", ja="この検針月まで請求します。")],
    release_held: Annotated[
        bool, typer.Option("--release-held", help=tr("Issue the held bills too.", "保留中の料金も請求します。"))
    ] = False,
    full: Annotated[
        bool,
        typer.Option(
            "--full", help=tr("Replay every contract from its start.", "すべての契約を最初から再計算します。")
        ),
    ] = False,
    dry_run: DryRun = False,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    from adapters.usecases import billing

    with opened(context, "read" if dry_run else "write", jobs=jobs, scheduler=scheduler) as office:
        report = billing.run(office, through, release_held=release_held, dry_run=dry_run, full=full)
    if names := ", ".join(sorted(report.without_issuer)):
        say(
            tr(
                f"warning: without an issuer record, these suppliers' documents are not qualified invoices: {names}",
                f"警告: 発行者 (issuer) が未登録のため、次の事業者の書類は適格請求書になりません: {names}",
            )
        )
    if as_json:
        emit(report.counts())
    else:
        _show_run(report, dry_run=dry_run)


@commands.command(help=tr("The invoices and notes that have been issued.", "発行済みの請求書の一覧。"))
def invoices(
    context: typer.Context,
    contracts: ContractIds = None,
    since: Since = None,
    until: Until = None,
    as_json: AsJson = False,
) -> None:
    from adapters import views
    from adapters.usecases.billing import documents

    with opened(context) as office:
        issued = documents(office, contracts or (), since=since, until=until)
        if as_json:
            for document in issued:
                emit(views.document(document))
        else:
            _show_documents(issued)


def _show_documents(documents: Iterable["DocumentIssued"]) -> None:
    from adapters.cli.tables import label, table

    table(
        tr(
            "Number,Kind,Contract,For,Issued,Due,>Amount,>Tax,Corrects",
            "番号,種類,契約番号,対象,発行日,支払期限,>金額,>内消費税,訂正元",
        ).split(","),
        (
            [d.number, label(d.kind), d.contract, d.lines[0].date, d.date, d.due, d.amount, d.tax, _corrects(d)]
            for d in documents
        ),
    )


def _corrects(document: "DocumentIssued") -> str:
    causes = ", ".join(f"{cause.type} {cause.about}" for cause in document.causes)
    return f"{document.corrects} ({causes})" if document.corrects else ""


def _show_run(report: "RunReport", *, dry_run: bool) -> None:
    from adapters.cli.tables import heading, line, table

    if report.documents:
        _show_documents(report.documents[:_LISTED])
    if (more := report.issued + report.corrected - _LISTED) > 0:
        line(tr(f"and {more:,} more", f"ほか {more:,} 件"))
    columns = tr("Contract,Closed,>Amount,Why", "契約番号,締め日,>金額,理由").split(",")
    if report.held:
        heading(
            tr(
                "Held: record bill_released, or run with --release-held",
                "保留: bill_released を記録するか --release-held を指定します",
            )
        )
        table(columns, ([name, held.date, held.amount, held.reason(language())] for name, held in report.held_bills))
    if report.blocked:
        heading(tr("Blocked", "算定不能"))
        table(columns, ([name, one.date, None, one.reason(language())] for name, one in report.blocked_bills))
    summary = tr(
        "{issued:,} invoices, {corrected:,} corrections, {amount:,} yen; {held:,} held, {blocked:,} blocked",
        "請求書 {issued:,} 件、訂正 {corrected:,} 件、{amount:,} 円（保留 {held:,} 件、算定不能 {blocked:,} 件）",
    )
    heading(
        (tr("Would issue ", "発行予定: ") if dry_run else tr("Issued ", "発行: ")) + summary.format(**report.counts())
    )
