"""What the release holds and a ledger lacks: published prices and later editions. They are recorded only on request."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from hashlib import sha256

from adapters.files.published import PUBLISHED_FILE, published_prices
from adapters.files.source import Source
from adapters.usecases.contracts.editions import later_editions
from adapters.usecases.contracts.statements import current_reference
from adapters.usecases.office import Office
from adapters.usecases.recording.importing import Handed, carry_out
from adapters.usecases.recording.outcome import Outcome
from adapters.version import VERSION
from domain import reference_changes
from domain.months import parse_month
from domain.problems import Problem
from domain.records.base import Record
from domain.records.labels import field_label
from domain.records.reference_data import FuelPrices, Subsidy
from domain.reference import FUELS, Reference
from domain.text import Text


@dataclass(frozen=True, slots=True)
class Offer:
    """It goes in as a file would, so the limit weighs it, `imports` lists it and `undo` takes it back."""

    name: str
    given: Sequence[Record]
    skipped: int = 0
    warnings: Sequence[Problem] = ()

    def handed(self, office: Office) -> AbstractContextManager[Handed]:
        # The digest is of what is new. That of the shipped file would bar filling a gap that an undo leaves later.
        digest = sha256("\n".join(record.journal_line() for record in self.given).encode()).hexdigest()
        items = [(0, record) for record in self.given]
        return nullcontext(Handed([Source(self.name, items, digest, list(self.warnings), skipped=self.skipped)]))

    def carry_out(self, office: Office, *, dry_run: bool) -> Outcome:
        with self.handed(office) as handed:
            return carry_out(office, handed, dry_run=dry_run)


def prices_on_offer(office: Office) -> Offer:
    """Returns the published figures that the ledger lacks. It keeps its own, with a warning where they differ."""
    reference, published = current_reference(office), published_prices()
    new, warnings = lacking_prices(reference), list[Problem]()
    for record in published:
        if isinstance(record, FuelPrices):
            warnings += _other_fuel_prices(reference, record)
        elif own := reference.subsidies.get(parse_month(record.month)):
            warnings += _other_subsidies(own, record)
    return Offer(PUBLISHED_FILE, new, len(published) - len(new), warnings)


def lacking_prices(reference: Reference) -> list[Record]:
    new: list[Record] = []
    for record in published_prices():
        if isinstance(record, FuelPrices):
            new += _lacking_fuels(reference, record)
        elif not reference.subsidies.get(parse_month(record.month)):
            new.append(record)
    return new


def editions_on_offer(office: Office) -> Offer:
    """Returns the later built-in editions.

    One that does not fit a tariff of the ledger's own, under the same id, is left out with a warning.
    """
    reference = current_reference(office)
    # The note tells an undo that it was asked for, unlike those that came with the ledger's first write.
    later = [published.model_copy(update={"note": f"yakkan {VERSION}"}) for published in later_editions(reference)]
    decision = reference_changes.decide(reference, later)
    names = [f"{published.edition.tariff}.{published.edition.date}.toml" for published in later]
    return Offer(", ".join(names), decision.accepted, len(decision.problems), decision.problems)


def _lacking_fuels(reference: Reference, published: FuelPrices) -> Iterator[FuelPrices]:
    window = parse_month(published.window_end)
    held: dict[str, object] = {fuel: None for fuel in FUELS if (window, fuel) in reference.fuel}
    if any(getattr(published, fuel) and fuel not in held for fuel in FUELS):
        yield published.model_copy(update=held)


def _other_fuel_prices(reference: Reference, published: FuelPrices) -> Iterator[Problem]:
    window = published.window_end
    for fuel in FUELS:
        own, theirs = getattr(reference.fuel.get((parse_month(window), fuel)), fuel, None), getattr(published, fuel)
        if own and theirs and own != theirs:
            name = field_label(published.type, fuel)
            en = f"{name.en} for the window ending {window}: the ledger keeps its {own:,}; {theirs:,} was published"
            ja = f"{window} までの3か月の {name.ja}: 台帳の {own:,} を残します。公表値は {theirs:,} です"
            yield Problem(Text(en, ja))


def _other_subsidies(held: Sequence[Subsidy], published: Subsidy) -> Iterator[Problem]:
    """Warns where the ledger's subsidy differs from the published one.

    A month's subsidies stay as they are, even if they are for some tariffs only: that may be meant.
    """
    theirs = _subsidy_terms(published)
    last_for_all = max((n for n, subsidy in enumerate(held) if subsidy.tariffs is None), default=0)
    for one in {subsidy.tariffs: subsidy for subsidy in held[last_for_all:]}.values():
        if (one.per_m3, one.annual_below, one.tariffs) != (published.per_m3, published.annual_below, None):
            own = _subsidy_terms(one)
            en = f"the subsidy for {one.month}: the ledger keeps its {own.en}; {theirs.en} was published"
            ja = f"{one.month} 検針分の政府支援: 台帳の {own.ja}を残します。公表値は {theirs.ja}です"
            yield Problem(Text(en, ja))


def _subsidy_terms(subsidy: Subsidy) -> Text:
    below, only = subsidy.annual_below, ", ".join(subsidy.tariffs or ())
    who = (
        Text(f"under {below:,} m³ a year", f"年間 {below:,} m³ 未満")
        if below
        else Text("any volume", "使用量の制限なし")
    )
    if only:
        who = Text(f"{who.en}, only {only}", f"{who.ja}、{only} のみ")
    return Text(f"{subsidy.per_m3} yen ({who.en})", f"{subsidy.per_m3} 円（{who.ja}）")
