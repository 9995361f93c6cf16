"""Small sheets for tests, and what the reader makes of them."""

import csv
import io
import json
import zipfile

import openpyxl

from adapters.files.reading import read_file
from domain.problems import Refused

HEADER = "契約番号,検針日,指示数"
READING = {"type": "meter_read", "contract": "007", "date": "2026-07-01", "index": 1234}


class Read:
    """`content` is text, to be saved as UTF-8, or bytes."""

    def __init__(self, folder, content, name="sheet.csv", **options):
        path = folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        self.parsed, self.rows, problems, warnings = [], [], [], []
        try:
            source = read_file(path, name=name, **options)
            warnings = source.warnings
            for row, item in source.items:
                if isinstance(item, Refused):
                    problems += [(row, problem) for problem in item.problems]
                else:
                    self.parsed.append(item)
                    self.rows.append(row)
        except Refused as refusal:
            problems += [(problem.place.line if problem.place else 0, problem) for problem in refusal.problems]
        self.problems = [(row, problem("en")) for row, problem in problems]
        self.warnings = [warning("en") for warning in warnings]

    @property
    def records(self):
        assert self.problems == []
        return [json.loads(record.journal_line()) for record in self.parsed]

    def refused(self, row, *words):
        return len(self.problems) == 1 and self.problems[0][0] == row and all(w in self.problems[0][1] for w in words)

    def __repr__(self):
        return f"Read({self.parsed}, {self.problems}, {self.warnings})"


def as_csv(rows, **options):
    text = io.StringIO()
    csv.writer(text, **options).writerows(rows)
    return text.getvalue()


def as_xlsx(rows, change=None):
    """`change` gets the worksheet before it is saved."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    if change:
        change(book.active)
    book.save(file)
    return file.getvalue()


def repacked(content, part, change):
    """A workbook with one part's bytes changed, or the part gone if `change` gives None."""
    original, file = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in original.namelist():
            if (data := change(original.read(name)) if name.endswith(part) else original.read(name)) is not None:
                archive.writestr(name, data)
    return file.getvalue()
