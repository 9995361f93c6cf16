"""The names of records, fields and values. A dossier carries its own, since a later release may improve them."""

from adapters.files.documents.dossier.cells import Json
from adapters.files.documents.dossier.page import DossierHtml
from domain.records.catalog import JOURNAL_TYPES, RECORD_TYPES
from domain.records.labels import RECORD_LABELS, VALUE_LABELS, field_label
from domain.text import Language, Text

_AUTOMATIC = Text(" (automatic)", "（自動）")


def words_for(data: Json) -> dict[str, str]:
    """Returns this release's words for all that the dossier of `data` needs."""
    words: dict[str, str] = {}
    DossierHtml(data, lambda key: words.setdefault(key, _word(key, data["language"]))).html()
    return words


def _word(key: str, language: Language) -> str:
    match key.split(":"):
        case ["record", name] if name in RECORD_LABELS:
            automatic = name in JOURNAL_TYPES and name not in RECORD_TYPES
            return RECORD_LABELS[name](language) + _AUTOMATIC(language) * automatic
        case ["field", record, name]:
            return field_label(record, name)(language)
        case ["value", name] if name in VALUE_LABELS:
            return VALUE_LABELS[name](language)
    return key.partition(":")[2]
