"""Commands for the monthly run and its documents."""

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
    month_option,
    opened,
    say,
    tr,
)

if TYPE_CHECKING:
    pass

commands = typer.Typer()
Since = Annotated[date | None, date_option(en="Issued on or after.", ja="この日以降の発行分。")]
Until = Annotated[date | None, date_option(en="Issued on or before.", ja="この日までの発行分。")]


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
    from adapters.cli.display.billing import show_run
    from adapters.usecases.billing import monthly_run

    with opened(context, "read" if dry_run else "write", jobs=jobs, scheduler=scheduler) as office:
        report = monthly_run.run(office, through, release_held=release_held, dry_run=dry_run, full=full)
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
        show_run(report, dry_run=dry_run)


@commands.command(help=tr("The invoices and notes that have been issued.", "発行済みの請求書の一覧。"))
def invoices(
    context: typer.Context,
    contracts: ContractIds = None,
    since: Since = None,
    until: Until = None,
    as_json: AsJson = False,
) -> None:
    from adapters import views
    from adapters.cli.display.billing import show_documents
    from adapters.usecases.billing.monthly_run import documents

    with opened(context) as office:
        issued = documents(office, contracts or (), since=since, until=until)
        if as_json:
            for document in issued:
                emit(views.document(document))
        else:
            show_documents(issued)
