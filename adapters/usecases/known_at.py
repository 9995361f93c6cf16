"""`--known-at`: a log position, an invoice number or a timestamp, as a position."""

import re
from datetime import datetime, time
from unicodedata import normalize

from adapters.files.typed import parse_date
from adapters.store.collecting.letters import invoices_named
from adapters.store.log import Log
from adapters.store.writer import timestamp
from adapters.usecases.office import JAPAN
from domain.problems import NotFound, Refused
from domain.records.parsing import quoted


def position_of(log: Log, known_at: str | int | None) -> int:
    """Turns a position, an invoice's number or a time into a position.

    None is now. A time without a zone is Japan's, and a date alone is the end of that day.
    """
    head = log.position
    if known_at is None:
        return head
    text = normalize("NFKC", str(known_at)).strip()
    if text.isascii() and text.isdigit() and len(text) < 19:
        if int(text) > head:
            raise NotFound.because(f"the log ends at position {head}", f"記録は位置 {head} までです", field="known-at")
        return int(text)
    if moment := _moment(text):
        return log.position_at(moment)
    try:
        return max(log.document(number).position for number in invoices_named(log, text))
    except NotFound:
        en = f"{quoted(text)} is no log position, invoice number or timestamp"
        raise NotFound.because(
            en, f"{quoted(text)} は記録位置、請求書番号、日時のどれでもありません", field="known-at"
        ) from None


def _moment(text: str) -> str | None:
    try:
        moment = (
            datetime.fromisoformat(text) if re.search("[T:]", text) else datetime.combine(parse_date(text), time.max)
        )
        return timestamp(moment if moment.tzinfo else moment.replace(tzinfo=JAPAN))
    except (Refused, ValueError, OverflowError):
        return None
