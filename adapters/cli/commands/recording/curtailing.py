"""Commands for an emergency: the order, what is on record, and the measured reductions."""

from datetime import date
from pathlib import Path
from typing import Annotated, cast

import typer

from adapters.cli.commands.recording.sheets import HoursContract, HoursStamps
from adapters.cli.options import AsJson, Commands, ContractIds, DryRun, Encoding, Jobs, Sheet, date_option, option
from adapters.cli.session import opened
from adapters.cli.speech import language, say

commands = Commands()

Began = Annotated[date, date_option("The day on which it begins.", "緊急調整の開始日。", "--date")]


@commands.add("Record one curtailment order for many contracts.", "緊急調整の指令を一括で記録します。")
def curtail(
    context: typer.Context,
    day: Began,
    hours: Annotated[str, option("How long it lasts.", "調整時間。", metavar="H")],
    percent: Annotated[
        str,
        option("The share of each contracted flow to give up.", "契約流量を減らす割合 (%)。", metavar="P"),
    ],
    contracts: ContractIds = None,
    supplier: Annotated[
        str | None, option("Only this supplier's contracts.", "この事業者の契約だけ。", metavar="S")
    ] = None,
    jobs: Jobs = 1,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.whatif.emergency import show_emergency, show_recorded
    from adapters.usecases.recording.meters import curtailing
    from domain.records.parsing import parse_model
    from projections.whatif.emergency import Order

    order = parse_model(
        Order, {"date": day, "hours": hours, "percent": percent, "contracts": contracts or [], "supplier": supplier}
    )
    with opened(context, "read" if dry_run else "write", jobs=jobs) as office:
        found = curtailing.curtail(office, order, dry_run=dry_run)
    show_emergency(found, as_json=as_json)
    if not as_json:
        show_recorded(found, dry_run=dry_run)


@commands.add("List a day's curtailments.", "その日の緊急調整を一覧します。")
def curtailments(
    context: typer.Context,
    day: Began,
    sheet: Annotated[
        Path | None,
        option(
            "Write the orders to correct and import: .xlsx or .csv.",
            "実績の記入用シート (.xlsx か .csv)。",
            metavar="FILE",
        ),
    ] = None,
    force: Annotated[bool, option("Replace an existing file.", "既存のファイルを上書きします。", "--force")] = False,
    jobs: Jobs = 1,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.whatif.emergency import show_emergency
    from adapters.files.output import keep_filled_in
    from adapters.files.sheet_output import save_sheet
    from adapters.usecases.recording.meters import curtailing
    from adapters.views.emergency import sheet_to_measure

    if sheet and not force:
        keep_filled_in(sheet)
    with opened(context, jobs=jobs) as office:
        found = curtailing.on_record(office, day)
    show_emergency(found, as_json=as_json)
    if sheet:
        rows = save_sheet(sheet_to_measure(day, found.sheds, language()), sheet).rows
        say(f"Wrote {sheet}, with {rows:,} to measure.", f"{sheet} を作成しました（実績待ち {rows:,} 件）。")


@commands.add("Measure a curtailment from a load meter's hours.", "負荷計測器の時間値から緊急調整の実績を記録します。")
def reductions(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...")],
    day: Began,
    start_hour: Annotated[
        int, option("The hour at which it began.", "開始時刻（時）。", min=0, max=23, metavar="HOUR")
    ],
    hours: Annotated[
        str | None, option("If not as long as ordered.", "指令と異なるときの調整時間。", metavar="H")
    ] = None,
    contract: HoursContract = None,
    stamps: HoursStamps = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.files.sheets.meters.hour_stamps import Stamps
    from adapters.files.sheets.meters.load_meter import read_hourly
    from adapters.usecases.recording.meters.reductions import Span, record_reductions
    from domain.records.parsing import parse_model

    span = parse_model(Span, {"date": day, "start_hour": start_hour, "hours": hours})
    named = cast(Stamps | None, stamps and stamps.value)
    read = [read_hourly(path, contract=contract, stamps=named, sheet=sheet, encoding=encoding) for path in files]
    with opened(context, "write") as office:
        outcome = record_reductions(office, [one for series, _ in read for one in series], span, dry_run=dry_run)
    outcome.warnings[:0] = [warning for _, warnings in read for warning in warnings]
    show_outcome(outcome, dry_run=dry_run, as_json=as_json)
