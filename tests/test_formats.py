"""What a release stored opens in every later one."""

import gzip

import pytest

from adapters.store.store import Store
from adapters.web.access import users
from domain.records.catalog import RECORD_TYPES
from tests.support import ROOT
from yakkan import Ledger


@pytest.fixture
def unpacked(tmp_path):
    def unpack(name):
        (tmp_path / name).write_bytes(gzip.decompress((ROOT / "tests" / "fixtures" / f"{name}.gz").read_bytes()))
        return tmp_path / name

    return unpack


def test_a_ledger_of_format_1_verifies_and_can_be_worked_on(unpacked):
    with Ledger(unpacked("ledger-1.db")) as ledger:
        verified = ledger.verify()
        assert (verified["faults"], verified["documents"]) == ([], 19)
        assert ledger.on("2027-01-07").run("2027-01", full=True)["amount"] == 0
        ledger.on("2027-01-11").record({"type": "meter_read", "contract": "S", "date": "2027-01-10", "index": 7500})
        assert ledger.on("2027-01-11").run("2027-01")["issued"] == 1
        assert ledger.verify(head=verified["hash"])["ok"]


def test_it_holds_every_record_type_under_its_stored_name_and_its_user(unpacked):
    with Store(str(unpacked("ledger-1.db"))) as store, store.reading() as log:
        names = {row.topic for rows in log.rows() for row in rows}
        assert users.authenticate(store, "clerk", "a password for the fixture")
    assert names == {f"{name}.v1" for name in (*RECORD_TYPES, "document_issued", "file_imported")}


def test_a_dossier_of_format_1_verifies(cli, unpacked):
    assert cli("verify", "--dossier", unpacked("dossier-1.html")).code == 0
