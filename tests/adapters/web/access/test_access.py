import time
from datetime import timedelta

import pytest
from sqlalchemy import event, select

from adapters.store import office_tables
from adapters.web.access import credentials, users
from adapters.web.access.throttle import Throttle
from adapters.web.http.request import SESSION_COOKIE
from adapters.web.refusals import TooSoon
from tests.adapters.web.support import PASSWORD, PAYMENT, VOID, Page, Person, last_event, position


def sign_in(app, name="clerk", password=PASSWORD, address="/login"):
    return Person(app).post(address, {"name": name, "password": password})


def secret_shown(page):
    return page.response.text.partition('id="secret">')[2].partition("<")[0]


def test_a_new_ledger_has_nobody_who_can_sign_in(app):
    assert "yakkan users add" in Person(app).open("/login").text
    assert sign_in(app, "admin", "admin").status_code == 401


def test_signing_in_gives_a_new_cookie_that_scripts_cannot_read(app, clerk):
    visitor = Person(app)
    before = visitor.http.cookies[SESSION_COOKIE]
    response = visitor.post("/login", {"name": "ＣＬＥＲＫ", "password": PASSWORD})
    assert "HttpOnly" in response.headers["set-cookie"]
    assert "SameSite=lax" in response.headers["set-cookie"]
    assert visitor.http.cookies[SESSION_COOKIE] != before
    assert visitor.get("/me").json() == {"name": "clerk", "role": "clerk"}


def test_over_tls_the_cookie_never_travels_without_it(app):
    assert "Secure" in Person(app).http.get("https://testserver/login").headers["set-cookie"]


def test_a_wrong_name_and_a_wrong_password_get_the_same_answer(app, clerk):
    assert Page(sign_in(app, "nobody")).text == Page(sign_in(app, password="wrong")).text


@pytest.mark.parametrize(
    ("onward", "expected"),
    [
        ("/run", "/run"),
        ("//elsewhere.invalid", "/"),
        ("https://elsewhere.invalid", "/"),
        ("/%5Cx", "/"),
        ("/%09/x", "/"),
    ],
)
def test_after_signing_in_one_is_only_sent_on_within_the_site(app, clerk, onward, expected):
    assert sign_in(app, address=f"/login?next={onward}").headers["location"] == expected


def test_a_stranger_is_brought_back_to_the_page_that_they_asked_for(app, clerk):
    login = Person(app).http.get("/contracts/a%3Fb?lang=ja").headers["location"]
    assert sign_in(app, address=login).headers["location"] == "/contracts/a%3Fb?lang=ja"


def test_after_five_failures_even_the_right_password_must_wait_five_minutes(app, clerk, monkeypatch):
    assert [sign_in(app, password="wrong").status_code for _ in range(5)] == [401] * 5
    response = sign_in(app)
    assert (response.status_code, 240 < int(response.headers["retry-after"]) <= 300) == (429, True)
    later = time.time() + 301
    monkeypatch.setattr(time, "time", lambda: later)
    assert sign_in(app).status_code == 303


def test_one_address_cannot_try_name_after_name_but_may_sign_in_a_whole_office():
    throttle = Throttle()
    for n in range(65):
        throttle.attempt(f"name{n}", "here")
        throttle.ended(f"name{n}", "here", proven=n < 40)
    with pytest.raises(TooSoon):
        throttle.attempt("another", "here")


def test_the_database_holds_no_password_session_or_token(office, clerk):
    stored = str([office_tables.rows(office.store, select(table)) for table in office_tables.metadata.sorted_tables])
    assert "$argon2id$" in stored
    secrets = [PASSWORD, clerk.http.cookies[SESSION_COOKIE], clerk.headers["Authorization"].split()[1]]
    assert [secret for secret in secrets if secret in stored] == []


def test_a_session_is_worth_nothing_after_signing_out(office, clerk):
    secret = clerk.http.cookies[SESSION_COOKIE]
    clerk.post("/logout")
    assert credentials.session_user(office.store, secret) is None


def test_a_session_ends_after_twelve_hours(office, clerk):
    for age, status in [(timedelta(hours=11, minutes=59), 200), (timedelta(hours=12, minutes=1), 303)]:
        with office_tables.changing(office.store) as connection:
            connection.execute(office_tables.sessions.update().values(created_at=office_tables.ago(age)))
        assert clerk.http.get("/contracts").status_code == status


def test_a_disabled_user_loses_session_token_and_password_at_once(app, office, clerk):
    users.change(office, "clerk", disabled=True)
    assert (clerk.http.get("/").status_code, clerk.get("/me").status_code, sign_in(app).status_code) == (303, 401, 401)


def test_a_new_role_holds_for_sessions_and_tokens_that_exist(office, clerk):
    users.change(office, "clerk", role="viewer")
    assert (clerk.http.get("/record").status_code, clerk.record(PAYMENT).status_code) == (403, 403)


def test_a_token_is_shown_once_and_only_its_owner_revokes_it(office, clerk, approver):
    clerk.headers = {"Authorization": "Bearer " + secret_shown(clerk.send("/account", {"label": "meters"}))}
    token = credentials.tokens(office.store, "clerk")[-1]["id"]
    approver.send("/account", {"revoke": token})
    assert clerk.get("/me").status_code == 200
    clerk.send("/account", {"revoke": token})
    assert clerk.get("/me").status_code == 401


def test_changing_a_password_takes_the_old_one_and_ends_other_sessions(app, office, clerk):
    old_session, new = clerk.http.cookies[SESSION_COOKIE], "another long password"
    assert clerk.post("/account", {"current": "wrong", "password": new}).status_code == 422
    assert "12 to 256" in clerk.send("/account", {"current": PASSWORD, "password": "short"}).text
    assert clerk.post("/account", {"current": PASSWORD, "password": new}).status_code == 303
    assert credentials.session_user(office.store, old_session) is None
    assert (sign_in(app).status_code, sign_in(app, password=new).status_code) == (401, 303)


def test_an_administrator_adds_users_but_cannot_lock_themselves_out(app):
    admin = Person(app, "admin", "admin")
    password = secret_shown(admin.send("/users", {"action": "add", "name": "見本", "role": "viewer"}))
    assert sign_in(app, "見本", password).status_code == 303
    assert "already exists" in admin.send("/users", {"action": "add", "name": "ADMIN", "role": "viewer"}).text
    assert admin.post("/users", {"action": "disable", "name": "Admin"}).status_code == 422
    assert admin.get("/me").json()["role"] == "admin"


def test_a_form_needs_this_sessions_token_and_this_site(office, clerk, approver):
    checked, start = clerk.check("/record/payment_received", **PAYMENT).sends, position(office)
    attempts = [
        clerk.post("/record/payment_received", checked | {"_csrf": ""}),
        clerk.post("/record/payment_received", checked | {"_csrf": approver.csrf}),
        clerk.post("/record/payment_received", checked, headers={"Sec-Fetch-Site": "cross-site"}),
    ]
    assert [response.status_code for response in attempts] == [403] * 3
    assert position(office) == start


def test_the_login_form_cannot_be_forged_either(app, clerk):
    assert Person(app).post("/login", {"name": "clerk", "password": PASSWORD, "_csrf": "x"}).status_code == 403


def test_a_cookie_reads_the_api_but_never_writes_to_it(clerk):
    clerk.headers = {}
    assert (clerk.get("/head").status_code, clerk.record(PAYMENT).status_code) == (200, 401)


def test_every_event_names_its_user(office, clerk, approver):
    clerk.enter(PAYMENT)
    assert last_event(office).recorded_by == "clerk"
    approver.finished(approver.call("/runs", {"through": "2027-01"}))
    assert (last_event(office).record.type, last_event(office).recorded_by) == ("document_issued", "approver")


@pytest.mark.parametrize("chunked", [False, True])
@pytest.mark.parametrize(("path", "limit"), [("/records", 1_000_000), ("/uploads", 20_000_000)])
def test_a_request_past_the_limit_is_refused(clerk, path, limit, chunked):
    body = b" " * (limit + 1)
    assert clerk.call(path, content=iter([body]) if chunked else body, name="large.csv").status_code == 413


@pytest.mark.parametrize("path", ["/", "/login", "/api/me", "/nowhere", "/static/pages.js"])
def test_every_answer_forbids_outside_and_inline_code(clerk, path):
    policy = clerk.http.get(path).headers["content-security-policy"]
    assert policy.startswith("default-src 'none'; script-src 'self'; style-src 'self';")


def test_browsing_takes_no_lock_and_writes_nothing(office, clerk, approver):
    clerk.record(VOID)
    statements = []
    event.listen(office.store.engine, "before_cursor_execute", lambda *called: statements.append(called[2].split()[0]))
    for path in (
        "/",
        "/run",
        "/contracts",
        "/contracts/C1",
        "/contracts/C1/bills/2026-11-10",
        "/approvals/1",
        "/audit",
    ):
        assert clerk.awaited(clerk.open(path)).status == 200
    assert clerk.get("/contracts/C1").status_code == 200
    assert set(statements) == {"SELECT", "WITH", "BEGIN", "PRAGMA"}  # The last asks whether a table is there.
