"""An edition as a supplier would print it (料金表): tables of prices, then each rule in a sentence with its clause."""

from adapters.files.editions import built_in_editions
from adapters.views.price_table import applying, billing, prices, settlements
from adapters.views.price_table.words import TITLES, Words
from adapters.views.problems import Json
from domain.reference import Reference
from domain.tariffs.edition import Edition
from domain.text import Language


def price_table(edition: Edition, reference: Reference, language: Language) -> Json:
    """Cells and sentences are for people. A column whose title starts with `>` holds figures."""
    w = Words(edition, language)
    sections = {
        w("How the bill is worked out", "料金の算定"): [*prices.sentences(w), *billing.pricing(w, reference)],
        w("Who may apply, and for how long", "適用条件・契約期間"): [*applying.sentences(w)],
        w("Periods and payment", "算定期間・お支払い"): [*billing.periods(w), *billing.payment(w)],
        w("Settlements and cancellation", "精算・解約"): [*settlements.sentences(w)],
    }
    return {
        "tariff": edition.tariff,
        "date": str(edition.date),
        "name": edition.name(language),
        "supplier_name": edition.supplier_name(language),
        "corrects": edition.corrects,
        "source": edition.source,
        "citation": _citation(edition, language),
        "tables": [table._asdict() for table in prices.tables(w)],
        "sections": [
            {
                "title": title,
                "rules": [
                    {**sentence._asdict(), "title": sentence.title or TITLES[sentence.rule](language)}
                    for sentence in sentences
                ],
            }
            for title, sentences in sections.items()
            if sentences
        ],
    }


def _citation(edition: Edition, language: Language) -> str | None:
    """Returns where an edition comes from.

    The built-in sources are English, and ledgers have stored them so. Any other is its author's own text.
    """
    ours = (published.edition for published in built_in_editions() if language == "ja")
    if own := next((one for one in ours if one.source == edition.source), None):
        return f"{own.supplier_name.ja}「{own.name.ja}」（{own.date} 実施）"
    return edition.source
