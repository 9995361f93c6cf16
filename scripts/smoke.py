"""Uses every dependency once, through the `yakkan` installed beside this Python. scripts/lowest runs it."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir, contextmanager
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from distributed import LocalCluster

from tests import postgres

MONTH = Path(__file__).resolve().parents[1] / "examples" / "month"
YAKKAN = Path(sys.executable).with_name("yakkan")
PASSWORD = "only for this folder"


def environment(language="en"):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("YAKKAN_")}
    return inherited | {"YAKKAN_LANG": language}


def yakkan(command, says="", *, language="en", typed="", code=0):
    ran = subprocess.run(
        [YAKKAN, *command.split()],
        input=typed,
        env=environment(language),
        capture_output=True,
        encoding="utf-8",
        timeout=120,
    )
    printed = ran.stdout + ran.stderr
    assert ran.returncode == code, f"yakkan {command} exited with {ran.returncode}:\n{printed}"
    assert says in printed, f"yakkan {command} did not say {says!r}:\n{printed}"
    assert "Warning: " not in printed, f"yakkan {command} let a library's warning through:\n{printed}"
    return ran.stdout


def command_line():
    yakkan("--help", "demo")
    yakkan("serve --help", "Serve the pages")
    yakkan("serve --help", "待ち受けるアドレス", language="ja")
    yakkan("report nothing", "invoices", code=2)
    yakkan("demo", "yamanashi-steam-boiler")


def month():
    yakkan("--today 2026-11-04 import issuer.csv contracts.csv bank-accounts.csv", "Recorded 10")
    yakkan("--today 2026-11-04 import readings.xlsx fuel-prices.csv", "Recorded 7")
    yakkan("--today 2026-11-05 run --through 2026-11", "2,176,945 yen")
    yakkan("pdf --since 2026-11-05 --out invoices", "Wrote 5 PDFs")
    yakkan("pdf --since 2026-11-05 --out print-shop --merge")
    yakkan("report invoices --since 2026-11-01 --until 2026-11-30 --out register.xlsx", "Wrote 5 rows")
    public_key = yakkan("keys create --out office.key").strip()
    Path("head.json").write_text(yakkan("head --key office.key"))
    yakkan(f"verify --signed-head head.json --signed-by {public_key}", "It is signed")


@contextmanager
def serving():
    with subprocess.Popen(
        [YAKKAN, "--today", "2026-11-30", "serve", "--port", "0"], env=environment(), stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            address = re.search(r"http://\S+", server.stdout.readline())
            assert address, "yakkan serve did not start"
            yield address[0]
        finally:
            server.terminate()


def web():
    yakkan("users add clerk --role clerk --password-stdin", typed=PASSWORD)
    token = yakkan("tokens create clerk").strip()
    api = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
    with serving() as address:

        def fetch(path, body=None, headers=None):
            with browser.open(Request(address + path, body and body.encode(), headers or {}), timeout=60) as response:
                return response.read().decode()

        assert "/api/records" in json.loads(fetch("/api/openapi.json"))["paths"]
        assert len(json.loads(fetch("/api/contracts?limit=2", headers=api))["items"]) == 2
        payment = {"type": "payment_received", "contract": "000101", "date": "2026-11-25", "amount": 123456}
        fetch("/api/records", json.dumps({"records": [payment]}), api)

        hidden = dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', fetch("/login")))
        fetch("/login", urlencode(hidden | {"name": "clerk", "password": PASSWORD}))
        assert "123,456" in fetch("/contracts/000101")
        assert "<svg" in fetch("/static/icon.svg")


def postgresql_and_dask():
    with (
        postgres.running() as server,
        server.database() as url,
        LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
        ) as cluster,
    ):
        yakkan(f"move --to {url}")
        yakkan(f"--db {url} --today 2026-11-30 import transfers.csv", "Recorded 1")
        yakkan(f"--db {url} verify --scheduler {cluster.scheduler_address}")
        assert cluster.scheduler.n_tasks, "the cluster was given no work"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(shutil.copytree(MONTH, folder, dirs_exist_ok=True)):
        for check in (command_line, month, web, postgresql_and_dask):
            check()
            print(f"{check.__name__}: ok", flush=True)
