"""A revision of prices as one task: the form, every customer's bill before and after, and then the notices."""

import re
from dataclasses import replace
from datetime import date

from fastapi import Response

from adapters.usecases.approvals import submissions
from adapters.usecases.approvals.batches import Typed
from adapters.usecases.contracts.editions import usable_reference
from adapters.usecases.correspondence import revising
from adapters.views.price_table.cells import Cell, cells
from adapters.views.price_table.words import Words
from adapters.web.forms.form import Field, Form, filled_with
from adapters.web.http.addresses import link
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.paging import Paging
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Call, Calling
from adapters.web.jobs.correspondence import RevisionTrial
from adapters.web.pages.recording.entering import onward
from domain.problems import NotFound, Refused
from domain.records.base import Day, Frozen, Line
from domain.records.parsing import parse_model
from domain.records.reference_data import EditionPublished
from domain.tariffs.edition import Edition
from domain.text import Text

router = guarded_router(include_in_schema=False)

_SPLIT = Text(
    "Otherwise a bill that closes from that day on is wholly at the new prices.",
    "按分しない場合、実施日以降に締める料金はすべて新料金になります。",
)
_FIELDS = [
    Field("date", Text("From", "実施日"), "date", required=True),
    Field("apportion", Text("Split the period by days", "実施日をまたぐ期間を日数で按分する"), "flag", hint=_SPLIT),
    Field("clause", Text("The clause that says so", "按分の根拠となる条項")),
]


class _Start(Frozen):
    date: Day
    apportion: bool = False
    clause: Line = "附則"


@router.get("/revisions")
def revisions_page(call: Calling) -> Response:
    reference = usable_reference(call.office)
    editions = [reference.edition_near(tariff, date.max) for tariff in sorted(reference.editions)]
    revised = {tariff for tariff, every in reference.editions.items() if len(every) > 1}
    return page(call, "revisions.html", editions=editions, revised=revised)


@router.get("/revisions/{tariff}")
@needs("clerk")
def revision_page(call: Calling, tariff: str, window: Paging, job: str = "", again: bool = False) -> Response:
    edition = _latest(call, tariff)
    if not job or again:
        tried = _tried(call, job) if job else edition
        known = {f"p{n}": cell.value for n, cell in enumerate(_cells(call, tried))}
        known_too = {"date": tried.date, "apportion": bool(tried.transition)} if job else {}
        fields = _fields(call, edition)
        return _form_page(call, edition, Form(fields, filled_with(fields, known | known_too)))
    tried, shown = _tried(call, job), call.site.jobs.find(job).shown(call.language)
    rows = shown["result"]["customers"] if shown["result"] else []
    changes = [
        (was, now.value) for was, now in zip(_cells(call, edition), _cells(call, tried), strict=False) if was != now
    ]
    found = window.shown(window.of(rows), len(rows))
    return page(call, "job_revision.html", job=shown, edition=tried, changes=changes, found=found)


@router.post("/revisions/{tariff}")
def revision_sent(call: Calling, tariff: str) -> Response:
    if job := call.typed("job"):
        record = EditionPublished(edition=_tried(call, job))
        return onward(submissions.submit(call.office, Typed([record])), "/revisions")
    edition = _latest(call, tariff)
    form = Form(_fields(call, edition), call.form.multi_items())
    with form.catching_refusals():
        asked = RevisionTrial(edition=_revised(edition, _cells(call, edition), form))
        return redirect(link("revisions", tariff, job=call.site.start_file_job(call.office, asked, call.language).id))
    return _form_page(call, edition, form)


def _revised(edition: Edition, figures: list[Cell], form: Form) -> Edition:
    data = form.data()
    start = parse_model(_Start, {name: data[name] for name in _Start.model_fields if name in data})
    typed = {cell.path: data.get(f"p{n}", "") for n, cell in enumerate(figures)}
    decimals = edition.price.decimals
    for n in (n for n, cell in enumerate(figures) if cell.path[0] == "price"):
        if re.search(rf"\.[0-9]{{{decimals}}}0*[1-9]", str(data.get(f"p{n}"))):
            en, ja = f"takes at most {decimals} decimals", f"小数は {decimals} 桁までです"
            raise Refused.because(en, ja, field=f"p{n}")
    try:
        return revising.revised(edition, start.date, typed, start.clause if start.apportion else None)
    except Refused as refusal:  # Its problems name places in the edition, and must name the form's controls.
        names = {
            ".".join(str(x + 1 if isinstance(x, int) else x) for x in path): f"p{n}" for n, path in enumerate(typed)
        }
        untagged = re.compile(rf"\.({edition.price.rule}|\([a-z ]+\))(?=\.|$)")
        placed = (
            replace(problem, field=names.get(untagged.sub("", problem.field or ""), problem.field))
            for problem in refusal.problems
        )
        raise Refused(*placed) from None


def _latest(call: Call, tariff: str) -> Edition:
    return usable_reference(call.office).edition_near(tariff, date.max)


def _tried(call: Call, job: str) -> Edition:
    if (found := call.site.jobs.find(job)).kind != RevisionTrial.job:
        raise NotFound.because("that job is no trial of a revision", "料金改定の試算ではありません")
    return Edition.model_validate(found.parameters["edition"])


def _cells(call: Call, edition: Edition) -> list[Cell]:
    return cells(Words(edition, call.language))


def _fields(call: Call, edition: Edition) -> list[Field]:
    names = (" ".join(filter(None, [cell.table, cell.row, cell.name])) for cell in _cells(call, edition))
    return [*_FIELDS, *(Field(f"p{n}", Text(name, name), "number") for n, name in enumerate(names))]


def _form_page(call: Call, edition: Edition, form: Form) -> Response:
    figures = list(zip(_cells(call, edition), form.fields[len(_FIELDS) :], strict=True))
    return page(call, "revision.html", status=form.status, edition=edition, form=form, start=_FIELDS, figures=figures)
