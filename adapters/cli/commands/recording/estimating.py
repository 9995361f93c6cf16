"""The command that estimates the meters that were not read."""

from typing import Annotated

import typer

from adapters.cli.options import AsJson, Commands, DryRun, Jobs, Route, month_option
from adapters.cli.session import opened
from adapters.cli.speech import emit, tell, warn

commands = Commands()


@commands.add("Estimate the meters that were not read.", "検針できなかったメーターの指示数を推定して記録します。")
def estimate(
    context: typer.Context,
    month: Annotated[int, month_option("Through this cycle.", "この検針月まで。")],
    route: Route = None,
    dry_run: DryRun = False,
    jobs: Jobs = 1,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display import terminal
    from adapters.usecases.recording.meters import estimating

    with opened(context, "read" if dry_run else "write", jobs=jobs) as office:
        found = estimating.estimate(office, month, route=route, dry_run=dry_run)
    warn(found.warnings)
    if as_json:
        for row in found.rows:
            emit(row)
        return
    if rows := [
        [row[name] for name in ("contract", "customer", "meter", "date", "usage", "index")] for row in found.rows
    ]:
        terminal.table("Contract,Customer,Meter,Day,>m³,>Index", "契約番号,お客さま,メーター,検針日,>m³,>指示数", rows)
    if dry_run:
        tell(f"{len(rows):,} estimates would be recorded.", f"{len(rows):,} 件を推定します。まだ記録していません。")
    else:
        tell(f"Recorded {len(rows):,} estimates.", f"推定を {len(rows):,} 件記録しました。")
