import io
import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager

import httpx
import pytest

from adapters.web.access import credentials, users
from tests.adapters.web.support import PASSWORD, Page
from tests.support import ROOT


@pytest.fixture
def yakkan(cli, location, monkeypatch):
    def run(*arguments, typed=PASSWORD):
        monkeypatch.setattr(sys, "stdin", io.StringIO(typed + "\n"))
        return cli("--db", location, *arguments)

    return run


@contextmanager
def started(*arguments):
    """The server in a process of its own, with all that it printed as it began."""
    command, printed = [sys.executable, "-m", "yakkan", *map(str, arguments), "--port", "0"], ""
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | {"PYTHONPATH": str(ROOT)}
    ) as server:
        try:
            while "Serving on" not in printed and (line := server.stdout.readline()):
                printed += line
            with httpx.Client(base_url=re.search(r"http://\S+", printed)[0], trust_env=False, timeout=60) as http:
                yield http, printed
        finally:
            server.send_signal(signal.SIGINT)
    assert server.returncode == 0


def test_users_are_added_changed_and_disabled(yakkan, empty_office):
    assert yakkan("users", "add", "Mihon", "--role", "clerk", "--json").json == [
        {"name": "mihon", "role": "clerk", "status": "active"}
    ]
    yakkan("users", "password", "mihon", "--password-stdin", typed="another long password")
    yakkan("users", "role", "mihon", "approver")
    assert users.authenticate(empty_office.store, "mihon", "another long password").role == "approver"
    yakkan("users", "disable", "mihon")
    assert [user["status"] for user in yakkan("users", "list", "--json").json] == ["disabled"]
    assert "active" in yakkan("users", "enable", "mihon").out


@pytest.mark.parametrize(
    ("name", "role", "typed", "field"),
    [("a b", "clerk", PASSWORD, "name"), ("a", "owner", PASSWORD, "role"), ("a", "clerk", "", "password")],
)
def test_a_bad_user_is_refused_by_field(yakkan, name, role, typed, field):
    ran = yakkan("users", "add", name, "--role", role, typed=typed)
    assert (ran.code, ran.err.startswith(f"error: {field}:")) == (1, True)


def test_a_token_works_until_it_is_revoked_and_is_never_listed(yakkan, empty_office):
    yakkan("users", "add", "mihon", "--role", "viewer")
    token = yakkan("tokens", "create", "mihon", "--label", "reports").out.strip()
    assert credentials.token_user(empty_office.store, token).name == "mihon"
    (listed,) = yakkan("tokens", "list", "--json").json
    assert token not in listed.values()
    yakkan("tokens", "revoke", listed["id"])
    assert credentials.token_user(empty_office.store, token) is None


def test_a_port_that_is_taken_is_named(yakkan, empty_office):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ran = yakkan("serve", "--port", port := taken.getsockname()[1])
    assert (ran.code, f"cannot listen on 127.0.0.1, port {port}" in ran.err) == (1, True)


def test_without_the_web_extra_it_says_what_to_install(yakkan, monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    assert "pip install '.[web]'" in yakkan("serve").err


def test_the_server_listens_on_loopback_and_admits_no_stranger(location, empty_office):
    with started("--db", location, "serve") as (http, _):
        assert http.base_url.host == "127.0.0.1"
        behind_a_proxy = http.get("/login", headers={"X-Forwarded-Proto": "https"})
        assert "Secure" in behind_a_proxy.headers["set-cookie"]
        assert (http.get("/api/health").json(), http.get("/api/contracts").status_code) == ({"status": "ok"}, 401)


def test_the_demo_prints_a_password_of_its_own_for_each_role(demo_db):
    with started("--db", demo_db, "demo", "--serve") as (http, printed):
        passwords = dict(re.findall(r"(demo-\w+) +(\S+)", printed))
        assert len(set(passwords.values())) == 4
        typed = {"name": "demo-clerk", "password": passwords["demo-clerk"]}
        http.post("/login", data=Page(http.get("/login")).sends | typed)
        assert "見本バス株式会社" in http.get("/contracts").text
        assert "100,000 円" in http.get("/approvals").text


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "0"])
def test_an_address_off_loopback_is_refused_without_a_proxy(cli, location, empty_office, monkeypatch, host):
    monkeypatch.delenv("FORWARDED_ALLOW_IPS", raising=False)
    monkeypatch.setattr("socket.create_server", lambda *address, **options: pytest.fail("it listens"))
    refused = cli("--db", location, "serve", "--host", host)
    assert (refused.code, "--proxy" in refused.err) == (1, True)
