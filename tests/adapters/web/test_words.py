"""No internal name on a Japanese page or PDF, and no rewriting of what a user typed."""

import ast
import io
import re
from pathlib import Path
from urllib.parse import parse_qsl, urljoin, urlsplit

import pytest
from pypdf import PdfReader

from adapters.files.editions import built_in_editions, parse_edition
from adapters.files.published import published_prices
from adapters.views.vocabulary import Vocabulary
from tests.adapters.web.support import Page, Person
from tests.support import ROOT

EXAMPLES = Path(__file__).parents[3] / "examples/editions"
KNOWN_IN_JAPAN = {
    *(
        "yakkan",
        "English",
        "Excel",
        "xlsx",
        "csv",
        "CSV",
        "PDF",
        "A5",
        "API",
        "JSON",
        "Lines",
        "TOML",
        "Python",
        "openapi",
    ),
    *("json", "LNG", "LPG", "kW", "UTF", "Shift_JIS", "CP932", "URL", "JST", "No", "TEL", "FAX"),
}
# The demo's own text, contract and invoice numbers, addresses, hashes and commands.
NOT_OURS = re.compile(
    r"demo-clerk|\(invented\)|\b[A-Z]+(-[A-Z0-9]+)+|[\w.-]+\.(jp|com)\b|\b[0-9a-f]{8,}\b|\bT\d{13}", re.ASCII
)
UNSEEN = re.compile(r"<(code|style|script)\b.*?</\1>", re.DOTALL)
GLOSSES = {part for one in published_prices() for part in (one.note or "").split(" / ")[1:]}
"""A few of the published prices have a note in both languages."""


def latin_words(text):
    for gloss in GLOSSES:
        text = text.replace(gloss.split(" http")[0], "")
    return set(re.findall(r"\b(?![A-Z]{2}\b)[A-Za-z]\w+", NOT_OURS.sub("", text), re.ASCII)) - KNOWN_IN_JAPAN


def read(response):
    """Its text, and its links."""
    if response.headers["content-type"] == "application/pdf":
        return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(response.content)).pages), []
    page = Page(type("Seen", (), {"text": UNSEEN.sub("", response.text), "status_code": response.status_code}))
    links = (one for one in page.all("a") if one.get("class") != "help")  # The manual has tests of its own.
    return page.text, [one["href"] for one in links if one.get("href", "#")[0] in "/?"]


def kind_of(address):
    """Bills and editions differ by tariff, so each counts as a kind."""
    parts = urlsplit(address)
    path = re.sub(r"\d+", "0", parts.path)
    if not re.search(r"/bills/[0-]+$", path):
        path = re.sub(r"[A-Z][A-Z0-]+", "ID", path)
    return path, () if path.startswith("/record/") else frozenset(dict(parse_qsl(parts.query)))


def test_the_demos_japanese_pages_and_pdfs_have_no_internal_names(serving, demo_office):
    person = Person(serving(demo_office), "管理者", "admin")
    person.http.headers["Accept-Language"] = "ja"
    ahead = [
        "/",
        "/contracts/TOKYO-DINER",
        "/contracts/SENDAI-HOTEL/bills/2026-11-10",
        "/api/contracts/TOKYO-SALON/bills/2026-11-08/dossier",
        "/quote?tariff=sendai-seasonal&month=2030-01&usage=100",
    ]
    seen, found = set(), {}
    while ahead:
        address = ahead.pop(0)
        is_file = address.startswith("/api/") and not re.search("pdf|closing-statement|dossier", address)
        if kind_of(address) in seen or is_file or re.search("lang=en|template", address):
            continue
        seen.add(kind_of(address))
        response = person.http.get(address, follow_redirects=True)
        assert response.status_code < 500, address
        if response.headers["content-type"].startswith(("text/html", "application/pdf")):
            text, links = read(response)
            ahead += [urljoin(address, link) for link in links]
            found |= dict.fromkeys(latin_words(text), address)
    assert found == {}
    assert {"/api/invoices/ID/pdf", "/api/contracts/ID/closing-statement", "/audit"} <= {path for path, _ in seen}


@pytest.fixture(scope="module")
def words():
    own = [parse_edition(path.read_bytes(), path.name) for path in EXAMPLES.glob("gunma-*.toml")]
    return Vocabulary((one.edition for one in (*built_in_editions(), *own)), "ja")


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("sendai-seasonal では必須の項目です", "「業務用季節別契約」では必須の項目です"),
        ("この契約の事業者は osaka-gas です", "この契約の事業者は「大阪ガス」です"),
        ("原料価格 (fuel_prices) がありません: lng, butane", "原料価格がありません: 「LNG」, 「ブタン」"),
        (
            "x は otoku, salon のどれでもありません",
            "x は「おトクガスプラン」, 「サロンガスプラン」のどれでもありません",
        ),
        ("再発行 (reissue) してください", "再発行してください"),
        ("'otoku' や「osaka-gas」や plan.csv や hair salon や `yakkan issuer`", None),
    ],
)
def test_a_message_has_words_for_ids_but_not_for_what_it_quotes(words, message, shown):
    assert words.message(message) == (shown or message)


def test_a_records_choices_are_worded_and_its_free_text_is_not(words):
    record = {"tariff": "gunma-danran"}
    assert words.value(record, "plan", "danran") == "暖らんぷらん"
    assert not latin_words(words.value(record, "discounts", ["bath", "eco"]))
    assert [words.value(record, name, "danran") for name in ("note", "customer")] == ["danran", "danran"]


def test_no_message_of_a_sheet_or_a_record_leaves_a_flag_on_a_page():
    folders = ("adapters/files/sheets", "adapters/files/bank", "adapters/usecases/recording", "domain", "projections")
    trees = (ast.parse(path.read_bytes()) for folder in folders for path in (ROOT / folder).rglob("*.py"))
    texts = [node.value for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Constant)]
    flagged = [one for one in texts if isinstance(one, str) and re.search("--[a-z]", one) and re.search("[ぁ-ん]", one)]
    assert flagged
    assert [one for one in flagged if "--" in Vocabulary((), "ja").message(one)] == []
