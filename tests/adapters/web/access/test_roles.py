"""Every route, with every role and with none."""

import pytest

from adapters.web import api, pages
from adapters.web.access.users import ROLES
from adapters.web.forms.records import FORM_TYPES
from tests.adapters.web.support import Person, position

# The least role for each route. It is written out, so that a new route fails here until someone has decided.
LEAST = {
    None: "GET /login, POST /login, GET /api/health",
    "viewer": """
        GET /, GET /contracts, GET /contracts/{contract}, GET /contracts/{contract}/bills/{day},
        GET /contracts/{contract}/charges/{kind}/{day}, GET /contracts/{contract}/whatif,
        GET /contracts/{contract}/advice, GET /whatif, POST /whatif, GET /quote, GET /run, GET /jobs/{job},
        GET /invoices, GET /prices, GET /editions/{tariff}/{day}, GET /files, POST /files, GET /audit, POST /audit,
        GET /approvals, GET /approvals/{number}, GET /account, POST /account,
        GET /curtailments, GET /api/curtailments/{day}, GET /api/curtailments/{day}/sheet,
        GET /bank, GET /bank/cleared, GET /bank/cash, GET /api/cash,
        GET /close, GET /api/credits/waiting, GET /api/credits/cleared, GET /api/closes,
        GET /accounts, GET /accounts/{account}, GET /api/accounts, GET /api/accounts/{account},
        GET /api/me, GET /api/head, GET /api/events, GET /api/events.csv, GET /api/prices, GET /api/editions,
        GET /api/imports, GET /api/editions/{tariff}/{day}/tables,
        GET /api/editions/{tariff}/{day}, GET /api/contracts, GET /api/contracts/{contract},
        GET /api/contracts/{contract}/statement, GET /api/contracts/{contract}/events,
        GET /api/contracts/{contract}/explanations/{day}, GET /api/contracts/{contract}/bills/{day},
        GET /api/contracts/{contract}/charges/{kind}/{day}, GET /api/contracts/{contract}/charges/{kind}/{day}/dossier,
        GET /api/contracts/{contract}/bills/{day}/dossier, POST /api/contracts/{contract}/whatif,
        POST /api/contracts/{contract}/advice, POST /api/quotes, POST /api/conditions, GET /api/approvals,
        GET /api/approvals/{number}, GET /api/approvals/{number}/file, GET /api/tasks, GET /api/held-bills,
        POST /api/whatif, GET /api/jobs/{job}, GET /api/jobs/{job}/file, GET /api/invoices, GET /api/invoices/{number},
        GET /api/invoices/{number}/pdf, GET /api/templates/{record_type}, POST /api/reports, POST /api/journals,
        GET /reminders, GET /api/reminders, GET /api/stops,
        GET /watch, GET /api/watch, GET /api/contracts/{contract}/watch-letter,
        GET /renewals, POST /renewals, POST /api/renewals, GET /api/contracts/{contract}/closing-statement,
        POST /api/reading-sheets, GET /manual/{name}, GET /manual/images/{image},
        GET /erasures, GET /api/erasable, GET /revisions,
        GET /moving-in, GET /comparison, POST /comparison, GET /api/moved-in, POST /api/comparisons,
        POST /api/pdfs, POST /api/verifications, POST /logout""",
    "clerk": """
        GET /record, GET /record/{record_type}, POST /record/{record_type}, POST /record/applied/conditions,
        GET /contracts/{contract}/change, POST /contracts/{contract}/change, GET /uploads, POST /uploads,
        GET /uploads/{upload}, POST /uploads/{upload}, POST /uploads/{upload}/columns,
        POST /run, GET /debits, POST /debits, GET /debits/withdrawal,
        POST /debits/withdrawal, POST /approvals/{number}/reject,
        GET /contracts/{contract}/handover, POST /contracts/{contract}/handover, GET /contracts/{contract}/mend,
        GET /contracts/{contract}/follow, POST /contracts/{contract}/follow,
        POST /contracts/{contract}/mend, POST /api/contracts/{contract}/handovers,
        POST /curtailments, POST /api/curtailments,
        GET /imports/{batch}/undo, POST /imports/{batch}/undo, POST /api/imports/{batch}/undo,
        POST /reminders, POST /reminders/copies, POST /api/reminders, POST /api/reminder-copies,
        GET /bank/statements, POST /bank/statements, POST /bank, POST /bank/cleared, POST /close, POST /api/closes,
        POST /api/bank-statements, POST /api/credits/{credit}/match, POST /api/credits/{credit}/set-aside,
        POST /api/credits/{credit}/unmatch, POST /api/credits/{credit}/payout, POST /api/statement-gaps/accept,
        POST /bank/gaps, GET /estimates, POST /estimates, POST /api/estimates,
        GET /prices/published, POST /prices/published, POST /api/prices/published,
        GET /editions/update, POST /editions/update, POST /api/editions/update,
        POST /accounts/{account}, POST /api/accounts/{account}/notes,
        POST /api/accounts/{account}/notes/{position}/retract,
        GET /contracts/{contract}/erasure, POST /contracts/{contract}/erasure, POST /api/contracts/{contract}/erasure,
        GET /sending, POST /sending, POST /api/notices, POST /api/mailings,
        GET /revisions/{tariff}, POST /revisions/{tariff},
        GET /reissue, POST /reissue, POST /api/reissues,
        POST /api/records, POST /api/contracts/{contract}/changes, POST /api/uploads, POST /api/runs,
        POST /api/approvals/{number}/reject, POST /api/debit-requests, POST /api/debit-copies,
        POST /api/debit-results, POST /api/debit-withdrawals""",
    "approver": "POST /approvals/{number}/approve, POST /api/approvals/{number}/approve",
    "admin": "GET /settings, POST /settings, GET /users, POST /users",
}
ROUTES = {tuple(route.split()): role for role, routes in LEAST.items() for route in routes.split(",")}
WAIVER = '{"type":"waived","contract":"BUSHU-FREIGHT","date":"2026-12-04","kind":"overage","note":"first time"}'
PAYMENTS = "contract,date,amount,type\nTOKYO-DINER,2026-12-01,5,payment_received\n"


def address(path, **made):
    known = {"contract": "SENDAI-HOTEL", "day": "2026-02-10", "tariff": "sendai-seasonal", "record_type": "meter_read"}
    known["credit"] = "20261120-1"
    known |= {"position": 1, "name": "README.md", "image": "close.png"}
    if "{kind}" in path:
        known |= {"contract": "BUSHU-FREIGHT", "kind": "overage", "day": "2026-12-04"}
    if "closing" in path:
        known["contract"] = "TOKYO-DINER"
    return path.format(
        **known, **made, account="SENDAI-HOTEL", number="SENDAI-CITY-000001" if "invoices" in path else 1
    )


def test_the_list_names_every_route_that_there_is(app):
    routers = [*api.ROUTERS, *pages.ROUTERS]
    assert {(method, route.path) for one in routers for route in one.routes for method in route.methods} == set(ROUTES)
    others = {getattr(route, "path", None) for route in app.routes} - {path for _, path in ROUTES} - {None}
    assert others == {"/api/openapi.json", "/static"}


@pytest.mark.parametrize("role", [None, *ROLES])
def test_a_route_answers_its_least_role_and_those_above_and_nobody_else(serving, demo_office, role):
    app = serving(demo_office)
    asker, person, _ = Person(app, "asker", "clerk"), Person(app, role, role), Person(app, "second", "approver")
    assert asker.call("/uploads", content=WAIVER, name="waiver.jsonl").json()["approval"] == 1
    job = asker.finished((person if role else asker).call("/reports", {"kind": "invoices", "format": "csv"}))["id"]
    upload = (person if role not in (None, "viewer") else asker).upload("paid.csv", PAYMENTS).response.url.path
    asker.call("/uploads", content=PAYMENTS.replace(",5,", ",6,"), name="earlier.csv")
    batch = asker.get("/imports").json()["items"][0]["batch"]
    start, wrong = position(demo_office), []

    for (method, path), least in sorted(ROUTES.items(), key=lambda item: item[0][1] == "/logout"):
        url, is_api = address(path, job=job, batch=batch, upload=upload.rpartition("/")[2]), path.startswith("/api")
        if method == "GET":
            response = person.http.get(url, headers=person.headers)
        else:
            response = person.call(url.removeprefix("/api"), {}) if is_api else person.post(url)
        status, sent_to_login = response.status_code, response.headers.get("location", "").startswith("/login")
        if least and not role:
            right = status == 401 if is_api else sent_to_login
        elif least and ROLES.index(role) < ROLES.index(least):
            right = status == 403
        elif path in ("/login", "/logout") and method == "POST":
            right = status == 401 if path == "/login" else sent_to_login
        elif role == "clerk" and path.endswith("/reject"):  # A clerk only withdraws their own.
            right = status == 403
        else:
            right = (
                status == 200 if method == "GET" else status < 500 and status not in (401, 403) and not sent_to_login
            )
        wrong += [] if right else [(method, path, status)]

    assert wrong == []
    assert (position(demo_office) == start) == (role in (None, "viewer"))


@pytest.mark.parametrize("path", ["/static/pages.js", "/api/openapi.json", "/api/health"])
def test_static_files_health_and_the_description_need_no_sign_in(app, path):
    assert Person(app).http.get(path).status_code == 200


@pytest.mark.parametrize("path", ["/docs", "/redoc", "/static/..%2Fapp.py", "/static/%2E%2E/app.py"])
def test_nothing_else_is_served_to_a_stranger(app, path):
    assert Person(app).http.get(path).status_code == 404


@pytest.mark.parametrize("language", ["en", "ja"])
def test_every_page_speaks_the_language_and_labels_every_control(serving, demo_office, language):
    admin = Person(serving(demo_office), "admin", "admin")
    paths = [
        p
        for method, p in ROUTES
        if method == "GET" and not any(s in p for s in ("/api", "{job", "{up", "{num", "{batch", "{image"))
    ]
    for url in [*map(address, paths), *(f"/record/{name}" for name in FORM_TYPES)]:
        page = admin.open(url, lang=language)
        assert (url, page.status, page.all("html")[0]["lang"]) == (url, 200, language)
        assert (url, page.unlabelled) == (url, [])
        ids = [element["id"] for element in page.elements if "id" in element]
        assert (url, len(ids)) == (url, len(set(ids)))
