"""The docs stay in step with the files and editions that they name."""

import re
import tomllib
from urllib.parse import unquote, urlsplit

import pytest

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EDITIONS = sorted((ROOT / "domain" / "tariffs" / "editions").glob("*.toml"))
CODE = re.compile(r"^```.*?^```|`[^`\n]*`", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"""(?:\]\(|^\[[^\]\n]+\]: +|\b(?:src|href)=")([^\s)"]+)""", re.MULTILINE)


def linked_paths(text):
    targets = map(urlsplit, LINK.findall(CODE.sub("", text)))
    return [unquote(target.path) for target in targets if target.path and not target.scheme]


def clause_labels(node):
    if isinstance(node, list):
        for item in node:
            yield from clause_labels(item)
    elif isinstance(node, dict):
        for key, value in node.items():
            if key.endswith("clause"):
                yield value
            elif key == "bars":
                yield from value.values()
            else:
                yield from clause_labels(value)


def dotted_keys(table):
    for key, value in table.items():
        yield key
        if isinstance(value, dict):
            yield from (f"{key}.{inner}" for inner in dotted_keys(value))


def documented_rows(tariff):
    """The cells of the table whose heading names the tariff."""
    sections = (ROOT / "docs" / "clauses.md").read_text("utf-8").split("\n## ")
    [section] = [section for section in sections if f"`{tariff}`" in section.splitlines()[0]]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in section.splitlines() if line.startswith("| ")]


@pytest.fixture(params=EDITIONS, ids=lambda path: path.stem)
def edition(request):
    return tomllib.loads(request.param.read_text("utf-8"))


def test_links_are_found_in_every_form_but_not_in_code():
    text = '[a](a.md#top) ![b](b%20c.png) <img src="d.png"> [e](https://example.com/e) [f](#f) `[g](g)`\n[h]: ../h.py'
    assert linked_paths(text) == ["a.md", "b c.png", "d.png", "../h.py"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_relative_link_points_to_a_file(page):
    assert [path for path in linked_paths(page.read_text("utf-8")) if not (page.parent / path).exists()] == []


def test_every_clause_that_an_edition_cites_is_listed_under_its_tariff(edition):
    listed = {label for row in documented_rows(edition["tariff"]) for label in row[0].split(", ")}
    cited = set(clause_labels(edition))
    assert edition["price"]["clause"] in cited
    assert cited - listed == set()


def test_every_key_that_the_list_of_clauses_names_is_in_the_edition(edition):
    named = {key for row in documented_rows(edition["tariff"]) for key in re.findall(r"`([^`]+)`", row[2])}
    assert "price" in named
    assert named - set(dotted_keys(edition)) == set()
