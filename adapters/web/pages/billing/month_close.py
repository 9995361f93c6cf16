"""The month's close: its figures are shown first, and only those are closed."""

from hashlib import sha256

from fastapi import Response

from adapters.usecases.billing import month_close
from adapters.usecases.billing.month_close import Close
from adapters.usecases.books import FIGURES
from adapters.web.forms.form import Field, Form
from adapters.web.http.addresses import link
from adapters.web.http.guard import guarded_router
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Call, Calling
from adapters.web.parameters import CloseRequest
from domain.months import Month, month_of, month_text, parse_month
from domain.problems import Conflict, Problem
from domain.records.parsing import parse_model
from domain.text import Text

router = guarded_router(include_in_schema=False)

_FIELDS = [Field("month", Text("Month", "締める月"), "month", required=True)]
_CHANGED = Text(
    "the figures have changed since they were shown; look at them again",
    "表示した後に金額が変わりました。もう一度確認してください",
)


@router.get("/close")
def close_page(call: Calling) -> Response:
    form = Form(_FIELDS, call.request.query_params.multi_items())
    if not form.data():
        return _show(call, Form(_FIELDS, [("month", month_text(month_of(call.office.today) - 1))]))
    with form.catching_refusals():
        return _show(call, form, month_close.close(call.office, _month(form), dry_run=True))
    return _show(call, form)


@router.post("/close")
def close_confirmed(call: Calling) -> Response:
    form, trial = Form(_FIELDS, call.form.multi_items()), None
    with form.catching_refusals():
        trial = month_close.close(call.office, _month(form), dry_run=True)
        if call.typed("_checked") != _digest(trial):
            form.refuse(Conflict(Problem(_CHANGED)))
            return _show(call, form, trial)
        month_close.close(call.office, _month(form), override=call.typed("override").strip() or None)
        return redirect(link("close", done="recorded"))
    return _show(call, form, trial)


def _month(form: Form) -> Month:
    return parse_month(parse_model(CloseRequest, form.data()).month)


def _digest(trial: Close) -> str:
    return sha256(ascii([trial.record.month, sorted(trial.record.figures.items())]).encode()).hexdigest()


def _show(call: Call, form: Form, trial: Close | None = None) -> Response:
    closed = [close.shown(call.language) for close in reversed(month_close.closed(call.office))]
    shown = None
    if trial:
        shown = trial.shown(call.language) | {
            "checked": _digest(trial),
            "doubted": bool(trial.doubts),
            "is_over": trial.record.month < month_text(month_of(call.office.today)),
            "is_closed": any(one["month"] == trial.record.month for one in closed),
        }
    return page(call, "close.html", status=form.status, form=form, trial=shown, closed=closed, figures=FIGURES)
