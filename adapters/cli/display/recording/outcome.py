"""What was recorded, or would be."""

import json
from collections.abc import Sequence

from adapters.cli.display import terminal
from adapters.cli.display.contracts import results
from adapters.cli.speech import emit, language, say, warn
from adapters.usecases.recording.outcome import Outcome
from adapters.views import Json
from adapters.views.vocabulary import Vocabulary


def show_outcome(outcome: Outcome, *, dry_run: bool, as_json: bool) -> None:
    warn(outcome.warnings, outcome.more_warnings)
    for reason in outcome.needs_approval:
        say(f"warning: it would wait for an approver: {reason.en}", f"警告: 承認が必要になります: {reason.ja}")
    recorded, skipped = outcome.recorded, outcome.skipped
    if as_json:
        trial = {"changes": outcome.effect.fields, "unpriced": outcome.effect.unpriced_shown(language())}
        emit({"recorded": recorded, "skipped": skipped} | (trial if dry_run else {}))
        return

    if dry_run and outcome.sample:
        records = [json.loads(record.journal_line()) for record in outcome.sample]
        terminal.table(
            "Record,Contract,Date,Details",
            "記録,契約番号,日付,内容",
            ([results.record_name(r), r.get("contract"), r.get("date"), results.details(r)] for r in records),
        )
        if more := recorded - len(records):
            terminal.line(f"and {more:,} more", f"ほか {more:,} 件")
    if dry_run:
        show_changes(outcome.effect.fields)
    if dry_run and (count := outcome.effect.sums["unpriced"]):
        terminal.line(
            f"The totals leave out {count:,} bills that cannot be priced:",
            f"算定できない料金 {count:,} 件は合計に含みません:",
        )
        rows = (list(row.values()) for row in outcome.effect.unpriced_shown(language()))
        terminal.table("Contract,Closed,Why", "契約番号,締め日,理由", rows)
    if dry_run and (change := outcome.effect.sums["total after"] - outcome.effect.sums["total before"]):
        terminal.line(
            f"Bills and charges would change by {change:+,} yen.", f"料金などの累計は {change:+,} 円変わります。"
        )
    if dry_run and (lowered := outcome.effect.lowered):
        terminal.line(f"It would lower what is owed by {lowered:,} yen.", f"{lowered:,} 円の減額になります。")
    if dry_run:
        terminal.line(
            f"Would record {recorded:,} and skip {skipped:,}.",
            f"{recorded:,} 件を記録し、{skipped:,} 件を飛ばす予定です。",
        )
    else:
        terminal.line(
            f"Recorded {recorded:,}; skipped {skipped:,} already known.",
            f"{recorded:,} 件を記録しました（記録済み {skipped:,} 件）。",
        )


def show_changes(changes: Sequence[Json]) -> None:
    if changes:
        words = Vocabulary((), language())
        rows = ([change["of"], *words.changed_field(change)] for change in changes)
        terminal.table("Of,Detail,Before,After", "対象,項目,記録前,記録後", rows)
