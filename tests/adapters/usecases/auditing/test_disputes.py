"""A disputed bill, and its dossier."""

import json
import re

import pytest

from adapters.files.documents.dossier import file as dossier
from tests.support import resealed, retail, steam_boiler

DAY = "2026-11-10"


@pytest.fixture
def disputed(ledger):
    """Issued at 335,528. Then 100 m³ fewer (−10,129), and a subsidy of 10 yen on the 2,900 left (−29,000)."""
    neighbour = retail(contract="NEIGHBOUR", customer="隣の見本工業", site="neighbours-site").months(1)
    ledger.record(*steam_boiler(customer="<b>見本</b></script>").months(2).journal(), *neighbour.records)
    ledger.on("2026-12-11").run("2026-12")
    ledger.record({"type": "reading_corrected", "contract": "C1", "date": DAY, "index": 2900})
    ledger.record({"type": "name_changed", "contract": "C1", "date": "2027-01-01", "customer": "見本承継"})
    ledger.record({"type": "subsidy", "month": "2026-11", "per_m3": 10})
    return ledger


@pytest.fixture
def verdict(cli, tmp_path):
    """Checks a dossier in a folder with no ledger of its own."""

    def verify(content):
        (tmp_path / "dossier.html").write_bytes(content)
        return cli("verify", "--dossier", "dossier.html")

    return verify


def test_the_difference_is_attributed_to_the_events_between_and_the_parts_add_up(disputed):
    found = disputed.dispute("C1", DAY)
    assert (found["issued"], found["now"], found["difference"]) == (335_528, 296_399, -39_129)
    parts = [(e["name"], e["recorded_by"], part["difference"]) for part in found["parts"] for e in part["events"]]
    assert parts == [("reading_corrected.v1", "tester", -10_129), ("subsidy.v1", "tester", -29_000)]
    changed = [(step["name"], step["then"], step["now"]) for step in found["steps"] if step["changed"]]
    assert changed[:2] == [("usage", 3000, 2900), ("subsidy", None, "91.29")]


def test_a_bill_whose_reading_was_voided_and_entered_again_is_attributed_to_both(disputed):
    reading = {"contract": "C1", "date": "2026-12-10"}
    disputed.record(
        {"type": "voided", "record": "meter_read", "note": "誤記", **reading},
        {"type": "meter_read", "index": 5900, **reading},
    )
    found = disputed.dispute("C1", "2026-12-10")
    assert (found["now"], found["difference"]) == (335_528, 0)
    assert [part["difference"] for part in found["parts"]] == [10_129, -345_657, 335_528]


@pytest.mark.parametrize("language", ["en", "ja"])
def test_a_dossier_verifies_alone_and_says_nothing_of_another_customer(
    disputed, cli, location, verdict, tmp_path, language
):
    assert cli("--db", location, "dispute", "C1", DAY, "--out", "out.html", "--lang", language).code == 0
    page = (tmp_path / "out.html").read_bytes()
    assert verdict(page).code == 0
    text = page.decode()
    assert f'<html lang="{language}">' in text
    assert not re.search("NEIGHBOUR|隣の|neighbours-site|tokyo-area", text)
    assert "<b>" not in text
    assert text.count("</script>") == 1


def test_the_ledger_vouches_for_a_dossiers_last_event(disputed, verdict):
    assert disputed.verify(head=verdict(disputed.dossier("C1", DAY)).out.split()[-1])["ok"]


@pytest.mark.parametrize("reseal", [False, True])
@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b">296,399<", b">296,398<"),  # A figure on the page.
        (b" 2,900</td>", b" 2,800</td>"),  # A fact on the page.
        (b'"now": 296399', b'"now": 296398'),
        (b'\\"index\\":2900', b'\\"index\\":2800'),
        (b"967.27", b"967.28"),
        (b'"format": 2', b'"format": []'),
    ],
)
def test_a_dossier_fails_if_a_fact_or_figure_was_changed(disputed, verdict, old, new, reseal):
    page = disputed.dossier("C1", DAY)
    assert old in page
    page = page.replace(old, new)
    assert verdict(resealed(page) if reseal else page).code == 1


def test_a_dossier_written_anew_around_a_false_figure_fails_its_recomputation(disputed, verdict):
    data = dossier.read(disputed.dossier("C1", DAY))
    data["findings"]["now"] += 1
    assert "other figures for: now" in verdict(dossier.write(data)).err


def test_a_dossier_written_anew_without_an_event_fails(disputed, verdict):
    data = dossier.read(disputed.dossier("C1", DAY))
    data["events"] = [event for event in data["events"] if json.loads(event["state"])["record"].get("index") != 3000]
    assert "other figures" in verdict(dossier.write(data)).err


@pytest.mark.parametrize("content", [b"", b"\xff\xfe junk", b"{}"])
def test_another_file_is_no_dossier(verdict, content):
    assert "is not a dossier" in verdict(content).err
