"""The web server's side: a clerk who is signed in, one page timed, and a real server on loopback."""

import asyncio
import re
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

import httpx

from adapters.store import office_tables
from adapters.store.store import Store
from adapters.usecases.office import Office
from adapters.web.access import credentials, users
from adapters.web.app import create_app
from adapters.web.http.request import SESSION_COOKIE
from scripts.bench.measuring import Watch
from scripts.bench.work import REPEATS, USER


def sign_in(store: Store) -> dict[str, str]:
    """Adds a clerk to the database, and gives the headers that open the pages and the API to them."""
    office_tables.prepare(store)
    office = Office(store, USER)
    session = credentials.open_session(store, users.add(office, USER, "clerk", users.random_password()))
    token = credentials.create_token(office, USER, "")["token"]
    return {"Cookie": f"{SESSION_COOKIE}={session}", "Authorization": f"Bearer {token}"}


def contract_page(watch: Watch, ledger: Path, contract: str, today: date) -> int:
    """For `measure`: from the request to the HTML, without a socket. It adds the server's tables to `ledger`."""
    with Store(str(ledger), "write") as store, asyncio.Runner() as loop:
        app = create_app(Office(store, USER, pretend_today=today))
        client = httpx.AsyncClient(transport=httpx.ASGITransport(app), headers=sign_in(store))
        address = f"http://127.0.0.1/contracts/{contract}"
        return watch.median(lambda: loop.run(client.get(address)).raise_for_status(), REPEATS)


@contextmanager
def serving(location: str, today: date) -> Iterator[str]:
    """The address of a `yakkan serve`, whose log goes to standard error."""
    command = [sys.executable, "-m", "yakkan", "--db", location, "--today", str(today), "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            assert server.stdout
            if not (address := re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())):
                raise RuntimeError("`yakkan serve` did not start")
            yield address[0]
        finally:
            server.send_signal(signal.SIGINT)
            try:
                server.wait(60)
            finally:
                server.kill()
