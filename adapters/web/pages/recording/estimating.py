"""Estimates for the meters that were not read: they are shown, and recorded only when confirmed."""

from fastapi import Response

from adapters.usecases.recording.meters import estimating
from adapters.views.vocabulary import field_name
from adapters.web.forms.form import Field, Form
from adapters.web.http.addresses import link
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.paging import Paging
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Call, Calling
from adapters.web.pages.recording.entering import digest_of
from adapters.web.parameters import EstimateRequest
from domain.months import parse_month
from domain.problems import Conflict
from domain.records.parsing import parse_model

router = guarded_router(include_in_schema=False)

_FIELDS = [Field("month", field_name(None, "month"), "month", required=True), Field("route", field_name(None, "route"))]


@router.get("/estimates")
@needs("clerk")
def estimates_page(call: Calling, window: Paging) -> Response:
    form = Form(_FIELDS, {"month": f"{call.office.today:%Y-%m}", **call.request.query_params}.items())
    with form.catching_refusals():
        found = _proposed(call, form)
        shown = found.shown(call.language) | window.shown(window.of(found.rows), len(found.rows))
        return page(call, "estimates.html", form=form, found=shown, checked=digest_of(found.readings))
    return page(call, "estimates.html", status=form.status, form=form, found=None)


@router.post("/estimates")
def estimates_confirmed(call: Calling) -> Response:
    form = Form(_FIELDS, call.form.multi_items())
    with form.catching_refusals():
        found = _proposed(call, form)
        if found.readings and call.typed("_checked") != digest_of(found.readings):
            raise Conflict.because(
                "the readings have changed since this was shown; check it again",
                "表示した後に検針が記録されました。もう一度内容を確認してください",
            )
        estimating.carry_out(call.office, found)
        return redirect(link("estimates", **form.data(), done="recorded" if found.readings else "known"))
    return page(call, "estimates.html", status=form.status, form=form, found=None)


def _proposed(call: Call, form: Form) -> estimating.Estimates:
    asked = parse_model(EstimateRequest, form.data())
    return estimating.estimate(call.office, parse_month(asked.month), route=asked.route, dry_run=True)
