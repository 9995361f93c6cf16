"""The move from an old system: its steps with their totals, and the parallel run."""

from fastapi import Response

from adapters.files.source import on_disk
from adapters.usecases.moving_in import parallel_run
from adapters.usecases.moving_in.totals import totals
from adapters.views import Json
from adapters.web.forms.form import Field, Form
from adapters.web.http.guard import guarded_router, needs, takes_a_file
from adapters.web.http.rendering import page
from adapters.web.http.request import Call, Calling
from adapters.web.pages.recording.uploading import attached
from domain.problems import Refused
from domain.text import Text

router = guarded_router(include_in_schema=False)

MOST_SHOWN = 1000
_COLUMNS = Text("CSV or Excel, with 契約番号, 検針日 and 請求額.", "契約番号、検針日、請求額の列がある CSV か Excel。")
_FIELDS = [
    Field("file", Text("The old system's bills", "旧システムの請求一覧"), "file", required=True, hint=_COLUMNS),
    Field(
        "sheet",
        Text("Sheet", "シート名"),
        hint=Text("For a workbook with several.", "シートが複数ある場合に指定します。"),
    ),
]


@router.get("/moving-in")
def moving_in_page(call: Calling) -> Response:
    return page(call, "moving_in.html", totals=totals(call.office))


@router.get("/comparison")
def comparison_form(call: Calling) -> Response:
    return _comparison_page(call, Form(_FIELDS, []), None)


@router.post("/comparison")
@needs("viewer")
@takes_a_file
def comparison_sent(call: Calling) -> Response:
    form, (name, content) = Form(_FIELDS, call.form.multi_items()), attached(call)
    with form.catching_refusals(), on_disk(content) as path:
        if not name:
            raise Refused.because("choose a file", "ファイルを選んでください", field="file")
        found = parallel_run.compare(call.office, path, name=name, sheet=call.typed("sheet") or None)
        return _comparison_page(call, form, found.shown(call.language) | {"name": name})
    return _comparison_page(call, form, None)


def _comparison_page(call: Call, form: Form, found: Json | None) -> Response:
    return page(call, "comparison.html", status=form.status, form=form, found=found, most=MOST_SHOWN)
