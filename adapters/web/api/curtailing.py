"""An emergency: one order to many contracts."""

from datetime import date

from fastapi import Response
from pydantic import SkipValidation

from adapters.files.sheet_output import SheetFormat, sheet_bytes
from adapters.usecases.recording.meters import curtailing
from adapters.views import Json
from adapters.views.emergency import sheet_to_measure
from adapters.web.api.common import MAY_WAIT, api_router, as_sent
from adapters.web.http.request import Calling
from adapters.web.http.responses import download
from adapters.web.parameters import Asked
from domain.records.parsing import parse_model
from projections.whatif.emergency import Order

router = api_router("curtailment")


class CurtailmentOrder(Order):
    """Give up `percent` of the contracted flow. With no `contracts`, it is for all that accept curtailment."""

    model_config = Asked.model_config


@router.post("/curtailments", **MAY_WAIT)
def curtail(call: Calling, asked: SkipValidation[CurtailmentOrder], dry_run: bool = False) -> Json:
    """Records an order for all of the contracts, or for none.

    A dry run stores nothing, and may be for a day to come.
    """
    return curtailing.curtail(call.office, parse_model(Order, as_sent(asked)), dry_run=dry_run).shown(call.language)


@router.get("/curtailments/{day}")
def list_curtailments(call: Calling, day: date) -> Json:
    """Lists the curtailments that began on that day, as measured or else as ordered."""
    return curtailing.on_record(call.office, day).shown(call.language)


@router.get("/curtailments/{day}/sheet")
def curtailment_sheet(call: Calling, day: date, format: SheetFormat = "xlsx") -> Response:
    """Returns the orders not yet measured, to be corrected and uploaded."""
    sheet = sheet_to_measure(day, curtailing.on_record(call.office, day).sheds, call.language)
    return download(sheet_bytes(sheet, format), f"curtailed-{day}.{format}")
