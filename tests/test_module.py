"""The public module gives what the commands print."""

import pytest

import yakkan
from yakkan import Ledger, NotFound, Refused

TODAY = "2026-12-21"


@pytest.mark.parametrize(
    ("command", "call"),
    [
        ("statement", lambda ledger: list(ledger.statements())),
        ("accounts", lambda ledger: ledger.accounts()),
        ("accounts OSAKA-BUS", lambda ledger: [ledger.account("OSAKA-BUS")]),
        ("todo", lambda ledger: list(ledger.todo())),
        ("invoices TOKYO-SALON", lambda ledger: list(ledger.invoices("TOKYO-SALON"))),
        ("advise OSAKA-BUS --basis last_year", lambda ledger: [ledger.advise("OSAKA-BUS", basis="last_year")]),
        (
            "whatif --all --through 2027-01 --usage-factor 2",
            lambda ledger: [ledger.whatif_all({"through": "2027-01", "usage_factor": 2})],
        ),
        (
            "quote bushu-cng-b --month 2026-12 --usage 9 --set max_flow=5",
            lambda ledger: [ledger.quote("bushu-cng-b", month="2026-12", usage=9, max_flow=5)],
        ),
    ],
    ids=lambda value: value.split()[0] if isinstance(value, str) else "",
)
def test_a_method_returns_its_commands_json(cli, demo_db, command, call):
    with Ledger(demo_db, read_only=True) as ledger:
        assert call(ledger.on(TODAY)) == cli("--db", demo_db, "--today", TODAY, *command.split(), "--json").json != []


def test_it_prints_an_invoice_and_refuses_bad_arguments_by_name(demo_db):
    with Ledger(demo_db) as ledger:
        assert ledger.pdf("OSAKA-GAS-000001").startswith(b"%PDF")
        with pytest.raises(NotFound):
            ledger.statement("NOBODY")
        with pytest.raises(Refused, match="month"):
            ledger.run("December")
    assert all(hasattr(yakkan, name) for name in yakkan.__all__)
