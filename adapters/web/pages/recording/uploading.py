"""Uploading a file: it is checked whole, shown, and recorded only when confirmed."""

from collections.abc import Sequence
from functools import partial

from fastapi import Response
from starlette.datastructures import UploadFile

from adapters.usecases.approvals import submissions
from adapters.usecases.approvals.batches import (
    CURTAILED_HOURS,
    LOAD_METER,
    ReadingOptions,
    Upload,
    find_upload,
    keep_upload,
    with_last_meanings,
)
from adapters.views import Json
from adapters.views.vocabulary import field_name
from adapters.web import lists
from adapters.web.forms.form import Field, Form
from adapters.web.forms.records import menu
from adapters.web.http.addresses import link
from adapters.web.http.guard import guarded_router, needs, takes_a_file
from adapters.web.http.paging import Paging, Window
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Call, Calling
from adapters.web.pages.recording import previews
from adapters.web.pages.recording.entering import onward
from adapters.web.refusals import status_of
from domain.problems import Problem, Refused
from domain.records.labels import RECORD_LABELS
from domain.records.parsing import parse_model
from domain.text import Text

router = guarded_router(include_in_schema=False)

_TYPES = {name: RECORD_LABELS[name] for names in menu().values() for name in names}
_ENCODINGS = {"utf-8": Text("UTF-8", "UTF-8"), "cp932": Text("Shift_JIS (CP932)", "Shift_JIS (CP932)")}
_STAMPS = {"start": Text("Start", "1時間の始まり"), "end": Text("End", "1時間の終わり")}
_IF_ASKED = Text("Only if the check asks for it.", "確認で求められたときだけ選びます。")
_IF_CURTAILED = Text("For a curtailment's hours.", "緊急調整の実績を時間値から求めるとき。")
_FIELDS = [
    Field(
        "file",
        Text("File", "ファイル"),
        "file",
        required=True,
        hint=Text(
            "CSV, Excel (xlsx), an agent's file of slips, a journal (JSON Lines) or an edition (TOML), up to 20 MB.",
            "CSV、Excel (xlsx)、払込票の収納データ、ジャーナル (JSON Lines)、約款の版 (TOML)。20 MB まで。",
        ),
    ),
    Field(
        "record_type",
        Text("Record type", "記録種別"),
        "select",
        choices={
            **_TYPES,
            LOAD_METER: Text("A load meter's hours", "負荷計測器の時間値"),
            CURTAILED_HOURS: Text("A load meter's hours, for a curtailment", "負荷計測器の時間値（緊急調整の実績）"),
        },
        hint=Text(
            "For a load meter, or if the columns leave doubt.", "時間値のときや、見出しで判断できないときに選びます。"
        ),
    ),
    Field(
        "sheet",
        Text("Sheet", "シート名"),
        hint=Text("For a workbook with several.", "シートが複数ある場合に指定します。"),
    ),
    Field("encoding", Text("Encoding", "文字コード"), "select", choices=_ENCODINGS, hint=_IF_ASKED),
    Field(
        "contract",
        field_name(None, "contract"),
        hint=Text("For hours without that column.", "時間値に契約番号の列がないとき。"),
    ),
    Field("stamps", Text("An hour's time is its", "時間値の時刻の意味"), "select", choices=_STAMPS, hint=_IF_ASKED),
    Field("date", Text("Curtailment began on", "緊急調整の開始日"), "date", hint=_IF_CURTAILED),
    Field("start_hour", Text("At the hour, 0 to 23", "開始時刻（0〜23 時）"), "number", hint=_IF_CURTAILED),
    Field("hours", field_name("curtailed", "hours"), "number", hint=Text("If not as ordered.", "指令と異なるとき。")),
]


@router.get("/uploads")
@needs("clerk")
def upload_form(call: Calling, window: Paging) -> Response:
    return _form_page(call, Form(_FIELDS, call.request.query_params.multi_items()), window)


@router.post("/uploads")
@takes_a_file
def upload_sent(call: Calling, window: Paging) -> Response:
    form = Form(_FIELDS, call.form.multi_items())
    with form.catching_refusals():
        options = with_last_meanings(call.office, *(file := attached(call)), parse_model(ReadingOptions, form.data()))
        upload = keep_upload(call.office, *file, options)
        return redirect(link("uploads", upload.id))
    return _form_page(call, form, window)


@router.get("/uploads/{upload}")
@needs("clerk")
def upload_preview(call: Calling, upload: str) -> Response:
    found = find_upload(call.site.store, upload, owner=call.signed_in.name)
    preview = partial(submissions.preview, batch=found, language=call.language)
    show = partial(_preview_page, call, found)
    if len(found.content) > previews.LONG_UPLOAD:
        return previews.by_a_job(call, preview, show, about={"upload": found.id}, title=found.name)
    try:
        shown = preview(call.office)
    except Refused as refusal:
        return show(None, refusal.problems)
    return show(shown, ())


@router.post("/uploads/{upload}")
def upload_confirmed(call: Calling, upload: str) -> Response:
    found = find_upload(call.site.store, upload, owner=call.signed_in.name)
    try:
        return onward(submissions.submit(call.office, found), "/uploads")
    except Refused as refusal:
        return _preview_page(call, found, None, refusal.problems, status_of(refusal))


@router.post("/uploads/{upload}/columns")
def upload_explained(call: Calling, upload: str) -> Response:
    """Reads the file again with new meanings.

    It becomes another upload, since the first may be waiting for approval as it was.
    """
    found = find_upload(call.site.store, upload, owner=call.signed_in.name)
    sent, surveyed = Form([], call.form.multi_items()), found.survey(call.office)
    changed = {
        one.heading: meaning
        for number, one in enumerate(surveyed.columns if surveyed else ())
        if (meaning := sent.value(f"column.{number}")) != one.meaning
    }
    asked = {"record_type": sent.value("record_type") or None, "columns": found.options.columns | changed}
    options = parse_model(ReadingOptions, found.options.model_dump() | asked)
    return redirect(link("uploads", keep_upload(call.office, found.name, found.content, options).id))


def attached(call: Call, control: str = "file") -> tuple[str, bytes]:
    """Returns the name and content of the form's file. Both are empty if it has none."""
    file = call.form.get(control)
    return (file.filename or "", file.file.read()) if isinstance(file, UploadFile) else ("", b"")


def _form_page(call: Call, form: Form, window: Window) -> Response:
    return page(call, "upload.html", status=form.status, form=form, types=_TYPES, imported=lists.imported(call, window))


def _preview_page(
    call: Call, upload: Upload, preview: Json | None, problems: Sequence[Problem], status: int = 200
) -> Response:
    shown = {"upload": upload, "preview": preview, "problems": problems, "survey": upload.survey(call.office)}
    return page(call, "upload_preview.html", status=status, types=_TYPES, **shown)
