"""The work list, by kind of task."""

from collections.abc import Sequence

from adapters.cli.display import terminal
from adapters.cli.speech import language
from projections.worklist import TASK_LABELS, Todo


def show_tasks(tasks: Sequence[Todo]) -> None:
    for kind, title in TASK_LABELS.items():
        if found := [task for task in tasks if task.task.kind == kind]:
            terminal.heading(f"{title(language())} ({len(found):,})")
            terminal.table(
                "Contract,Customer,Date,What,>Yen,Clause",
                "契約番号,お客さま,日付,内容,>金額,条項",
                ([name, customer, t.date, t.message(language()), t.amount, t.clause] for name, customer, t in found),
            )
    if not tasks:
        terminal.line("Nothing to do.", "対応が必要な事項はありません。")
