"""The columns that a record type has in a sheet, and the headings that name them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TypeVar

from adapters.files import typed
from adapters.files.sheets.headings import aliases
from domain.contract.checks.contradictions import DETAILS
from domain.records.catalog import RECORD_TYPES
from domain.records.fields import FieldSpec, fields_of
from domain.records.labels import FIELD_LABELS, field_label
from domain.text import Text

Named = TypeVar("Named")

LONGEST_HEADING = 100
_ANY_UNIT = (*typed.UNITS, *aliases.UNITS["cost"])
_PUNCTUATION = re.compile(r"""[\s_\-.,:/・*※#'’"()\[\]【】〔〕<>]""")
_BRACKETS = re.compile(r"[(\[【〔<]([^(\[【〔<]*?)[)\]】〕>]")


@dataclass(frozen=True, slots=True)
class Column:
    spec: FieldSpec
    label: Text
    parent: FieldSpec | None = None
    """The object, or list of objects, that the field lies in."""
    month: int | None = None
    """For one of a year's twelve figures: 1 for January."""

    @property
    def field(self) -> str:
        """The record's own field that it fills."""
        return (self.parent or self.spec).name

    @property
    def path(self) -> str:
        return ".".join(str(part) for part in (self.parent and self.parent.name, self.spec.name, self.month) if part)

    @property
    def is_figure(self) -> bool:
        return self.spec.kind in ("integer", "decimal")

    @property
    def units(self) -> tuple[str, ...]:
        return aliases.UNITS.get(self.spec.name, typed.UNITS)


TYPE = Column(FieldSpec("type", "choice", required=True, choices=tuple(RECORD_TYPES)), FIELD_LABELS["type"])
BESIDE = {
    "meter_read": (
        Column(FieldSpec("reading_kind", "text", required=False), FIELD_LABELS["reading_kind"]),
        Column(FieldSpec("flow", "integer", required=False), FIELD_LABELS["flow"]),
    ),
    "applied": (
        Column(FieldSpec("billed_through", "date", required=False), FIELD_LABELS["billed_through"]),
        Column(FieldSpec("supply_started", "date", required=False), FIELD_LABELS["supply_started"]),
    ),
}
"""Columns that a type's sheet may have, though they are no fields of the record."""


def key(text: str) -> str:
    """Returns what is left of a heading or a name when width, case, spaces and punctuation do not count."""
    return _PUNCTUATION.sub("", typed.folded(text))


@cache
def columns_of(record_type: str) -> tuple[Column, ...]:
    """Returns a record type's columns. A field with parts has a column for the whole, and then one for each part."""
    columns = []
    for spec in fields_of(RECORD_TYPES[record_type]).values():
        whole = Column(spec, field_label(record_type, spec.name))
        columns += [whole, *_months(whole)]
        # An edition is too deep for columns.
        for inner in fields_of(spec.model).values() if spec.model and record_type != "edition" else ():
            label = field_label("", inner.name)
            part = Column(inner, Text(f"{whole.label.en}: {label.en}", f"{whole.label.ja} {label.ja}"), spec)
            columns += [part, *_months(part)]
    return tuple(columns)


@lru_cache(maxsize=4096)
def column_for(record_type: str, heading: str) -> Column | None:
    column = look_up(heading, _headings(record_type), _ANY_UNIT)
    return column and look_up(heading, _headings(record_type), column.units)


def columns_in(record_type: str, headings: Sequence[str]) -> dict[int, Column]:
    """Returns the known columns by their places. Beside a contract's number, a customer's is some other system's."""
    found = {at: column for at, heading in enumerate(headings) if (column := column_for(record_type, heading))}
    ids = [at for at, column in found.items() if column.path == "contract"]
    weak = [at for at in ids if key(headings[at]) in map(key, aliases.CUSTOMER_NUMBERS)]
    return {at: column for at, column in found.items() if at not in weak or len(weak) == len(ids)}


def places_of(columns: Mapping[int, Column], *paths: str) -> list[int]:
    return [at for at, column in columns.items() if column.path in paths]


def is_heading(text: str) -> bool:
    return bool(look_up(text, _all_headings(), _ANY_UNIT))


def is_for_information(heading: str) -> bool:
    about = column_for("applied", heading)
    whose = about and about.path in ("customer", "customer_kana", "address", *DETAILS)
    return bool(whose) or heading in ("#", "＃") or key(heading) in map(key, aliases.FOR_INFORMATION)


def look_up(heading: str, known: Mapping[str, Named], units: tuple[str, ...]) -> Named | None:
    """Finds a heading by its key. It may have a unit, a remark or its name in the other language."""
    if len(heading) > LONGEST_HEADING:
        return None
    if found := known.get(whole := key(heading)):
        return found
    plain, harmless = typed.folded(heading), _harmless(units)
    bare = key(_BRACKETS.sub("", plain))
    if found := known.get(bare):
        extras = [key(extra) for extra in _BRACKETS.findall(plain)]
        return found if all(harmless.fullmatch(extra) or known.get(extra) == found for extra in extras) else None
    cuts = (cut for cut in range(len(whole) - 1, 0, -1) if whole[:cut] in known and harmless.fullmatch(whole[cut:]))
    return next((known[whole[:cut]] for cut in cuts), None)


@cache
def _harmless(units: tuple[str, ...]) -> re.Pattern[str]:
    words = sorted({re.escape(key(word)) for word in (*units, *aliases.REMARKS_IN_HEADINGS)})
    return re.compile(f"(?:単位|{'|'.join(words)}|¥|、){{0,4}}")


@cache
def _headings(record_type: str) -> dict[str, Column]:
    """Maps each heading to its column.

    Where two columns could go by one heading, a field's name wins, and then the record's own field.
    """
    columns = (TYPE, *columns_of(record_type), *BESIDE.get(record_type, ()))
    known = {key(column.path): column for column in columns}
    for column in sorted(columns, key=lambda column: column.parent is not None):
        for heading in _ways_to_write(record_type, column):
            known.setdefault(key(heading), column)
    for heading in aliases.CUSTOMER_NUMBERS if "contract" in known else ():
        known.setdefault(key(heading), known["contract"])
    return known


@cache
def _all_headings() -> dict[str, bool]:
    known = {heading: True for record_type in RECORD_TYPES for heading in _headings(record_type)}
    return known | {key(heading): True for heading in aliases.FOR_INFORMATION if "前" in heading}


def _ways_to_write(record_type: str, column: Column) -> Iterator[str]:
    names = _names("" if column.parent else record_type, column.spec.name)
    if column.month:
        name = typed.MONTH_NAMES[column.month - 1]
        months = [f"{column.month}月", f"{column.month:02}月", name, name[:3]]
        numbered = [*months, str(column.month), f"{column.month:02}"]
        names = [*(own + month for own in names for month in numbered), *months, f"{column.month}月使用量"]
    if column.parent:
        yield from (outer + name for outer in _names(record_type, column.parent.name) for name in names)
    yield from names


def _names(record_type: str, field: str) -> list[str]:
    own, common = field_label(record_type, field), field_label("", field)
    others = (*aliases.HEADINGS.get(field, ()), *aliases.OWN_HEADINGS.get((record_type, field), ()))
    return [field, own.en, own.ja, common.en, common.ja, *others]


def _months(whole: Column) -> Iterator[Column]:
    for month, name in enumerate(typed.MONTH_NAMES if whole.spec.name == "monthly_usage" else (), 1):
        label = Text(f"{whole.label.en} {name[:3].title()}", f"{whole.label.ja} {month}月")
        yield Column(whole.spec, label, whole.parent, month)
