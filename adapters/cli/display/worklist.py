"""The work list, by kind of task."""

from collections.abc import Sequence

from adapters.cli.display import terminal
from adapters.cli.session import language, tr
from projections.worklist import TASK_LABELS, Task


def show_tasks(tasks: Sequence[Task]) -> None:
    for kind, title in TASK_LABELS.items():
        if found := [task for task in tasks if task.kind == kind]:
            terminal.heading(f"{title(language())} ({len(found):,})")
            terminal.table(
                tr("Contract,Customer,Date,What,>Yen,Clause", "契約番号,お客さま,日付,内容,>金額,条項").split(","),
                ([t.contract, t.customer, t.date, t.message(language()), t.amount, t.clause] for t in found),
            )
    if not tasks:
        terminal.line(tr("Nothing to do.", "対応が必要な事項はありません。"))
