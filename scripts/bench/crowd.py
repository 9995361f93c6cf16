"""Many clients at one server, while its ledger is idle, or busy with runs or an import."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from random import Random
from threading import Event
from uuid import uuid4

import httpx
from sqlalchemy import func, select

from adapters.store import schema
from adapters.store.database.engine import lock_timeout
from adapters.store.store import Store
from domain.months import month_text
from scripts.bench.market import OPENING
from scripts.bench.portfolio import Portfolio, contract_id

CLIENTS = 50
RECORDING_SHARE = 0.2
LONGEST_PAUSE = 4
"""Seconds before a client's next request. Without pauses, the clients leave the run next to no time to write."""
_PAGES = (*["/contracts/{}"] * 3, "/contracts?q={}", "/invoices?q={}", "/api/contracts/{}/statement", "/")


@dataclass(frozen=True, slots=True)
class Answer:
    seconds: float
    recording: bool
    failure: str | None
    """Every request is valid, so anything but a 200 is one: a refusal and a lost connection too."""


@dataclass(frozen=True, slots=True)
class Traffic:
    answers: list[Answer]
    seconds: float
    issued: int
    """The documents that were committed meanwhile."""
    failed_work: list[str]


Meanwhile = Callable[[httpx.Client, Event], Iterator[str]]
"""Works at least until the event is set, or it has no more to do. It yields its failures."""


def visit(
    address: str, headers: dict[str, str], store: Store, portfolio: Portfolio, seconds: int, meanwhile: Meanwhile
) -> Traffic:
    """The clients stay for as long as the work lasts. `store` is the server's ledger."""
    enough, over = Event(), Event()
    with ExitStack() as stack, ThreadPoolExecutor(CLIENTS + 1) as threads:
        operator, *clients = (
            # Patient enough to hear the server's own answer to a lock that it does not get.
            stack.enter_context(
                httpx.Client(base_url=address, headers=headers, timeout=lock_timeout() + 60, trust_env=False)
            )
            for _ in range(CLIENTS + 1)
        )
        _warm_up(operator, portfolio)
        before, began = _documents(store), time.perf_counter()
        try:
            work = threads.submit(list, meanwhile(operator, enough))
            working = [threads.submit(_work, client, portfolio, Random(n), over) for n, client in enumerate(clients)]
            wait([work], seconds)
            enough.set()
            failures, lasted = work.result(), time.perf_counter() - began
        finally:
            enough.set()
            over.set()
    answers = [answer for client in working for answer in client.result()]
    return Traffic(answers, lasted, _documents(store) - before, failures)


def idling(operator: httpx.Client, enough: Event) -> Iterator[str]:
    enough.wait()
    yield from ()


def importing(location: str, journal: Path, today: date, operator: httpx.Client, enough: Event) -> Iterator[str]:
    """From the command line, to its end."""
    command = [sys.executable, "-m", "yakkan", "--db", location, "--today", str(today), "import", str(journal)]
    if (done := subprocess.run(command, capture_output=True, encoding="utf-8", check=False)).returncode:
        yield f"the import: {done.stderr[-300:]}"


def _warm_up(client: httpx.Client, portfolio: Portfolio) -> None:
    """The first request of each kind loads modules and templates, which a server at work has long done."""
    for page in _PAGES:
        client.get(page.format(contract_id(0))).raise_for_status()
    receipt = client.send(_payment(client, portfolio, contract_id(0))).raise_for_status().json()
    if receipt["recorded"] != 1:
        raise RuntimeError(f"the clients' payments would record nothing: {receipt}")


def _work(client: httpx.Client, portfolio: Portfolio, random: Random, over: Event) -> list[Answer]:
    answers = []
    while not over.wait(random.uniform(0, LONGEST_PAUSE)):
        contract = contract_id(random.randrange(portfolio.contracts))
        if random.random() < RECORDING_SHARE:
            request = _payment(client, portfolio, contract)
        else:
            request = client.build_request("GET", random.choice(_PAGES).format(contract))
        answers.append(_answer(client, request))
    return answers


def _payment(client: httpx.Client, portfolio: Portfolio, contract: str) -> httpx.Request:
    key = uuid4().hex
    payment = {"type": "payment_received", "contract": contract, "date": str(portfolio.today), "amount": 1000}
    sent = {"records": [{**payment, "reference": key}]}
    return client.build_request("POST", "/api/records", json=sent, headers={"Idempotency-Key": key})


def _answer(client: httpx.Client, request: httpx.Request) -> Answer:
    began = time.perf_counter()
    try:
        response = client.send(request)
        cause = None if response.status_code == 200 else f"{response.status_code} {response.text[:300]!r}"
    except httpx.TransportError as error:
        cause = repr(error)
    failure = cause and f"{request.method} {request.url.path}: {cause}"
    return Answer(time.perf_counter() - began, request.method == "POST", failure)


def running(portfolio: Portfolio, operator: httpx.Client, enough: Event) -> Iterator[str]:
    """Starts each month's run when the one before has ended, and lets the last one finish."""
    for month in map(month_text, range(OPENING + 1, portfolio.last_month + 1)):
        if enough.is_set():
            return
        try:
            job = operator.post("/api/runs", json={"through": month}).raise_for_status().json()
            while job["status"] == "running":
                time.sleep(0.2)
                job = operator.get(f"/api/jobs/{job['id']}").raise_for_status().json()
        except httpx.HTTPError as error:
            yield f"the run through {month}: {error!r}"
        else:
            if job["status"] == "failed":
                yield f"the run through {month}: {job['errors']}"


def _documents(store: Store) -> int:
    with store.reading() as log:
        return log.connection.execute(select(func.count()).select_from(schema.documents)).scalar_one()
