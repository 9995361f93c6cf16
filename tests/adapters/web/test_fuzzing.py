"""No request may meet a server error. Schemathesis makes the API's from its description, valid and invalid."""

import os
from random import Random

import pytest
import schemathesis
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance, status_code_conformance

from adapters.web import api
from adapters.web.jobs.registry import FAILED
from tests.adapters.web.support import VOID, Person, as_typed
from tests.support import steam_boiler

EXAMPLES = int(os.environ.get("YAKKAN_FUZZ_EXAMPLES", "6"))
OPERATIONS = [(route.path, method) for router in api.ROUTERS for route in router.routes for method in route.methods]
EXISTING = {"contract": "C1", "day": "2026-11-10", "tariff": "osaka-cng-b", "record_type": "applied"}


@pytest.fixture(scope="session")
def described(_routes):
    return schemathesis.openapi.from_asgi("/api/openapi.json", _routes)


@pytest.mark.parametrize(("path", "method"), OPERATIONS)
def test_no_request_meets_a_server_error(app, described, clerk, path, method):
    clerk.record(VOID)
    admin, operation = Person(app, "admin", "admin"), described[path][method]
    cases = operation.as_strategy() | operation.as_strategy(generation_mode=GenerationMode.NEGATIVE)

    @settings(max_examples=EXAMPLES, phases=[Phase.generate])
    @given(cases, st.booleans())
    def call(case, existing):
        if existing:  # Or nearly every request would end at "there is no such contract".
            case.path_parameters.update({name: EXISTING.get(name, 1) for name in case.path_parameters})
        response = case.call(headers=admin.headers)
        case.validate_response(
            response, checks=[not_a_server_error, status_code_conformance, response_schema_conformance]
        )
        if response.status_code == 202 and "id" in response.json() and "idempotent-replayed" not in response.headers:
            job = app.state.site.jobs.find(response.json()["id"])
            job.finished.wait()
            assert FAILED not in job.problems

    call()


AWKWARD = [
    *("0", "1", "-1", "30", "1.5", "1e400", "NaN", "9" * 40, "999999999999", "true", "C1", "C2"),
    *("\0", "%", "見本", "x" * 3000),
    *("2026-11-10", "2027-01-11", "2027-06-10", "1970-01-01", "2098-12-31", "0001-01-01", "2026-02-30"),
    *("2026-11", "2027-12", "1970-01", "2098-12", "osaka-cng-b", "tokyo-area-retail"),
]  # fmt: skip
# Each form, with values that it accepts. A few of its controls then get others.
FORMS = {
    "GET /contracts/C1/whatif": {"through": "2027-06"},
    "GET /contracts/C1/advice": {},
    "GET /contracts/C1/bills/2026-11-10": {},
    "GET /contracts": {},
    "GET /audit": {},
    "GET /quote": {"tariff": "yamanashi-steam-boiler", "month": "2026-11", "usage": "3000", "set.max_flow": "30"},
    "POST /contracts/C1/change": {"starts": "2027-01-11", "successor": "C2", "changes.override": "agreed"},
    "POST /record/applied": dict(as_typed(steam_boiler(contract="C2", override="agreed").records[0])),
    "POST /record/cancelled": {"contract": "C1", "date": "2027-01-10", "reason": "customer_request"},
    "POST /record/taken_over": {"contract": "C1", "date": "2026-11-10"},
    "POST /record/subsidy": {"month": "2026-11", "per_m3": "10"},
    "POST /whatif": {"subsidy.month": "2026-11", "subsidy.per_m3": "10"},
    "POST /files": {"errand": "report", "report.kind": "balances", "report.format": "csv"},
}


@pytest.mark.parametrize("form", FORMS)
def test_no_form_meets_a_server_error(clerk, form):
    (method, path), random = form.split(), Random(form)
    page = clerk.open(path)
    controls = [one["name"] for one in (*page.all("input"), *page.all("select")) if one.get("name", "_")[0] != "_"]
    values = AWKWARD + [option["value"] for option in page.all("option")]
    for _ in range(EXAMPLES):
        typed = FORMS[form] | {random.choice(controls): random.choice(values) for _ in range(random.randint(1, 2))}
        answer = clerk.awaited(clerk.open(path, **typed) if method == "GET" else clerk.send(path, typed))
        assert (typed, answer.status < 500, FAILED.message.en in answer.text) == (typed, True, False)
