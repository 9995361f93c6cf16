"""The newest events of the audit log."""

from datetime import datetime

from adapters.cli.display.terminal import grid
from adapters.cli.speech import language, say, tr
from adapters.usecases.auditing.audit_log import EventList
from adapters.usecases.office import JAPAN
from domain.events import Event, about
from domain.records.labels import RECORD_LABELS, VALUE_LABELS


def show_page(page: EventList) -> None:
    if not page.events:
        say("No event matches.", "該当する記録はありません。")
        return
    columns = tr("#,Recorded,By,Record,Contract or account,Date", "位置,記録日時,記録者,記録,契約・請求先,日付")
    grid(columns.split(","), [_row(event) for event in reversed(page.events)])
    if page.has_older:
        say(
            f"These are the newest {len(page.events)}. --out and --json give them all.",
            f"最新の {len(page.events)} 件です。すべてを得るには --out か --json を指定してください。",
        )


def _row(event: Event) -> list[str]:
    record, fields = event.record, vars(event.record)
    moment = f"{datetime.fromisoformat(event.recorded_at).astimezone(JAPAN):%Y-%m-%d %H:%M}"
    people = " / ".join(filter(None, [event.recorded_by, event.approved_by]))
    subject = fields.get("contract") or fields.get("account") or fields.get("user") or ""
    name = RECORD_LABELS[record.type](language()) + (f" #{fields['request']}" if "request" in fields else "")
    if what := VALUE_LABELS.get(fields.get("change") or fields.get("outcome") or ""):
        name += f": {what(language())}"
    return [str(event.position), moment, people, name, subject, about(record)]
