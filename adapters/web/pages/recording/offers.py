"""Recording the prices and editions that come with the release: the effect in yen, then the confirmation."""

from fastapi import Response

from adapters import views
from adapters.files.published import SUBSIDY_NOTICE
from adapters.usecases.approvals import submissions
from adapters.usecases.recording.offers import Offer, editions_on_offer, prices_on_offer
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.rendering import page
from adapters.web.http.request import Call, Calling
from adapters.web.pages.recording.entering import onward
from domain.text import Text

router = guarded_router(include_in_schema=False)


@router.get("/prices/published")
@needs("clerk")
def published_preview(call: Calling) -> Response:
    return _preview(call, prices_on_offer(call.office), Text("Published prices", "公表値の記録"), SUBSIDY_NOTICE)


@router.post("/prices/published")
def published_confirmed(call: Calling) -> Response:
    return onward(submissions.submit(call.office, prices_on_offer(call.office)), "/prices")


@router.get("/editions/update")
@needs("clerk")
def update_preview(call: Calling) -> Response:
    about = Text(
        "Bills that close from an edition's date on will take it.", "登録すると、実施日以降に締める料金に適用されます。"
    )
    return _preview(call, editions_on_offer(call.office), Text("Later editions", "新しい版の登録"), about)


@router.post("/editions/update")
def update_confirmed(call: Calling) -> Response:
    return onward(submissions.submit(call.office, editions_on_offer(call.office)), "/prices")


def _preview(call: Call, offer: Offer, title: Text, about: Text) -> Response:
    preview = submissions.preview(call.office, offer, call.language)
    records = [views.record(record) for record in offer.given]
    return page(call, "offer.html", heading=title, about=about, preview=preview, records=records)
