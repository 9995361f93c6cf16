"""Commands that write PDFs, bank and accounting files."""

from pathlib import Path
from typing import Annotated

import typer

from adapters.cli.billing import Since, Until
from adapters.cli.session import AsJson, Jobs, Scheduler, emit, opened, plain, tr, warn

commands = typer.Typer()


@commands.command(help=tr("Write invoices and notes as PDFs.", "請求書を PDF で書き出します。"))
def pdf(
    context: typer.Context,
    out: Annotated[Path, typer.Option(metavar="FOLDER", help=tr("Where they go.", "書き出し先のフォルダー。"))],
    numbers: Annotated[
        list[str] | None, typer.Argument(metavar="[NUMBER]...", help=tr("All, if none.", "省略するとすべての請求書。"))
    ] = None,
    contracts: Annotated[
        list[str] | None, typer.Option("--contract", metavar="ID", help=tr("A contract's.", "この契約の請求書。"))
    ] = None,
    since: Since = None,
    until: Until = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    from adapters.usecases import printing

    with opened(context, jobs=jobs, scheduler=scheduler) as office:
        report = printing.save(printing.pdfs(office, numbers or (), contracts or (), since=since, until=until), out)
    warn(report.warnings)
    if as_json:
        emit({"written": report.written, "warnings": len(report.warnings)})
    else:
        print(
            plain(
                tr(f"Wrote {report.written:,} PDFs to {out}.", f"PDF {report.written:,} 件を {out} に書き出しました。")
            )
        )
