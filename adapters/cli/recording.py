"""Commands that record facts."""

import json
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from adapters.cli.session import AsJson, Assignments, ContractId, DryRun, date_option, emit, opened, tr, warn

if TYPE_CHECKING:
    from adapters.usecases.recording import Outcome

commands = typer.Typer()

Encoding = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help=tr("A CSV's encoding, if it is in doubt.", "CSV の文字コード（自動で判断できないとき）。")
    ),
]


@commands.command(
    "import",
    help=tr("Record files' contents: all, or nothing.", "ファイルを取り込みます。誤りがあれば何も記録しません。"),
)
def import_files(
    context: typer.Context,
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help=tr("CSV, TSV, xlsx, a journal or an edition.", "CSV、TSV、xlsx、ジャーナル、約款の版。"),
        ),
    ],
    record_type: Annotated[
        str | None,
        typer.Option(
            "--type",
            metavar="TYPE",
            help=tr("What a table's rows are, if its columns do not tell.", "列から判断できない表の記録種別。"),
        ),
    ] = None,
    sheets: Annotated[
        list[str] | None,
        typer.Option(
            "--sheet", metavar="NAME", help=tr("A sheet to read. Repeatable.", "読むシート。複数指定できます。")
        ),
    ] = None,
    encoding: Encoding = None,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.files.reading import first_bytes, read_file
    from adapters.usecases.editions import stored_editions
    from adapters.usecases.recording import import_sources

    for path in files:  # A mistyped name should not leave a new, empty ledger behind.
        first_bytes(path, str(path))
    chosen: list[str | None] = [*sheets] if sheets else [None]
    with opened(context, "create") as office:
        editions = stored_editions(office)
        sources = [
            read_file(path, record_type=record_type, sheet=sheet, encoding=encoding, editions=editions)
            for path in files
            for sheet in chosen
        ]
        report(import_sources(office, sources, dry_run=dry_run), dry_run=dry_run, as_json=as_json)


@commands.command("record", help=tr("Record one fact: TYPE FIELD=VALUE...", "1件を記録します: 種別 項目=値 ..."))
def record_one(
    context: typer.Context,
    record_type: Annotated[str, typer.Argument(metavar="TYPE", help=tr("Such as meter_read.", "meter_read など。"))],
    fields: Annotated[list[str] | None, typer.Argument(metavar="FIELD=VALUE...")] = None,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.files.assignments import parse_assignments
    from adapters.usecases.recording import record
    from domain.records.catalog import RECORD_TYPES
    from domain.records.parsing import parse_record

    data = parse_assignments(RECORD_TYPES[record_type], fields or ()) if record_type in RECORD_TYPES else {}
    parsed = parse_record({**data, "type": record_type})
    with opened(context, "create" if record_type == "applied" or "contract" not in data else "write") as office:
        report(record(office, [parsed], dry_run=dry_run), dry_run=dry_run, as_json=as_json)


@commands.command(help=tr("Change flow, plan or tariff in mid-term.", "契約期間中に流量、プラン、約款を変更します。"))
def change(
    context: typer.Context,
    contract: ContractId,
    starts: Annotated[date, date_option("--from", en="The successor's first day.", ja="新契約の開始日。")],
    successor: Annotated[str, typer.Option("--as", metavar="ID", help=tr("The successor's id.", "新契約の契約番号。"))],
    assignments: Assignments = None,
    index: Annotated[
        int | None, typer.Option(min=0, help=tr("The index, if there is no reading then.", "検針がない日の指示数。"))
    ] = None,
    unavoidable: Annotated[
        bool, typer.Option("--unavoidable", help=tr("The supplier finds it unavoidable.", "やむをえない変更とします。"))
    ] = False,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.files.assignments import parse_assignments
    from adapters.usecases import changing
    from domain.records.agreement import Applied

    changes = parse_assignments(Applied, assignments or ())
    with opened(context, "write") as office:
        outcome = changing.change(
            office,
            contract,
            starts=starts,
            successor=successor,
            changes=changes,
            index=index,
            unavoidable=unavoidable,
            dry_run=dry_run,
        )
    report(outcome, dry_run=dry_run, as_json=as_json)


def report(outcome: "Outcome", *, dry_run: bool, as_json: bool) -> None:
    warn(outcome.warnings, outcome.more_warnings)
    recorded, skipped = outcome.recorded, outcome.skipped
    if as_json:
        emit({"recorded": recorded, "skipped": skipped})
        return
    from adapters.cli import show, tables

    if dry_run and outcome.sample:
        records = [json.loads(record.journal_line()) for record in outcome.sample]
        tables.table(
            tr("Record,Contract,Date,Details", "記録,契約番号,日付,内容").split(","),
            ([show.record_name(r), r.get("contract"), r.get("date"), show.details(r)] for r in records),
        )
        if more := recorded - len(records):
            tables.line(tr(f"and {more:,} more", f"ほか {more:,} 件"))
    if dry_run:
        tables.line(
            tr(
                f"Would record {recorded:,} and skip {skipped:,}.",
                f"{recorded:,} 件を記録し、{skipped:,} 件を飛ばす予定です。",
            )
        )
    else:
        tables.line(
            tr(
                f"Recorded {recorded:,}; skipped {skipped:,} already known.",
                f"{recorded:,} 件を記録しました（記録済み {skipped:,} 件）。",
            )
        )
