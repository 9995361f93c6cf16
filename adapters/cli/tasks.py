"""Lists the commands by task in `--help`, with the month's first."""

from typing import Any

from typer.core import TyperGroup

from adapters.cli.speech import language
from domain.text import Text

TASKS = {
    Text("The month: readings and invoices", "毎月の検針と請求"): "todo reading-sheet import estimate run pdf send",
    Text("The month: money and the close", "毎月の入金と締め"): "debit bank slips cash remind stops close yayoi report",
    Text("Looking something up", "照会"): "contracts accounts invoices statement explain history note",
    Text(
        "Recording and mending", "記録と訂正"
    ): "record handover template peaks imports undo reissue approvals approve reject",
    Text("A contract's life", "契約の変更・更新・終了"): "notices amend change renewals watch closing erasable erase",
    Text("Prices and what-ifs", "価格と試算"): "prices tariffs quote whatif advise",
    Text("An emergency", "緊急調整"): "curtail curtailments reductions",
    Text("Auditing", "監査"): "dispute events head verify keys",
    Text("Starting out", "導入と移行"): "demo settings moved-in compare",
    Text("Operating", "運用"): "serve users tokens backup restore export move rebuild",
}


class ByTask(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for task, names in TASKS.items():
            with formatter.section(task(language())):
                formatter.write_dl([(name.ljust(width), self.commands[name].help or "") for name in names.split()])
