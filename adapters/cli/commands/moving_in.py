"""The commands for leaving an old system."""

from pathlib import Path
from typing import Annotated

import typer

from adapters.cli.options import AsJson, Commands, Encoding, Jobs, Sheet, argument
from adapters.cli.session import opened
from adapters.cli.speech import emit, language, warn

commands = Commands()


@commands.add(
    "The totals of what was taken over, to check against the old system.",
    "移行したデータの合計。旧システムと照合します。",
)
def moved_in(context: typer.Context, as_json: AsJson = False) -> None:
    from adapters.cli.display.moving_in import show_totals
    from adapters.usecases.moving_in.totals import totals

    with opened(context) as office:
        (emit if as_json else show_totals)(totals(office))


@commands.add(
    "Check the old system's bills against ours. It records nothing.",
    "旧システムの請求額と照合します。何も記録しません。",
)
def compare(
    context: typer.Context,
    file: Annotated[Path, argument("With 契約番号, 検針日 and 請求額.", "契約番号、検針日、請求額の表。", "SHEET")],
    sheet: Sheet = None,
    encoding: Encoding = None,
    jobs: Jobs = 1,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.moving_in import show_comparison
    from adapters.usecases.moving_in import parallel_run

    with opened(context, jobs=jobs) as office:
        found = parallel_run.compare(office, file, sheet=sheet, encoding=encoding)
    warn(found.warnings)
    show_comparison(found.shown(language()), as_json=as_json)
