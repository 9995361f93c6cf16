"""What checking a dossier or a signed head notices."""

import json
import os
import stat

import pytest

from adapters.files.documents.dossier import file as dossier
from adapters.files.documents.dossier.words import words_for
from adapters.files.keys import SigningKey
from domain.records.labels import RECORD_LABELS
from domain.text import Text
from tests.bureau import read
from tests.support import fact, resealed, sendai
from yakkan import Refused, create_key, verify_dossier, verify_head

DAY, CLAIM = "2026-11-10", "To be refunded: 100,000 yen"
RELEASE = "adapters.usecases.auditing.dossier_check.VERSION"


@pytest.fixture
def billed(bureau):
    bureau.open(sendai()).bill("2026-11-11", read(DAY, 2500, note="a dog at the gate"))
    return bureau.ledger


@pytest.fixture
def checked(tmp_path):
    def check(content, **options):
        (path := tmp_path / "checked.html").write_bytes(content)
        return verify_dossier(path, **options)

    return check


def said(result):
    return " ".join(one["message"] for one in result["faults"] + result["warnings"])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("</h1>", f"</h1><p>{CLAIM}</p>"),
        ("As issued (yen)", "Refund (yen)"),
        ("</style>", ".n{display:none}</style>"),
        ("</html>\n", f"</html>\n{CLAIM}"),
    ],
)
def test_anything_added_to_the_page_fails_although_the_checksum_is_made_again(billed, checked, old, new):
    altered = resealed(billed.dossier("C1", DAY).replace(old.encode(), new.encode(), 1))
    assert "its page is not the one that its data gives" in said(checked(altered))


@pytest.mark.parametrize("release", [None, "0.1.0", "98.0.0"])
@pytest.mark.parametrize("where", ["words", "label", "assumption", "blocked"])
def test_so_does_a_claim_put_among_its_words_whatever_release_it_names(billed, checked, where, release):
    data = dossier.read(billed.dossier("C1", DAY))
    found = data["findings"]
    holder = {"words": data["words"], "blocked": found}.get(where, found["steps"][0])
    holder["record:meter_read" if where == "words" else where] = CLAIM
    result = checked(dossier.write(data | {"software": release or data["software"]}))
    assert not result["ok"]
    assert CLAIM in said(result)


@pytest.mark.parametrize("where", ["names", "working_now", "result_then"])
def test_or_among_the_names_of_its_ids(billed, checked, where):
    data = dossier.read(billed.dossier("C1", DAY))
    if where == "names":
        next(one for one in data["names"].values() if "tariff" in one)["tariff"] = CLAIM
    else:
        data["findings"]["steps"][0][where] = CLAIM
    result = checked(dossier.write(data))
    assert not result["ok"]
    assert CLAIM in said(result)


def test_a_later_release_with_other_words_passes_it_and_quotes_them(billed, checked, monkeypatch):
    page, old = billed.dossier("C1", DAY), RECORD_LABELS["meter_read"].en
    monkeypatch.setitem(RECORD_LABELS, "meter_read", Text("A look at the meter", "検針"))
    monkeypatch.setattr(RELEASE, "99.0.0")
    result = checked(page)
    assert result["ok"]
    assert repr(old) in said(result)
    assert not checked(resealed(page.replace(b"</h1>", b"</h1>1")))["ok"]


@pytest.mark.both_databases
def test_a_dossier_proves_who_made_it(billed, cli, location, tmp_path):
    made = (cli("keys", "create", "--out", name, "--json").out for name in ("ours.key", "theirs.key"))
    ours, theirs = (json.loads(line)["public_key"] for line in made)
    cli("--db", location, "dispute", "C1", DAY, "--out", "signed.html", "--key", "ours.key")
    cli("--db", location, "dispute", "C1", DAY, "--out", "unsigned.html")
    checks = ("signed.html", ours), ("signed.html", theirs), ("unsigned.html", ours), ("signed.html", "")
    assert [cli("verify", "--dossier", page, "--signed-by", key).code for page, key in checks] == [0, 1, 1, 1]
    assert "To check by whom" in cli("verify", "--dossier", "signed.html").out
    assert "the ledger's" in cli("--db", location, "verify", "--dossier", "signed.html", "--with-ledger").out
    assert cli("--db", location, "dispute", "C1", DAY, "--out", "ours.key", "--key", "ours.key").code == 2
    assert cli("keys", "public", "ours.key").out.strip() == ours
    assert cli("--db", location, "verify", "--signed-by", ours).code == 2


def test_an_event_without_its_note_is_vouched_for_by_the_signature_or_the_ledger(billed, checked, tmp_path):
    public = create_key(key := tmp_path / "ours.key")
    page = billed.dossier("C1", DAY, key=key)
    data = dossier.read(page)
    stored = next(one for one in data["events"] if one["name"] == "meter_read.v1")
    position = json.loads(stored["state"])["position"]
    assert position in checked(page, signed_by=public)["withheld"]
    stored["state"] = stored["state"].replace('"recorded_at":"2', '"recorded_at":"3')
    assert checked(altered := dossier.write(data))["ok"]
    assert "is not signed" in said(checked(altered, signed_by=public))
    assert f"event {position} is not the ledger's" in said(checked(altered, ledger=billed))
    assert "signature does not fit" in said(checked(resealed(page.replace(b"left out", b"left off"))))


def test_the_ledger_notices_a_correction_that_was_left_out(billed, checked):
    data = dossier.read(billed.dossier("C1", DAY))
    billed.record(fact("reading_corrected", DAY, index=2400))
    assert checked(dossier.write(data), ledger=billed)["ok"]
    later = dossier.write(data | {"position": billed.head()["position"], "words": words_for(data)})
    assert checked(later)["ok"]
    assert "an event was left out" in said(checked(later, ledger=billed))


@pytest.mark.both_databases
def test_a_signed_head_holds_the_supplier_to_its_log(billed, cli, location, tmp_path):
    ours, theirs = create_key(tmp_path / "ours.key"), create_key(tmp_path / "theirs.key")
    billed.backup(tmp_path / "older.db")
    billed.record(fact("reading_corrected", DAY, index=2400))
    (path := tmp_path / "head.json").write_text(cli("--db", location, "head", "--key", "ours.key").out)
    head = json.loads(path.read_text())
    assert head == billed.head(key=tmp_path / "ours.key")
    check = ("verify", "--signed-head", path, "--signed-by")
    assert [cli(*check, key).code for key in (ours, theirs)] == [0, 1]
    assert [cli("--db", db, *check, ours, "--with-ledger").code for db in (location, "older.db")] == [0, 1]
    for altered in (head | {"position": 1}, head | {"hash": "0" * 64}, head | {"signature": "x"}, billed.head(), []):
        path.write_text(json.dumps(altered))
        assert not verify_head(path, signed_by=ours)["ok"]


@pytest.mark.skipif(os.name != "posix", reason="needs file modes")
def test_a_private_key_is_its_owners_alone_and_replaces_nothing(tmp_path):
    create_key(path := tmp_path / "ours.key")
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    with pytest.raises(Refused, match="already exists"):
        create_key(path)
    path.chmod(0o644)
    with pytest.raises(Refused, match="chmod 600"):
        SigningKey.read(path)
    path.write_text("junk")
    with pytest.raises(Refused, match="is not an Ed25519 private key"):
        SigningKey.read(path)
