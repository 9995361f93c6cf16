import io

import pytest
from pypdf import PdfReader

from adapters.files.documents import press
from adapters.usecases.billing import merging, printing
from domain.problems import Refused
from tests.adapters.desk import FIRST, ISSUER, SECOND
from tests.adapters.web.support import PAYER
from tests.support import steam_boiler
from yakkan import Ledger


def pages(content):
    return ["".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


@pytest.fixture
def month(desk, monkeypatch):
    """Three invoices, of which the first runs over pages, and a covering statement."""
    monkeypatch.setattr(press, "BATCH", 2)
    first, *rest = (steam_boiler(contract=name, account="A1").months(1) for name in ("C1", "C2", "C3"))
    charges = [
        {"type": "charged", "contract": "C1", "date": "2026-11-01", "amount": n, "note": "甲"} for n in range(1, 40)
    ]
    desk.load(PAYER, ISSUER, *first.journal(), *charges, *(one for story in rest for one in story.records)).run()
    return desk


@pytest.mark.both_databases
def test_the_pages_are_those_of_the_single_files(month, location):
    single = [page for one in printing.pdfs(month.office) for page in pages(one.content)]
    with Ledger(location) as ledger:
        assert pages(ledger.pdf(merge=True, since="2026-11-01")) == single
    assert f"{FIRST}2/" in single[1]
    assert any(f"{SECOND}1/1" in page for page in single)
    assert "合計請求書" in single[-1]


def test_volumes_and_one_left_from_before(month, location, cli, monkeypatch, tmp_path):
    monkeypatch.setattr(merging, "VOLUME", 2)
    command = ("--db", location, "pdf", "--merge", "--out", "m.pdf", "--json")
    assert cli(*command).json == [{"written": 4, "warnings": [], "files": ["m.pdf", "m-2.pdf"]}]
    assert len(pages((tmp_path / "m-2.pdf").read_bytes())) == 2
    assert "m-2.pdf" in cli(*command, SECOND).err


def test_too_many_or_none_are_refused_before_any_is_set(month, location, monkeypatch):
    monkeypatch.setattr(merging, "VOLUME", 3)
    monkeypatch.setattr(merging, "typeset_together", None)
    with Ledger(location) as ledger:
        with pytest.raises(Refused, match="over 3"):
            ledger.pdf(merge=True)
        with pytest.raises(Refused, match="no such documents"):
            ledger.pdf(merge=True, since="2030-01-01")
