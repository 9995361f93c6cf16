from scripts.bench.portfolio import Portfolio

TARIFFS = {"bushu-cng-b", "osaka-cng-b", "sendai-seasonal", "tokyo-area-retail", "yamanashi-steam-boiler"}


def test_a_generated_portfolio_is_valid_over_all_five_tariffs_and_nothing_is_blocked(ledger, tmp_path):
    portfolio = Portfolio(contracts=40, months=14)
    portfolio.write(tmp_path / "journal.jsonl")
    ledger.on(portfolio.today).import_files(tmp_path / "journal.jsonl")

    statements = list(ledger.statements())
    assert len(statements) == 40
    assert {statement["tariff"] for statement in statements} == TARIFFS
    assert [statement["blocked"] for statement in statements] == [[]] * 40


def test_the_seed_alone_decides_the_journal(tmp_path):
    def journal(seed):
        Portfolio(contracts=12, months=3, seed=seed).write(tmp_path / "journal.jsonl")
        return (tmp_path / "journal.jsonl").read_bytes()

    assert journal(7) == journal(7) != journal(8)
