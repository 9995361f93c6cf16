"""What must hold on both databases, where they differ underneath."""

from tests.support import retail, write_journal


def test_a_ledger_imports_records_bills_and_verifies(ledger, tmp_path):
    story = retail().months(2)
    *imported, last = story.journal()
    ledger.import_files(write_journal(tmp_path / "journal.jsonl", imported))
    ledger.record(last)

    assert ledger.run("2026-12")["amount"] == 2 * 4917
    assert ledger.verify()["ok"]
