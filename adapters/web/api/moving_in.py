"""The move from an old system."""

from adapters.files.source import on_disk
from adapters.usecases.moving_in import parallel_run
from adapters.usecases.moving_in.totals import totals
from adapters.views import Json
from adapters.web.api.common import TAKES_A_FILE, Content, api_router
from adapters.web.http.guard import needs, takes_a_file
from adapters.web.http.request import Calling
from domain.records.base import Line

router = api_router("moving in")


@router.get("/moved-in")
def get_totals(call: Calling) -> Json:
    """Returns what was brought along, to check against the old system."""
    return totals(call.office)


@router.post("/comparisons", openapi_extra=TAKES_A_FILE)
@needs("viewer")
@takes_a_file
def compare(
    call: Calling, content: Content, name: Line = "bills", sheet: Line | None = None, encoding: Line | None = None
) -> Json:
    """Compares an old system's bills with ours.

    The body is a sheet of the old system's bills. It gives the `differences` from ours, and records nothing.
    """
    with on_disk(content) as path:
        return parallel_run.compare(call.office, path, name=name, sheet=sheet, encoding=encoding).shown(call.language)
