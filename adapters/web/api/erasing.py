"""Forgetting former customers."""

from adapters.usecases.erasing import erase, retention
from adapters.views import Json
from adapters.web.api.common import api_router
from adapters.web.http.addresses import ContractId
from adapters.web.http.paging import Paging
from adapters.web.http.request import Calling
from adapters.web.parameters import Asked
from domain.records.base import Grounds

router = api_router("erasure")


class Erasure(Asked):
    note: Grounds
    dry_run: bool = False


@router.get("/erasable")
def list_erasable(call: Calling, window: Paging) -> Json:
    """Returns the former customers who owe nothing, and are past the retention period."""
    found = retention.due(call.office)
    return window.shown(window.of(found), len(found))


@router.post("/contracts/{contract}/erasure")
def erase_contract(call: Calling, contract: ContractId, asked: Erasure) -> Json:
    """Erases a former customer.

    It cannot be undone, and waits for an approver where there is one. The answer counts what went.
    """
    found = erase.erase(call.office, contract, asked.note, dry_run=asked.dry_run)
    return found if asked.dry_run else found | {"words": []}  # The answer is kept for a request that comes again.
