"""Records an agent's files: what it says of each slip, and the payments that follow from all that it has said."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from hashlib import sha256

from sqlalchemy import select

from adapters.batching import batches
from adapters.files.bank.agent_csv import Reported, read_agents_file
from adapters.files.bank.fixed_width import bank_text
from adapters.files.source import Item, Source
from adapters.store import schema
from adapters.store.log import PARTITION_SIZE, Log
from adapters.usecases.office import Office
from adapters.usecases.recording.importing import Handed, carry_out
from adapters.usecases.recording.outcome import Outcome
from domain.contract.aggregate import Contract
from domain.problems import Place, Problem, Refused, placed
from domain.records.billing.documents import DocumentIssued
from domain.records.collecting.slips import scanned
from domain.records.parsing import parse_model
from domain.records.payments import SlipReported
from domain.text import Text
from projections.collecting.slips import changes

File = tuple[str, bytes]
_WITHDRAWN = "収納代行会社の取消・訂正"


def import_slips(
    office: Office, files: Sequence[File], *, encoding: str | None = None, dry_run: bool = False
) -> Outcome:
    return carry_out(office, handed(office, files, encoding), dry_run=dry_run)


def handed(office: Office, files: Sequence[File], encoding: str | None = None) -> Handed:
    """Reads an agent's files. A slip that is none of this ledger's is named, and keeps nobody else's payment out."""
    read = [list(read_agents_file(bank_text(content, name, encoding), name)) for name, content in files]
    sources = [Source(name, [], sha256(content).hexdigest()) for name, content in files]
    told = defaultdict[str, list[tuple[int, SlipReported]]](list)
    with office.store.reading() as log:
        invoices = _invoices(log, [row for rows in read for row in rows])
        for source, rows in zip(sources, read, strict=True):
            source.items = list(_words(source, rows, invoices))
            for line, word in source.items:
                assert isinstance(word, SlipReported)
                told[word.contract].append((line, word))
        pages = (log.contracts(ids) for ids in batches(sorted(told), PARTITION_SIZE))
        money = [item for page in pages for contract in page for item in _money(contract, told[contract.id])]
    if not told and (strangers := [warning for source in sources for warning in source.warnings]):
        raise Refused(*strangers)
    return Handed([*sources, Source(sources[0].name if len(sources) == 1 else "", money)])


def _invoices(log: Log, rows: Sequence[Reported]) -> dict[tuple[str, int], DocumentIssued]:
    d, suppliers = schema.documents.c, list(log.reference().suppliers())
    query = select(d.event).where(d.supplier.in_(suppliers))
    serials = batches({scanned(row.barcode).serial for row in rows})
    pages = (log.documents_at(log.connection.scalars(query.where(d.serial.in_(some))).all()) for some in serials)
    return {scanned(code): document for page in pages for document in page if (code := document.barcode)}


def _words(source: Source, rows: Sequence[Reported], invoices: dict[tuple[str, int], DocumentIssued]) -> Iterator[Item]:
    for row in rows:
        place = Place(source.name, row.line)
        if invoice := invoices.get(scanned(row.barcode)):
            said = {name: getattr(row, name) for name in ("word", "date", "amount", "till", "payout")}
            with placed(place):
                word = parse_model(SlipReported, said | {"contract": invoice.contract, "invoice": invoice.number})
            if row.amount != (asked := (invoice.pay or {}).get("slip", 0)):
                en = f"{row.amount:,} yen is recorded as reported, but the slip of {invoice.number} was for {asked:,}"
                ja = f"{invoice.number} の払込票は {asked:,} 円ですが、通知どおり {row.amount:,} 円を記録します"
                source.warnings.append(Problem(Text(en, ja), place=place))
            yield row.line, word
        else:
            en = f"{row.amount:,} yen is not recorded: this ledger printed no slip {row.barcode}"
            ja = f"払込票 {row.barcode} はこの台帳で発行していないため、{row.amount:,} 円は記録しません"
            source.warnings.append(Problem(Text(en, ja), place=place))


def _money(contract: Contract, news: list[tuple[int, SlipReported]]) -> Iterator[Item]:
    known = list((facts := contract.facts()).of(SlipReported))
    told = [*known, *(word for _, word in news if word not in known)]
    return ((news[0][0], record) for record in changes(facts, known, told, _WITHDRAWN))
