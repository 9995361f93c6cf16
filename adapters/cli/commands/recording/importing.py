"""Commands that record facts."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from adapters.cli.options import (
    AsJson,
    Assignments,
    Commands,
    ContractId,
    DryRun,
    Encoding,
    argument,
    date_option,
    option,
)
from adapters.cli.session import opened

commands = Commands()


@commands.add(
    "Record files' contents: all, or nothing.", "ファイルを取り込みます。誤りがあれば何も記録しません。", "import"
)
def import_files(
    context: typer.Context,
    files: Annotated[
        list[Path],
        argument("CSV, TSV, xlsx, a journal or an edition.", "CSV、TSV、xlsx、ジャーナル、約款の版。", "FILE..."),
    ],
    record_type: Annotated[
        str | None,
        option(
            "What a table's rows are, if its columns do not tell.",
            "列から判断できない表の記録種別。",
            "--type",
            metavar="TYPE",
        ),
    ] = None,
    sheets: Annotated[
        list[str] | None,
        option("A sheet to read. Repeatable.", "読むシート。複数指定できます。", "--sheet", metavar="NAME"),
    ] = None,
    encoding: Encoding = None,
    columns: Annotated[
        list[str] | None,
        option(
            "What a column means: a field, or ignore. It is remembered. Repeatable.",
            "列の意味（項目名か 無視）。台帳が覚えます。複数指定できます。",
            "--column",
            metavar="HEADING=FIELD",
        ),
    ] = None,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.files.reading import first_bytes, read_file
    from adapters.files.sheets.headings.meanings import parse_columns
    from adapters.usecases.contracts.editions import stored_editions
    from adapters.usecases.recording.importing import import_sources
    from adapters.usecases.recording.sources.meanings import remembered

    for path in files:  # A mistyped name is refused before any file is read.
        first_bytes(path, str(path))
    chosen: list[str | None] = [*sheets] if sheets else [None]
    with opened(context, "create") as office:
        editions, meanings, stated = stored_editions(office), remembered(office), parse_columns(columns or ())
        sources = [
            read_file(
                path,
                record_type=record_type,
                sheet=sheet,
                encoding=encoding,
                editions=editions,
                meanings=meanings,
                columns=stated,
            )
            for path in files
            for sheet in chosen
        ]
        show_outcome(import_sources(office, sources, dry_run=dry_run), dry_run=dry_run, as_json=as_json)


@commands.add("Record one fact: TYPE FIELD=VALUE...", "1件を記録します: 種別 項目=値 ...", "record")
def record_one(
    context: typer.Context,
    record_type: Annotated[str, argument("Such as meter_read.", "meter_read など。", "TYPE")],
    fields: Annotated[list[str] | None, typer.Argument(metavar="FIELD=VALUE...")] = None,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.files.assignments import parse_assignments
    from adapters.usecases.recording.importing import amend
    from domain.records.catalog import RECORD_TYPES
    from domain.records.parsing import parse_amendment

    data = parse_assignments(RECORD_TYPES[record_type], fields or ()) if record_type in RECORD_TYPES else {}
    parsed = parse_amendment({**data, "type": record_type})
    with opened(context, "create" if record_type == "applied" or "contract" not in data else "write") as office:
        show_outcome(amend(office, parsed, dry_run=dry_run), dry_run=dry_run, as_json=as_json)


@commands.add(
    "Raise the flow, or change the plan or the take, within the term.", "契約期間はそのままで契約量を変更します。"
)
def amend(
    context: typer.Context,
    contract: ContractId,
    starts: Annotated[date, date_option("A period's first day.", "料金算定期間の初日。", "--from")],
    assignments: Assignments = None,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.files.assignments import parse_assignments
    from adapters.usecases.recording.importing import record
    from domain.records.agreement import Amended
    from domain.records.parsing import parse_model

    amended = parse_model(
        Amended, parse_assignments(Amended, assignments or ()) | {"contract": contract, "date": starts}
    )
    with opened(context, "write") as office:
        outcome = record(office, [amended], dry_run=dry_run)
    show_outcome(outcome, dry_run=dry_run, as_json=as_json)


@commands.add(
    "Replace a contract in mid-term, for a lower flow or another tariff.",
    "流量の減少や約款の変更のため、新しい契約に切り替えます。",
)
def change(
    context: typer.Context,
    contract: ContractId,
    starts: Annotated[date, date_option("The successor's first day.", "新契約の開始日。", "--from")],
    successor: Annotated[str, option("The successor's id.", "新契約の契約番号。", "--as", metavar="ID")],
    assignments: Assignments = None,
    index: Annotated[
        int | None, option("The index, if there is no reading then.", "検針がない日の指示数。", min=0)
    ] = None,
    unavoidable: Annotated[
        bool, option("The supplier finds it unavoidable.", "やむをえない変更とします。", "--unavoidable")
    ] = False,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.files.assignments import parse_assignments
    from adapters.usecases.recording import changing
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
    show_outcome(outcome, dry_run=dry_run, as_json=as_json)


@commands.add(
    "A move: one customer out and the next in, at one site.", "同じ需要場所の退去と入居をまとめて記録します。"
)
def handover(
    context: typer.Context,
    contract: ContractId,
    successor: Annotated[str, option("The new contract's id.", "新契約の契約番号。", "--as", metavar="ID")],
    ends: Annotated[
        date | None,
        date_option("The day of leaving, unless on record.", "退去日（解約が未記録のとき）。", "--on"),
    ] = None,
    index: Annotated[
        int | None, option("The index, if there is no reading then.", "検針がない日の指示数。", min=0)
    ] = None,
    starts: Annotated[
        date | None,
        date_option("The first day, after vacant ones.", "入居日（空室の期間があるとき）。", "--from"),
    ] = None,
    assignments: Assignments = None,
    forward_to: Annotated[
        str | None, option("For the last invoice.", "最後の請求書を送る転居先。", metavar="ADDRESS")
    ] = None,
    unavoidable: Annotated[
        bool, option("The supplier finds it unavoidable.", "やむをえない解約とします。", "--unavoidable")
    ] = False,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.files.assignments import parse_assignments
    from adapters.usecases.recording import changing
    from domain.contract.handover import Leaving
    from domain.records.agreement import Applied
    from domain.records.parsing import parse_model

    leaving = parse_model(Leaving, {"date": ends, "index": index, "unavoidable": unavoidable, "forward_to": forward_to})
    arriving = (
        parse_assignments(Applied, assignments or ()) | {"contract": successor} | ({"date": starts} if starts else {})
    )
    with opened(context, "write") as office:
        outcome = changing.move(office, contract, leaving, arriving, dry_run=dry_run)
    show_outcome(outcome, dry_run=dry_run, as_json=as_json)
