"""Commands for spreadsheets."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, cast

import typer

from adapters.cli.options import AsJson, Commands, DryRun, Encoding, Sheet, argument, option
from adapters.cli.session import opened
from adapters.cli.speech import emit, language, tell, tr

commands = Commands()


class HourEnd(StrEnum):
    START = "start"
    END = "end"


HoursContract = Annotated[
    str | None,
    option("For a file without a contract column.", "契約番号の列がないファイルの契約。", metavar="ID"),
]
HoursStamps = Annotated[
    HourEnd | None,
    option("Which end of its hour a row's time names.", "時刻が1時間の始まり (start) か終わり (end) か。"),
]


@commands.add("Write an empty sheet with labels and an example.", "見出しと記入例の入ったひな形を作ります。")
def template(
    record_type: Annotated[str, argument("Such as meter_read.", "meter_read や 検針 など。", "TYPE")],
    out: Annotated[
        Path | None,
        option("An .xlsx or .csv: TYPE.xlsx unless given.", ".xlsx か .csv。既定は TYPE.xlsx。", metavar="FILE"),
    ] = None,
    force: Annotated[bool, option("Replace an existing file.", "既存のファイルを上書きします。", "--force")] = False,
    as_json: AsJson = False,
) -> None:
    from adapters.files.output import keep_filled_in, replacing
    from adapters.files.sheets.rows.names import named_type
    from adapters.files.sheets.template import template as template_of

    out = out or Path(f"{named_type(record_type)}.xlsx")
    if (suffix := out.suffix.lower()) not in (".csv", ".xlsx"):
        raise typer.BadParameter(
            tr("must end in .xlsx or .csv", "拡張子は .xlsx か .csv にしてください"), param_hint="--out"
        )
    content = template_of(record_type, "csv" if suffix == ".csv" else "xlsx", language())
    if not force:
        keep_filled_in(out)
    with replacing(out) as draft:
        draft.write_bytes(content)
    if as_json:
        emit({"file": str(out)})
    else:
        tell(f"Wrote {out}.", f"{out} を作成しました。")


@commands.add(
    "Record each period's peak from a load meter's hours.", "負荷計測器の時間値から各期間のピークを記録します。"
)
def peaks(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...")],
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
    from adapters.usecases.recording.meters.peaks import record_peaks

    named = cast(Stamps | None, stamps and stamps.value)
    read = [read_hourly(path, contract=contract, stamps=named, sheet=sheet, encoding=encoding) for path in files]
    with opened(context, "write") as office:
        outcome = record_peaks(office, [one for series, _ in read for one in series], dry_run=dry_run)
    outcome.warnings[:0] = [warning for _, warnings in read for warning in warnings]
    show_outcome(outcome, dry_run=dry_run, as_json=as_json)
