"""Finding a contract, and reading it down to a bill's last yen."""

from dataclasses import replace
from typing import Annotated, Literal

from fastapi import Query, Response

from adapters import views
from adapters.choices import Standing
from adapters.usecases.contracts import statements
from adapters.usecases.contracts.editions import usable_reference
from adapters.usecases.contracts.term_progress import outlook
from adapters.views import Json
from adapters.web import lists
from adapters.web.forms.records import menu, tariff_names
from adapters.web.http.addresses import ContractId
from adapters.web.http.guard import guarded_router
from adapters.web.http.paging import Paging
from adapters.web.http.rendering import page
from adapters.web.http.request import Calling
from adapters.web.pages.contracts.charts import Chart, Series
from domain.contract.facts import PlacedFact, apply_voids
from domain.records.base import Day, Fact
from domain.text import Text

router = guarded_router(include_in_schema=False)
CHARTED_MONTHS = 24


@router.get("/contracts")
def search(
    call: Calling,
    window: Paging,
    q: Annotated[str, Query(max_length=200)] = "",
    tariff: str = "",
    standing: Standing | Literal[""] = "",
) -> Response:
    found, tariffs = (
        lists.contracts(call, window, q, tariff, standing or None),
        tariff_names(usable_reference(call.office)),
    )
    return page(call, "contracts.html", found=found, tariffs=tariffs, q=q, tariff=tariff, standing=standing)


@router.get("/contracts/{contract}")
def contract_page(call: Calling, contract: ContractId) -> Response:
    with call.office.store.at_one_moment() as store:  # The ledger stands still, so that the parts of the page agree.
        office = replace(call.office, store=store)
        shown, events = outlook(office, contract, call.language), statements.history(office, contract)
        standings, chain = lists.standings(office, [contract]), statements.chain(office, contract)
    _, voided = apply_voids(
        PlacedFact(event.position, event.record) for event in events if isinstance(event.record, Fact)
    )
    months = shown["months"][-CHARTED_MONTHS:]
    return page(
        call,
        "contract.html",
        contract=shown,
        events=[views.event(event) for event in reversed(events)],
        voided={entry.position for entry in voided.values()},
        standings=standings,
        chain=chain,
        usage=_usage_chart(months, wide=not shown["terms"]) if months else None,
        peaks=_peak_chart(months) if months and shown["terms"] else None,
        menu=menu(),
    )


@router.get("/contracts/{contract}/bills/{day}")
def bill_page(call: Calling, contract: ContractId, day: Day, known_at: str = "") -> Response:
    return page(call, "bill.html", bill=lists.bill(call, contract, day, known_at))


@router.get("/contracts/{contract}/charges/{kind}/{day}")
def charge_page(call: Calling, contract: ContractId, kind: str, day: Day, known_at: str = "") -> Response:
    return page(
        call, "bill.html" if kind == "bill" else "charge.html", bill=lists.bill(call, contract, day, known_at, kind)
    )


def _usage_chart(months: list[Json], *, wide: bool) -> Chart:
    used = Series(Text("Used", "実績"), "actual", [month["usage"] for month in months])
    planned = Series(Text("Planned", "契約月別使用量"), "plan", [month["planned"] for month in months])
    lines = [planned] if any(planned.values) else []
    return Chart([month["month"] for month in months], [used], lines, width=1140 if wide else 560)


def _peak_chart(months: list[Json]) -> Chart:
    limits = [{limit["percent"]: limit["flow"] for limit in month["limits"]} for month in months]
    percents = sorted({percent for month in limits for percent in month}, key=float)
    lines = [Series(Text("Contracted", "契約流量"), "plan", [month["max_flow"] for month in months])] + [
        Series(Text(f"{percent}%", f"{percent}%"), "alarm" if n else "warn", [month.get(percent) for month in limits])
        for n, percent in enumerate(percents)
    ]
    peaks = Series(Text("Peak", "実績"), "actual", [month["peak"] for month in months])
    return Chart([month["month"] for month in months], [peaks], lines)
