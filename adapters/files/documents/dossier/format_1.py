"""The page of format 1. Its words are not in its data, so only its marked figures can be compared."""

import json
import re
from collections.abc import Iterator

from adapters.files.documents.dossier.cells import Json, author, printed_fields, recorded, text

_FIGURE = re.compile(r'<(?:td|span) class="f[^"]*">(.*?)</(?:td|span)>', re.DOTALL)


def shows_its_figures(page: str, data: Json) -> bool:
    return _FIGURE.findall(page) == list(map(text, _figures(data)))


def _figures(data: Json) -> Iterator[object]:
    found = data["findings"]
    yield from (found["customer"], found["issued"], found["blocked"] or found["now"], found["difference"])
    for part in found["parts"]:
        if not part["events"]:
            yield from (part["difference"], None)
        for n, event in enumerate(part["events"], 1):
            yield part["difference"] if n == len(part["events"]) else None
            yield from _event(event)
    for document in found["documents"]:
        yield from (document[key] for key in ("number", "date", "amount", "position", "software"))
    for step in found["steps"]:
        yield from (step[key] for key in ("clause", "formula_then", "then", "formula_now", "now"))
    for stored in data["events"]:
        yield from _event(json.loads(stored["state"]))


def _event(event: Json) -> list[object]:
    values = [value for _, value in printed_fields(event["record"])]
    return [event["position"], *values, recorded(event), author(event)]
