import pytest

from tests.adapters.web.support import PAYMENT, last_event, position
from tests.support import osaka

JSON = {"Content-Type": "application/json"}


def test_the_api_and_the_command_line_give_the_same_statement(clerk, cli, location):
    assert [clerk.get("/contracts/C1/statement").json()] == cli("--db", location, "statement", "C1", "--json").json


def test_an_error_carries_its_field_and_clause_in_the_callers_language(clerk):
    response = clerk.record(*osaka(contract="C2", max_flow=301).records, lang="ja")
    (error,) = response.json()["errors"]
    assert (response.status_code, error["field"], error["clause"], error["contract"]) == (
        422,
        "max_flow",
        "§4(2)",
        "C2",
    )
    assert "600 以上" in error["message"]


def test_one_bad_record_stops_them_all_and_is_named_by_its_number(office, clerk):
    start = position(office)
    (error,) = clerk.record(PAYMENT, PAYMENT | {"amount": True}).json()["errors"]
    assert (error["line"], error["field"], position(office)) == (2, "amount", start)


@pytest.mark.parametrize("body", [b"{", b"[]", b"\xff", b'{"records":[1],"records":[]}', b'{"\\ud800":1}', b"[" * 9999])
def test_an_unreadable_body_gets_an_error_in_the_usual_shape(clerk, body):
    response = clerk.http.post("/api/records", content=body, headers=clerk.headers | JSON)
    assert (response.status_code in (400, 422), "field" in response.json()["errors"][0]) == (True, True)


def test_a_decimal_is_read_exactly(clerk):
    body = b'{"records":[{"type":"subsidy","month":"2026-11","per_m3":10.0000000000000000001}]}'
    response = clerk.http.post("/api/records", content=body, headers=clerk.headers | JSON)
    assert response.json()["errors"][0]["field"] == "per_m3"


def test_a_dry_run_gives_the_effect_and_stores_nothing(office, clerk):
    start = position(office)
    assert clerk.record(PAYMENT, dry_run=True).json()["effect"]["balance"]["difference"] == -335_528
    assert position(office) == start


def test_a_write_sent_again_under_its_key_gets_the_first_answer(clerk):
    first, again = (clerk.call("/runs", {"through": "2026-11"}, key="november") for _ in range(2))
    assert (again.status_code, again.json(), again.headers["idempotent-replayed"]) == (202, first.json(), "true")
    clerk.finished(first)


def test_a_key_serves_one_request_of_one_user(clerk, approver):
    clerk.record(PAYMENT, key="k")
    assert clerk.record(PAYMENT | {"amount": 1}, key="k").json()["errors"][0]["field"] == "Idempotency-Key"
    assert approver.record(PAYMENT | {"amount": 1}, key="k").json()["recorded"] == 1


def test_a_refusal_leaves_its_key_free(clerk):
    assert clerk.record(PAYMENT | {"amount": 0}, key="k").status_code == 422
    assert clerk.record(PAYMENT, key="k").json()["recorded"] == 1


def test_a_write_can_insist_that_the_contract_is_as_it_was_seen(office, clerk):
    seen = clerk.get("/contracts/C1").json()["position"]
    assert clerk.record(PAYMENT, seen_at=seen).status_code == 200
    assert clerk.record(PAYMENT | {"amount": 1}, seen_at=seen).status_code == 409
    assert last_event(office).record.amount == 335_528


def test_paging_through_the_log_meets_every_event_once(office, clerk):
    page, positions = clerk.get("/events", limit=30).json(), []
    while positions.extend(event["position"] for event in page["items"]) or page["next"]:
        page = clerk.get("/events", limit=30, before=page["next"]).json()
    assert positions == list(range(clerk.get("/head").json()["position"], 0, -1))


def test_the_description_has_every_record_the_token_and_the_key(clerk):
    described = clerk.get("/openapi.json").json()
    recording = described["paths"]["/api/records"]["post"]
    assert {"Applied", "MeterRead", "Errors"} <= described["components"]["schemas"].keys()
    assert "Idempotency-Key" in [parameter["name"] for parameter in recording["parameters"]]
    assert recording["security"] == [{"HTTPBearer": []}]
