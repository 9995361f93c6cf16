"""Commands for the end of a term, and of a contract."""

from pathlib import Path
from typing import Annotated

import typer

from adapters.cli.session import (
    AsJson,
    ContractId,
    Jobs,
    Scheduler,
    emit,
    language,
    month_option,
    opened,
    plain,
    tr,
    warn,
)

commands = typer.Typer()


@commands.command(help=tr("List the terms to renew, with advice.", "更新する契約を、提案とともに一覧します。"))
def renewals(
    context: typer.Context,
    through: Annotated[int, month_option(en="Terms that end by this month.", ja="この月までに終わる契約期間。")],
    sheet: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help=tr(
                "Write renewals to import, as .xlsx or .csv.", "取込用の更新シート（.xlsx か .csv）を書き出します。"
            ),
        ),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help=tr("Write each customer's notice as a PDF.", "更新のご案内を PDF で書き出します。")
        ),
    ] = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.renewals import show_renewals, show_written
    from adapters.usecases.billing.renewals import season

    with opened(context, jobs=jobs, scheduler=scheduler) as office:
        found = season(office, through, sheet=sheet, out=out, language=language())
    warn(found.warnings)
    if as_json:
        for row in found.rows:
            emit(row)
    else:
        show_renewals(found.rows)
        show_written(found.rows, sheet, out)


@commands.command(
    help=tr("Write an ended contract's closing statement as a PDF.", "終了した契約の精算書を PDF で書き出します。")
)
def closing(
    context: typer.Context,
    contract: ContractId,
    out: Annotated[Path, typer.Option(metavar="FILE", help=tr("Where it goes.", "書き出し先のファイル。"))],
) -> None:
    from adapters.files.output import replacing
    from adapters.usecases.billing.closing import closing_statement

    with opened(context) as office:
        printed = closing_statement(office, contract)
    with replacing(out) as draft:
        draft.write_bytes(printed.content)
    warn(printed.warnings)
    print(plain(tr(f"Wrote the closing statement to {out}.", f"精算書を {out} に書き出しました。")))
