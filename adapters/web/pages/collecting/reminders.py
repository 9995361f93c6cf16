"""The letters that are due and those that went, and whose supply to stop or reconnect."""

from fastapi import Response

from adapters.store.collecting import papers
from adapters.usecases.collecting import reminding, writing_letters
from adapters.views import reminders as views
from adapters.web.http.addresses import link
from adapters.web.http.guard import guarded_router
from adapters.web.http.paging import Paging
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Calling
from adapters.web.http.responses import download
from adapters.web.parameters import LettersOfDay
from domain.problems import Conflict
from domain.records.parsing import parse_model

router = guarded_router(include_in_schema=False)


@router.get("/reminders")
def reminders_page(call: Calling, window: Paging, changed: bool = False) -> Response:
    found = reminding.outlook(call.office)
    sent = window.shown(*reminding.history(call.office, window.offset, window.limit))
    with call.office.store.reading() as log:
        unwritten = [paper.decided for paper in papers.unwritten(log, "letters")]
    due, today = [views.letter(letter) for letter in found.letters], call.office.today
    return page(
        call, "reminders.html", outlook=found, due=due, sent=sent, unwritten=unwritten, day=today, changed=changed
    )


@router.post("/reminders")
def issue_letters(call: Calling) -> Response:
    """Issues the letters that the page showed. If others are due by now, it shows those instead."""
    try:
        issued = writing_letters.remind(call.office, printed_later=True, as_shown=call.typed("_checked")).letters
    except Conflict:
        return redirect(link("reminders", changed="true"))
    return redirect(link("reminders", done="reminded" if issued else "known"))


@router.post("/reminders/copies")
def print_letters(call: Calling) -> Response:
    day = parse_model(LettersOfDay, {"date": call.typed("date")}).date
    return download(writing_letters.merged(call.office, day), f"reminders-{day}.pdf", "application/pdf")
