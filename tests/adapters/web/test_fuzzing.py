"""Schemathesis makes requests from the API's description, valid and invalid. None may meet a server error."""

import os

import pytest
import schemathesis
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance, status_code_conformance

from adapters.web import api
from adapters.web.jobs import FAILED
from tests.adapters.web.support import VOID, Person

EXAMPLES = int(os.environ.get("YAKKAN_FUZZ_EXAMPLES", "8"))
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
        if response.status_code == 202 and "id" in response.json():
            job = app.state.site.jobs.find(response.json()["id"])
            job.finished.wait()
            assert FAILED not in job.problems

    call()
