"""Reminders, and whose supply to stop or reconnect."""

from fastapi import Response

from adapters.usecases.collecting import reminding, writing_letters
from adapters.views import Json
from adapters.views.problems import problem
from adapters.web.api.common import KEYED, api_router
from adapters.web.http.paging import Paging
from adapters.web.http.request import Calling
from adapters.web.http.responses import download
from adapters.web.parameters import LettersOfDay

router = api_router("reminders")


@router.post("/reminders", dependencies=KEYED)
def remind(call: Calling, dry_run: bool = False) -> Json:
    """Records the `letters` that are due. Each one's PDF is at `/api/invoices/{number}/pdf`."""
    post = writing_letters.remind(call.office, dry_run=dry_run)
    return {"letters": post.letters, "warnings": [problem(warning, call.language) for warning in post.warnings]}


@router.get("/reminders")
def list_reminders(call: Calling, window: Paging) -> Json:
    """Returns the letters that were issued, newest first."""
    return window.shown(*reminding.history(call.office, window.offset, window.limit))


@router.post("/reminder-copies")
def reminder_copies(call: Calling, asked: LettersOfDay) -> Response:
    """Returns one day's letters as one PDF. Today's then count as written."""
    return download(writing_letters.merged(call.office, asked.date), f"reminders-{asked.date}.pdf", "application/pdf")


@router.get("/stops")
def list_stops(call: Calling, window: Paging) -> Json:
    """Returns who may be stopped, and who has paid and should be reconnected, as `action` says."""
    rows = reminding.outlook(call.office).stops
    return window.shown(window.of(rows), len(rows))
