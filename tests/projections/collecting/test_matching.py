"""A generated month of transfers whose truth is known."""

from collections import Counter
from datetime import date
from random import Random

from domain.kana import bank_kana
from domain.records.collecting.transfers import TransferReceived
from projections.collecting.matching import Matcher, OpenInvoice

SYLLABLES = ["ミ", "ホン", "ショ", "ク", "ガー", "デン", "キョウ", "ト", "パ", "ルッ", "ヤマ", "ジュ", "ネ", "サワ"]
FORMS = [("カブシキガイシャ {}", "ｶ){}"), ("{} カブシキガイシャ", "{}(ｶ"), ("ユウゲンガイシャ{}", "ﾕ){}"), ("{}", "{}")]


def test_no_credit_goes_astray_and_nearly_all_that_can_be_decided_are():
    rng, invoices, names, credits = Random(1), [], [], []
    cores = ["".join(rng.choices(SYLLABLES, k=4)) for _ in range(4000)]
    namesakes = Counter(cores)
    for n, core in enumerate(cores):
        written, spelt = rng.choice(FORMS)
        names.append((account := f"A{n}", written.format(core)))
        own = [
            OpenInvoice(
                f"GAS-{len(invoices) + k:06}", account, account, core, date(2026, 11, 1), rng.randint(3000, 9000)
            )
            for k in range(rng.choice([1, 1, 1, 2, 3]))
        ]
        invoices += own
        way, some = (
            rng.choice(["name"] * 6 + ["number", "virtual", "stranger", "odd"]),
            rng.sample(own, rng.randint(1, len(own))),
        )
        fields = {
            "amount": sum(one.open for one in some) - 7 * (way == "odd"),
            "payer": spelt.format(bank_kana(core)) if way in ("name", "odd") else "ﾍﾞﾂﾉ ﾋﾄ",
            "text": " ".join(one.number.replace("-", "") for one in some) if way == "number" else None,
            "code": f"{n + 1:010}" if way == "virtual" else None,
        }
        decidable = way in ("number", "virtual") or (way == "name" and namesakes[core] == 1)
        credits.append(
            (TransferReceived(transfer=f"20261120-{n + 1}", date=date(2026, 11, 20), **fields), some, decidable)
        )

    matcher = Matcher(invoices, names, [(f"A{n}", str(n + 1)) for n in range(len(cores))], 0)
    results = [
        ({part.invoice for part in matcher.match(credit)}, set(some), decidable) for credit, some, decidable in credits
    ]
    assert all(found == meant for found, meant, _ in results if found)
    decided = [bool(found) for found, _, decidable in results if decidable]
    assert sum(decided) >= 0.95 * len(decided) > 2500
