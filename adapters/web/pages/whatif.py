"""What-ifs, advice and quotes. Nothing here records, so a viewer may use it all."""

from dataclasses import replace

from fastapi import Response

from adapters.files.editions import parse_edition
from adapters.usecases.contracts import statements
from adapters.usecases.contracts.editions import usable_reference
from adapters.usecases.contracts.term_progress import outlook
from adapters.usecases.whatif.advice import advise
from adapters.usecases.whatif.one_contract import whatif
from adapters.views import Json
from adapters.views.vocabulary import field_name
from adapters.web.forms import scenarios
from adapters.web.forms.form import Field, Form
from adapters.web.forms.hints import M3
from adapters.web.forms.records import quote_fields, tariff_names
from adapters.web.http.addresses import ContractId, link
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Calling
from adapters.web.pages.contracts.charts import Chart, Series
from adapters.web.pages.recording.uploading import attached
from adapters.web.parameters import QuoteRequest
from domain.records.parsing import parse_model
from domain.text import Text
from projections.whatif.scenario import parse_scenario

router = guarded_router(include_in_schema=False)
CHARTED_MONTHS = 36


@router.get("/contracts/{contract}/whatif")
def whatif_page(call: Calling, contract: ContractId) -> Response:
    office, language = call.office, call.language
    shown, events = outlook(office, contract, language), statements.history(office, contract)
    fields = scenarios.contract_fields(usable_reference(office), events, with_terms=bool(shown["terms"]))
    form, result = Form(fields, call.request.query_params.multi_items(), shown["tariff"] or ""), None
    if (data := form.data()) or call.request.query_params:
        with form.catching_refusals():
            next_period = shown["particulars"] and shown["particulars"]["next_period"]
            scenario = parse_scenario(scenarios.scenario_data(data, next_period), contract)
            result = whatif(office, contract, scenario, language=language)
    months = result["summary"]["months"][-CHARTED_MONTHS:] if result else []
    chart = _before_and_after(months) if months else None
    return page(call, "whatif.html", status=_status(form), contract=shown, form=form, result=result, chart=chart)


@router.get("/contracts/{contract}/advice")
def advice_page(call: Calling, contract: ContractId) -> Response:
    office, language = call.office, call.language
    shown, form = outlook(office, contract, language), Form(scenarios.OUTLOOK, call.request.query_params.multi_items())
    advice = chart = None
    with form.catching_refusals():
        advice = advise(office, contract, parse_scenario(form.data()).outlook, language=language)
    if advice and any(one["cost"] for one in advice["leaving"]):
        costs = Series(Text("Cost of leaving", "解約の費用"), "actual", [one["cost"] for one in advice["leaving"]])
        chart = Chart([one["date"][:7] for one in advice["leaving"]], [costs], width=760)
    return page(call, "advice.html", contract=shown, form=form, advice=advice, chart=chart)


@router.get("/whatif")
def portfolio_form(call: Calling) -> Response:
    return page(call, "portfolio.html", form=Form(scenarios.portfolio_fields(usable_reference(call.office))))


@router.post("/whatif")
@needs("viewer")
def portfolio_sent(call: Calling) -> Response:
    form = Form(scenarios.portfolio_fields(usable_reference(call.office)), call.form.multi_items())
    name, content = attached(call)
    with form.catching_refusals():
        scenario = parse_scenario(scenarios.scenario_data(form.data()))
        if name:
            scenario = replace(scenario, add=(*scenario.add, parse_edition(content, name)))
        return redirect(link("jobs", call.site.start_whatif(call.office, scenario, call.language).id))
    return page(call, "portfolio.html", status=form.status, form=form)


@router.get("/quote")
def quote_page(call: Calling) -> Response:
    reference = usable_reference(call.office)
    fields = [
        Field("tariff", field_name(None, "tariff"), "select", required=True, choices=tariff_names(reference)),
        Field("month", field_name(None, "month"), "month", required=True),
        Field("usage", Text("Usage", "使用量"), "number", required=True, unit=M3),
        Field(
            "set", Text("The contract's terms", "契約の内容"), "group", required=True, children=quote_fields(reference)
        ),
    ]
    form, priced = Form(fields, call.request.query_params.multi_items()), None
    if data := form.data():
        with form.catching_refusals():
            priced = parse_model(QuoteRequest, data).priced(call.office, call.language)
    return page(call, "quote.html", status=_status(form), form=form, priced=priced)


def _status(form: Form) -> int:
    return 422 if form.problems else 200


def _before_and_after(months: list[Json]) -> Chart:
    before = Series(Text("Before", "変更前"), "before", [month["before"] for month in months])
    after = Series(Text("After", "変更後"), "actual", [month["after"] for month in months])
    return Chart([month["month"] for month in months], [before, after], width=700, height=220)
