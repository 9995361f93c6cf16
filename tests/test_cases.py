"""The worked cases, through the command line."""

from collections import Counter

import pytest

from tests.support import CASES, LATER, json_lines, write_journal

GROUPS = {
    "bills": ["fuel-prices"],
    "published": [],
    "lifecycle": ["fuel-prices", "general-rates"],
    "no-general-rates": ["fuel-prices"],
}


def read(name):
    return json_lines((CASES / f"{name}.jsonl").read_text("utf-8"))


def sums(charges):
    """The cases net a refund against its charge."""
    totals = Counter()
    for charge in charges:
        totals[charge["kind"], charge["status"]] += charge["amount"] or 0
    return {key: amount for key, amount in totals.items() if amount}


@pytest.mark.parametrize("group", GROUPS)
def test_each_journal_gives_its_expected_statements(cli, group):
    assert cli("--today", LATER, "import", *(CASES / f"{name}.jsonl" for name in [*GROUPS[group], group])).code == 0
    statements = {statement["contract"]: statement for statement in cli("statement", "--json").json}
    expected = read(f"{group}.expected")
    assert statements.keys() == {statement["contract"] for statement in expected}
    for wanted in expected:
        got = statements[wanted["contract"]]
        for part in {"bills", "terms"} & wanted.keys():
            shown = [{key: row[key] for key in want} for row, want in zip(got[part], wanted[part], strict=True)]
            assert shown == wanted[part], wanted["contract"]
        assert sums(got["charges"]) == sums(wanted.get("charges", got["charges"])), wanted["contract"]
        assert got["total"] == wanted.get("total", got["total"]), wanted["contract"]


@pytest.mark.parametrize("case", [*read("bills.refused"), *read("lifecycle.refused")], ids=lambda case: case["case"])
def test_each_bad_journal_is_refused_by_name_and_leaves_nothing(cli, tmp_path, case):
    ran = cli("--today", LATER, "import", write_journal(tmp_path / "bad.jsonl", case["records"]))
    assert ran.code == 1
    assert case["mentions"] in ran.err.lower()
    assert "bad.jsonl:" in ran.err
    assert "there is no ledger" in cli("head").err
