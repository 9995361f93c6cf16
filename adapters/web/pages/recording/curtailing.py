"""An emergency: the order is shown with its flow and yen, and recorded only when confirmed."""

from fastapi import Response

from adapters.usecases.contracts.statements import current_reference
from adapters.usecases.recording.meters import curtailing
from adapters.usecases.recording.meters.curtailing import Emergency
from adapters.views.vocabulary import field_name
from adapters.web.forms.form import Field, Form
from adapters.web.http.addresses import link
from adapters.web.http.guard import guarded_router
from adapters.web.http.paging import Paging, Window
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Call, Calling
from adapters.web.pages.recording.entering import digest_of
from adapters.web.parameters import Asked
from domain.problems import Conflict
from domain.records.base import Day
from domain.records.parsing import parse_model
from domain.text import Text
from projections.whatif.emergency import Order

router = guarded_router(include_in_schema=False)


class _OneDay(Asked):
    date: Day


@router.get("/curtailments")
def curtailments(call: Calling, window: Paging) -> Response:
    """Returns an order's preview or, with a date alone, what is on record."""
    form = Form(_fields(call), call.request.query_params.multi_items())
    if not (data := form.data()):
        return _show(call, Form(form.fields, [("date", str(call.office.today))]), window)
    with form.catching_refusals():
        if data.keys() == {"date"}:
            return _show(call, form, window, curtailing.on_record(call.office, parse_model(_OneDay, data).date))
        order = parse_model(Order, data)
        return _show(call, form, window, curtailing.curtail(call.office, order, dry_run=True), order)
    return _refused(call, form)


@router.post("/curtailments")
def order_confirmed(call: Calling) -> Response:
    form = Form(_fields(call), call.form.multi_items())
    with form.catching_refusals():
        order = parse_model(Order, form.data())
        planned = curtailing.curtail(call.office, order, dry_run=True)
        if planned.new and call.typed("_checked") != digest_of(planned.new.values()):
            raise Conflict.because(
                "the contracts have changed since this was shown; check it again",
                "表示した後に対象の契約が変わりました。もう一度内容を確認してください",
            )
        curtailing.carry_out(call.office, order, planned)
        return redirect(link("curtailments", date=order.date, done="recorded" if planned.new else "known"))
    return _refused(call, form)


def _fields(call: Call) -> list[Field]:
    suppliers = dict(sorted(current_reference(call.office).suppliers().items()))
    alone = Text("Alone, it shows what is on record.", "日付だけなら記録済みの内容を表示します。")
    share = Text("Of each contracted flow.", "契約最大時間流量を減らす割合。")
    everyone = Text(
        "One a line. If blank, every running contract that accepts curtailment.",
        "1行に1件。空欄なら、緊急調整を承諾している供給中の契約すべてが対象です。",
    )
    return [
        Field("date", Text("Day it begins", "開始日"), "date", required=True, hint=alone),
        Field("hours", field_name("curtailed", "hours"), "number"),
        Field("percent", Text("Reduction", "調整率"), "number", unit=Text("%", "%"), hint=share),
        Field(
            "supplier",
            field_name(None, "supplier"),
            "select",
            choices=suppliers,
            hint=Text("All, if blank.", "空欄ならすべて。"),
        ),
        Field("contracts", Text("Contracts", "契約番号"), "lines", hint=everyone),
    ]


def _refused(call: Call, form: Form) -> Response:
    refused = [problem for problem in form.problems if problem.contract]
    form.problems = [problem for problem in form.problems if not problem.contract]
    return page(call, "curtailments.html", status=form.status, form=form, found=None, refused=refused)


def _show(
    call: Call, form: Form, window: Window, found: Emergency | None = None, order: Order | None = None
) -> Response:
    shown = None
    if found:
        shown = found.shown(call.language)
        shown |= window.shown(window.of(shown["contracts"]), len(found.sheds)) | {
            "checked": digest_of(found.new.values())
        }
    return page(call, "curtailments.html", form=form, found=shown, order=order, refused=())
