"""The work list, by kind of task."""

from collections.abc import Sequence

from adapters.cli.display import terminal
from adapters.cli.speech import language, tr
from projections.worklist import TASK_LABELS, Todo


def credits_waiting(count: int) -> str:
    return tr(
        f"Bank credits that wait to be matched: {count:,}. `yakkan bank unmatched` lists them.",
        f"未消込の入金が {count:,} 件あります。`yakkan bank unmatched` で確認できます。",
    )


def show_tasks(tasks: Sequence[Todo], credits: int) -> None:
    for kind, title in TASK_LABELS.items():
        if found := [one for one in tasks if one.task.kind == kind]:
            terminal.heading(f"{title(language())} ({len(found):,})")
            terminal.table(
                "Contract,Customer,Date,What,>Yen,Clause",
                "契約番号,お客さま,日付,内容,>金額,条項",
                ([name, customer, t.date, t.message(language()), t.amount, t.clause] for name, customer, t in found),
            )
    if credits:
        terminal.heading(credits_waiting(credits))
    elif not tasks:
        terminal.line("Nothing to do.", "対応が必要な事項はありません。")
