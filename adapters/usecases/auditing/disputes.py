"""A disputed bill or charge: the findings for the office, and the dossier for the customer."""

from datetime import date

from adapters.files.documents.dossier import file as dossier_file
from adapters.files.documents.dossier.withholding import withhold
from adapters.files.documents.dossier.words import words_for
from adapters.files.keys import SigningKey
from adapters.usecases.auditing.case import Case
from adapters.usecases.auditing.reduction import reduced
from adapters.usecases.office import Office
from adapters.version import VERSION
from adapters.views import Json
from domain.text import Language


def dispute(office: Office, contract: str, day: date, *, kind: str | None = None, language: Language = "en") -> Json:
    with office.store.reading() as log:
        case = Case.at(log, contract, day, kind)
    return case.findings(language)


def dossier(
    office: Office,
    contract: str,
    day: date,
    *,
    kind: str | None = None,
    language: Language = "en",
    key: SigningKey | None = None,
) -> bytes:
    """Makes the customer's dossier. It holds only the events, and the fields of those, on which this amount rests."""
    with office.store.reading() as log:
        whole = Case.at(log, contract, day, kind)
        rows = {row.id: row for row in log.rows_at([event.position for event in whole.events])}
    case, withheld = reduced(whole, rows)

    def stored(position: int) -> Json:
        row, paths = rows[position], withheld[position]
        return {"name": row.topic, "withheld": paths, "state": withhold(row.state, paths).decode()}

    found = case.findings(language)
    for part in found["parts"]:
        part["events"] = [{"position": event["position"]} for event in part["events"]]
    data = {
        "format": dossier_file.FORMAT,
        "software": VERSION,
        "language": language,
        "position": log.position,
        "signed_by": None,
        "findings": found,
        "names": case.names(language),
        "events": [stored(event.position) for event in case.events],
    }
    return dossier_file.write(data | {"words": words_for(data)}, key)
