"""An office with one steam boiler, C1, and people who use it as a browser or a program would.

Its November and December bills are 335,528 yen each, and January's is 370,628 (see `tests.support`).
"""

import time
from html.parser import HTMLParser

from fastapi.testclient import TestClient

from adapters.files.source import Source
from adapters.usecases.auditing import verification
from adapters.usecases.recording import importing
from adapters.web.access import credentials, users
from adapters.web.http.request import SESSION_COOKIE
from domain.records.parsing import parse_record

PASSWORD = "a long enough password"
PAYMENT = {"type": "payment_received", "contract": "C1", "date": "2026-11-20", "amount": 335_528}
VOID = {"type": "voided", "contract": "C1", "date": "2027-01-10", "record": "meter_read", "note": "misread"}
LIMIT = {"type": "setting", "setting": "approval_limit", "yen": 100_000}
PAYER = {
    "type": "account",
    "account": "A1",
    "date": "2026-10-01",
    "name": "見本ホールディングス",
    "kana": "ミホン",
    "address": "甲府市本社1-1",
    "payer_names": ["ミホン(カ", "ミホン・ケイリ"],
    "combined": True,
}


def load(office, *records):
    importing.import_sources(office, [Source("", [(0, parse_record(record)) for record in records])])


def position(office):
    """How many events there are, without those about requests, users and tokens."""
    return len(_about_the_books(office))


def last_event(office):
    return _about_the_books(office)[0]


def _about_the_books(office):
    return [event for event in verification.recent_events(office, limit=10_000) if event.stream != "oversight"]


def as_typed(data, prefix=""):
    """A record's data, under the names of a form's controls."""
    for name, value in data.items():
        if isinstance(value, dict):
            yield from as_typed(value, f"{prefix}{name}.")
        elif name == "payer_names":
            yield prefix + name, "\r\n".join(value)
        elif isinstance(value, list | tuple) and name in ("equipment", "tariffs"):
            yield from ((prefix + name, member) for member in value)
        elif isinstance(value, list | tuple):
            yield from as_typed(dict(enumerate(value, 1)), f"{prefix}{name}.")
        elif value is not None and value is not False:
            yield f"{prefix}{name}", "true" if value is True else str(value)


class Page(HTMLParser):
    """A page's text, its elements, and what the forms in its main part would send."""

    def __init__(self, response):
        super().__init__()
        self.response, self.status = response, response.status_code
        self.elements, self.sends, self._words, self._within = [], {}, [], None
        self._in_label = False
        self.feed(response.text)
        self.text = " ".join(" ".join(self._words).split())

    def handle_starttag(self, tag, attrs):
        element = dict(attrs)
        self._in_label |= tag == "label"
        self.elements.append({"tag": tag, "in_label": self._in_label, **element})
        unticked = element.get("type") == "checkbox" and "checked" not in element
        if tag in ("select", "textarea"):
            self._within = element["name"]
        elif tag == "option" and "selected" in element:
            self.sends[self._within] = element["value"]
        elif element.get("name") == "_once" or (
            tag == "input" and {"name", "value"} <= element.keys() and not unticked
        ):
            self.sends[element["name"]] = element["value"]

    def handle_endtag(self, tag):
        self._in_label &= tag != "label"

    @property
    def unlabelled(self):
        named = {label.get("for") for label in self.all("label")} - {None}
        controls = [one for tag in ("input", "select", "textarea") for one in self.all(tag)]
        shown = [one for one in controls if one.get("type") != "hidden" and "hidden" not in one]
        return [one for one in shown if not (one["in_label"] or "aria-label" in one or one.get("id") in named)]

    def handle_data(self, data):
        if self.lasttag == "textarea" and data.strip():
            self.sends[self._within] = data
        self._words.append(data)

    def all(self, tag):
        return [element for element in self.elements if element["tag"] == tag]


class Person:
    """Signed in, with a token as well. With no `name`, a stranger."""

    def __init__(self, app, name=None, role=None):
        self.name, self.headers = name, {}
        self.http = TestClient(app, headers={"Accept-Language": "en"}, follow_redirects=False)
        if name:
            office = app.state.site.office("管理者", "cli")
            self.http.cookies.set(
                SESSION_COOKIE, credentials.open_session(office.store, users.add(office, name, role, PASSWORD))
            )
            self.headers = {"Authorization": f"Bearer {credentials.create_token(office, name, '')['token']}"}
        self.csrf = self.open("/account" if name else "/login").sends["_csrf"]

    def open(self, address, **query):
        return Page(self.http.get(address, params=query or None, follow_redirects=True))

    def post(self, address, fields=None, **options):
        return self.http.post(address, data={"_csrf": self.csrf, **(fields or {})}, **options)

    def send(self, address, fields=None, **options):
        return Page(self.post(address, fields, follow_redirects=True, **options))

    def check(self, address, **fields):
        """Opens the form, types into it, and presses its first button."""
        return self.send(address, self.open(address).sends | fields)

    def enter(self, record):
        address = f"/record/{record['type']}"
        return self.send(address, self.check(address, **record).sends)

    def upload(self, name, text, **fields):
        return self.send("/uploads", fields, files={"file": (name, text.encode())})

    def confirm(self, page, address=None):
        return self.send(address or page.response.url.path, page.sends)

    def awaited(self, page):
        """The page, once it no longer says that work is under way."""
        while any("data-stale" in element for element in page.elements):
            time.sleep(0.05)
            page = self.open(str(page.response.url))
        return page

    def get(self, path, **query):
        return self.http.get(f"/api{path}", params=query, headers=self.headers)

    def call(self, path, body=None, *, key=None, content=None, **query):
        headers = self.headers | ({"Idempotency-Key": key} if key else {})
        return self.http.post(f"/api{path}", json=body, content=content, params=query, headers=headers)

    def record(self, *records, **options):
        return self.call("/records", {"records": records}, **options)

    def finished(self, response):
        assert response.status_code == 202, response.text
        job = response.json()
        while job["status"] == "running":
            time.sleep(0.05)
            job = self.get(f"/jobs/{job['id']}").json()
        return job
