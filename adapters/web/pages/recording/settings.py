"""The page on which an administrator edits the office's settings."""

from fastapi import Response

from adapters.usecases.approvals import submissions
from adapters.usecases.approvals.batches import Typed
from adapters.usecases.contracts.editions import usable_reference
from adapters.web.forms.form import Form
from adapters.web.forms.settings import as_typed, changes, settings_fields
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.rendering import page
from adapters.web.http.request import Call, Calling
from adapters.web.pages.recording.entering import onward
from adapters.web.parameters import seen_at

router = guarded_router(include_in_schema=False)


@router.get("/settings")
@needs("admin")
def settings_form(call: Calling) -> Response:
    reference = usable_reference(call.office)
    seen = max((event.position for event in reference.events), default=0)
    return _show(call, Form(settings_fields(reference), as_typed(reference)), seen)


@router.post("/settings")
@needs("admin")
def settings_sent(call: Calling) -> Response:
    reference, seen = usable_reference(call.office), seen_at(call.typed("_seen")) or 0
    form = Form(settings_fields(reference), call.form.multi_items())
    with form.catching_refusals():
        records = list(changes(form.data(), reference.at(seen), reference))
        return onward(submissions.submit(call.office, Typed(records)), "/settings")
    return _show(call, form, seen)


def _show(call: Call, form: Form, seen: int) -> Response:
    return page(call, "settings.html", status=form.status, form=form, seen=seen)
