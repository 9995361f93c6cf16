"""Commands that write PDFs, bank and accounting files."""

import os
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from adapters.choices import Report
from adapters.cli.commands.billing.monthly_run import Since, Until
from adapters.cli.commands.collecting import debits
from adapters.cli.options import (
    AsJson,
    Commands,
    ContractIds,
    Jobs,
    Route,
    Scheduler,
    argument,
    date_option,
    month_option,
    option,
)
from adapters.cli.session import opened
from adapters.cli.speech import emit, language, plain, tell, tr, warn
from domain.problems import Refused

if TYPE_CHECKING:
    from adapters.files.sheet_output import Sheet

PRESSES = min(os.cpu_count() or 1, 4)
"""Processes that print, unless told otherwise. Each needs its own memory."""
commands = Commands()
commands.add_typer(debits.commands, name="debit")
From = Annotated[date | None, date_option("Dated on or after.", "この日以降の分。")]
To = Annotated[date | None, date_option("Dated on or before.", "この日までの分。")]
SheetFile = Annotated[Path, option("A .csv or .xlsx.", ".csv か .xlsx のファイル。", metavar="FILE")]
SheetEncoding = Annotated[Literal["utf-8", "cp932"], option("Of a CSV.", "CSV の文字コード。")]


@commands.add("Write invoices, notes and covering statements as PDFs.", "請求書と合計請求書を PDF で書き出します。")
def pdf(
    context: typer.Context,
    out: Annotated[
        Path,
        option(
            "Where they go. With --merge, a FILE.pdf will do.",
            "書き出し先のフォルダー。--merge では FILE.pdf も指定できます。",
            metavar="FOLDER",
        ),
    ],
    numbers: Annotated[list[str] | None, argument("All, if none.", "省略するとすべての請求書。", "[NUMBER]...")] = None,
    contracts: Annotated[
        list[str] | None, option("A contract's.", "この契約の請求書。", "--contract", metavar="ID")
    ] = None,
    since: Since = None,
    until: Until = None,
    merge: Annotated[
        bool, option("One PDF of those that go by post.", "郵送する分を 1 つの PDF にまとめます。", "--merge")
    ] = False,
    compact: Annotated[bool, option("Households on A5.", "家庭用は A5 の簡易版にします。", "--compact")] = False,
    notices: Annotated[
        bool, option("Statutory papers, in place of invoices.", "請求書ではなく法定書面を書き出します。", "--notices")
    ] = False,
    jobs: Jobs = PRESSES,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    from adapters import views
    from adapters.usecases.billing import merging, printing

    wanted = printing.Wanted(numbers or (), contracts or (), since, until, notices, compact)
    with opened(context, jobs=jobs, scheduler=scheduler) as office:
        if merge:
            merged = merging.save(merging.batches(office, wanted), out)
            report: printing.PrintReport = merged
        else:
            report = printing.save(printing.pdfs(office, wanted), out)
        left_out = printing.unprintable(office, wanted)
    warn(report.warnings)
    count, files = f"{report.written:,}", [str(path) for path in merged.files] if merge else []
    if as_json:
        warnings = [views.problem(warning, language()) for warning in report.warnings]
        emit({"written": report.written, "warnings": warnings} | ({"files": files} if merge else {}))
    elif files:
        names = ", ".join(files)
        tell(f"Wrote {count} documents to {names}.", f"書類 {count} 件を {names} に書き出しました。")
    else:
        tell(f"Wrote {count} PDFs to {out}.", f"PDF {count} 件を {out} に書き出しました。")
    if left_out:
        raise Refused(*left_out)


@commands.add("Write a table for Excel.", "Excel 用の表を書き出します。")
def report(
    context: typer.Context,
    kind: Annotated[
        Report,
        argument(
            "Statements, the invoice register, aged receivables, customers' running balances, or sales by use.",
            "料金明細、請求書一覧、売掛金年齢表、得意先元帳、用途別販売実績のいずれか。",
        ),
    ],
    out: SheetFile,
    contracts: ContractIds = None,
    since: From = None,
    until: To = None,
    encoding: SheetEncoding = "utf-8",
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    from adapters.usecases.billing import reports

    with opened(context, jobs=jobs, scheduler=scheduler) as office:
        sheet = reports.report(office, kind, contracts or (), since=since, until=until, language=language())
        _save(sheet, out, encoding, as_json=as_json)


@commands.add(
    "Write the meter readers' sheet, to fill in and import.", "検針票を書き出します。記入してそのまま取り込めます。"
)
def reading_sheet(
    context: typer.Context,
    out: SheetFile,
    month: Annotated[int | None, month_option("This month unless given.", "検針月。既定は今月。")] = None,
    route: Route = None,
    encoding: SheetEncoding = "utf-8",
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    from adapters.files.output import keep_filled_in
    from adapters.usecases.contracts.reading_sheet import reading_sheet

    keep_filled_in(out)
    with opened(context, jobs=jobs, scheduler=scheduler) as office:
        _save(reading_sheet(office, month, language(), route), out, encoding, as_json=as_json)


def _save(sheet: "Sheet", out: Path, encoding: Literal["utf-8", "cp932"], *, as_json: bool) -> None:
    from adapters import views
    from adapters.files.sheet_output import save_sheet

    written = save_sheet(sheet, out, encoding=encoding)
    warn(written.warnings)
    if as_json:
        emit({"rows": written.rows, "warnings": [views.problem(warning, language()) for warning in written.warnings]})
    else:
        tell(f"Wrote {written.rows:,} rows to {out}.", f"{written.rows:,} 行を {out} に書き出しました。")


@commands.add("Write the accounting entries for Yayoi.", "弥生インポート形式の仕訳を書き出します。")
def yayoi(
    context: typer.Context,
    out: debits.OutFile,
    supplier: Annotated[str | None, option("Only its books.", "この事業者の分。", metavar="ID")] = None,
    since: From = None,
    until: To = None,
    after: Annotated[
        int | None,
        option(
            "Only what has changed since an earlier journal.",
            "前回の書き出し（記録位置）からの差分だけ。",
            min=0,
            metavar="POSITION",
        ),
    ] = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    from adapters.usecases.billing import accounting

    with opened(context, jobs=jobs, scheduler=scheduler) as office:
        journal = accounting.yayoi_file(office, accounting.Selection(since, until, supplier, after), out=out)
    warn(journal.warnings)
    if as_json:
        emit(journal.shown(language()))
        return
    summary = tr(
        "Wrote {rows:,} entries to {out}: {invoiced:,} yen invoiced, {received:,} received, "
        "{written_off:,} written off. For later changes to them, add --after {position}.",
        "仕訳 {rows:,} 件を {out} に書き出しました（請求 {invoiced:,} 円、入金 {received:,} 円、"
        "貸倒 {written_off:,} 円）。以後の差分は --after {position} で書き出せます。",
    )
    print(plain(summary.format(out=out, **journal.shown(language()))))
