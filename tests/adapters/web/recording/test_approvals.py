import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from adapters.usecases.auditing import verification
from adapters.web.access import users
from tests import postgres
from tests.adapters.web.support import PAYMENT, VOID, Person, last_event, load, position
from tests.support import steam_boiler


def about(record_type, day, **fields):
    return {"type": record_type, "contract": "C1", "date": day, "note": "why", **fields}


FEE = about("charged", "2026-12-01", amount=500_000)
OVERPAID = PAYMENT | {"amount": 2_000_000}
LARGE = {
    "waived": ([FEE], about("waived", "2026-12-01", kind="one_off")),
    "settlement_agreed": ([FEE], about("settlement_agreed", "2026-12-01", kind="one_off", amount=1000)),
    "voided": ([], VOID),
    "written_off": ([], about("written_off", "2027-01-15", amount=100_001)),
    "refunded": ([OVERPAID], about("refunded", "2026-11-25", amount=100_001)),
    "taken_over": ([], about("taken_over", "2026-12-10")),
}
CHANNELS = {
    "form": lambda person, record: person.enter(record),
    "api": lambda person, record: person.record(record),
    "upload": lambda person, record: person.confirm(person.upload("some.jsonl", json.dumps(record))),
    "api upload": lambda person, record: person.call("/uploads", content=json.dumps(record), name="some.jsonl"),
}


@pytest.mark.parametrize("channel", CHANNELS)
@pytest.mark.parametrize("kind", LARGE)
def test_it_waits_for_a_second_person_by_whatever_channel_it_comes(office, clerk, approver, channel, kind):
    earlier, record = LARGE[kind]
    load(office, *earlier)
    start = position(office)
    CHANNELS[channel](clerk, record)
    assert position(office) == start
    assert approver.call("/approvals/1/approve").json()["recorded"] == 1
    (event,) = (one for one in verification.recent_events(office, limit=2) if one.record.type == kind)
    assert (event.recorded_by, event.approved_by) == ("clerk", "approver")


@pytest.mark.parametrize("channel", CHANNELS)
def test_what_is_within_the_limit_does_not_wait(office, clerk, approver, channel):
    CHANNELS[channel](clerk, about("written_off", "2027-01-15", amount=100_000))
    assert clerk.get("/contracts/C1").json()["balance"] == 941_684


@pytest.mark.parametrize("others", [[], [("second", "clerk")]])
def test_with_nobody_else_to_approve_and_no_limit_set_nothing_waits(app, others):
    admin, *_ = (Person(app, *one) for one in [("admin", "admin"), *others])
    assert admin.record(VOID).json()["recorded"] == 1


def test_the_audit_log_has_requests_rejections_users_and_tokens(app, clerk, approver):
    clerk.record(VOID)
    approver.call("/approvals/1/reject", {"reason": "the slip agrees"})
    Person(app, "admin", "admin").post("/users", {"action": "disable", "name": "clerk"})
    shown = approver.open("/audit").text
    for words in ("Approval requested", "Lowered 370,628", "Rejected", "the slip agrees", "Disabled", "Revoked"):
        assert words in shown


def test_reloading_a_page_resets_no_password_and_makes_no_token(app, office, clerk):
    admin = Person(app, "admin", "admin")
    form = {"action": "reset", "name": "clerk", "_once": "1"}
    shown = admin.send("/users", form)
    password = re.search(r"not shown again\. (\S+)", shown.text)[1]
    assert shown.response.request.method == "GET"
    assert (password in admin.open("/users").text, password in admin.send("/users", form).text) == (False, False)
    assert users.authenticate(office.store, "clerk", password)
    assert admin.send("/account", {"label": "bank"}).response.request.method == "GET"


def test_a_form_cannot_mark_a_record_as_carried_over(office, clerk):
    checked = clerk.check("/record/payment_received", **PAYMENT, carried_over="true")
    clerk.send("/record/payment_received", checked.sends | {"carried_over": "true"})
    assert (last_event(office).record.type, last_event(office).record.carried_over) == ("payment_received", False)


def test_a_takeover_lowers_nothing_of_a_contract_that_is_new(clerk, approver):
    story = steam_boiler(contract="C2", customer="見本工業").months(1).add("taken_over", "2026-11-10")
    assert clerk.record(*story.records).status_code == 200


def test_one_void_holds_back_its_whole_file(office, clerk, approver):
    start = position(office)
    response = clerk.call("/uploads", content=f"{json.dumps(PAYMENT)}\n{json.dumps(VOID)}", name="mixed.jsonl")
    assert (response.status_code, response.json()["recorded"], position(office)) == (202, 0, start)


@pytest.mark.parametrize("role", ["approver", "admin"])
def test_nobody_approves_their_own(app, office, role):
    person, _, start = Person(app, role, role), Person(app, "another", "approver"), position(office)
    assert person.record(VOID).status_code == 202
    assert (person.call("/approvals/1/approve").status_code, person.post("/approvals/1/approve").status_code) == (
        403,
        403,
    )
    assert position(office) == start


def test_nobody_hands_in_anothers_upload(clerk, approver):
    preview = approver.upload("void.jsonl", json.dumps(VOID))
    assert clerk.post(preview.response.url.path).status_code == 404


def test_the_approver_sees_the_effect_in_yen(clerk, approver):
    clerk.enter(VOID)
    page = approver.open("/approvals/1")
    assert "1,041,684 671,056 −370,628" in page.text
    assert "Approved" in approver.confirm(page, "/approvals/1/approve").text


def test_an_approver_is_told_if_the_contract_changed_since_they_looked(office, clerk, approver):
    clerk.record(VOID)
    page = approver.open("/approvals/1")
    clerk.record(PAYMENT)
    assert approver.confirm(page, "/approvals/1/approve").status == 409
    assert clerk.get("/approvals/1").json()["status"] == "pending"


def test_a_request_that_no_longer_fits_is_refused_and_stays_open(office, clerk, approver):
    load(office, FEE)
    clerk.record(LARGE["waived"][1])
    approver.record(about("voided", "2026-12-01", record="charged"))
    assert approver.call("/approvals/1/approve").status_code == 422
    request = clerk.get("/approvals/1").json()
    assert (request["status"], request["errors"][0]["record"]) == ("pending", "waived")


def test_what_could_not_be_recorded_is_not_put_to_an_approver(clerk):
    assert clerk.record(VOID | {"date": "2027-01-11"}).status_code == 422
    assert clerk.get("/approvals").json()["total"] == 0


def test_a_rejection_needs_a_reason_and_is_final(office, clerk, approver):
    clerk.record(VOID)
    assert approver.call("/approvals/1/reject", {}).status_code == 422
    assert approver.call("/approvals/1/reject", {"reason": "the slip agrees"}).json()["status"] == "rejected"
    assert approver.call("/approvals/1/approve").status_code == 409
    assert "the slip agrees" in clerk.open("/approvals/1").text


def test_asking_twice_makes_one_request_which_the_asker_may_withdraw(clerk, approver):
    assert [clerk.record(VOID).json()["approval"] for _ in range(2)] == [1, 1]
    assert clerk.call("/approvals/1/reject", {}).json()["status"] == "withdrawn"


class TestOnBothDatabases:
    @pytest.fixture(params=["sqlite", "postgresql"])
    def location(self, request, location):
        if request.param == "sqlite":
            yield location
        else:
            with postgres.running() as server, server.database() as url:
                yield url

    def test_what_is_sent_at_the_same_moment_is_done_once(self, app, office, clerk):
        approvers, start = [Person(app, f"approver{n}", "approver") for n in range(3)], position(office)
        with ThreadPoolExecutor(3) as pool:
            paid = list(pool.map(lambda _: clerk.record(PAYMENT, key="one").json(), range(3)))
            clerk.call("/uploads", content=json.dumps(VOID), name="void.jsonl")
            decided = sorted(pool.map(lambda person: person.call("/approvals/1/approve").status_code, approvers))
        assert [answer["recorded"] for answer in paid] == [1, 1, 1]
        assert decided == [200, 409, 409]
        assert position(office) == start + 3  # The payment, the void, and the file's mark.
        assert clerk.get("/tasks").json()["status"]["to_issue"] == 2
        assert [clerk.get(path, q="\0").status_code < 500 for path in ("/contracts", "/contracts/%00")] == [True, True]
