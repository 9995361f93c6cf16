"""A form holds what was typed exactly as it was typed, and gives it as a record's data."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from adapters.web.refusals import status_of
from domain.problems import AwaitsApproval, Problem, Refused
from domain.text import Text

Widget = Literal[
    "text", "note", "password", "file", "number", "date", "month", "flag", "yes_no", "select", "checks",
    "lines", "twelve", "group", "rows",
]  # fmt: skip
SPARE_ROWS = 2
_GROUPED_DIGITS = re.compile(r"-?[0-9]{1,3}(,[0-9]{3})+(\.[0-9]+)?")


@dataclass(frozen=True, slots=True)
class Field:
    name: str
    label: Text
    widget: Widget = "text"
    required: bool = False
    choices: Mapping[str, Text] = field(default_factory=dict)
    children: Sequence["Field"] = ()
    """Of a `group`, or of each of the `rows`."""
    unit: Text | None = None
    hint: Text | None = None
    default: str = ""
    tariffs: Sequence[str] | None = None
    """The choices of the form's `tariff` under which it is asked. None is all."""
    offered: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Likewise for each of its choices that only some tariffs have."""
    on_demand: bool = False
    """It is shown only once a refusal has asked for it."""


class Form:
    """Controls are named as problems name their fields: `successor.max_flow`, `blocks.2.unit`."""

    def __init__(self, fields: Sequence[Field], typed: Iterable[tuple[str, object]] = (), tariff: str = "") -> None:
        """`tariff` holds unless the form chooses another."""
        self.fields, self.tariff, self.problems = fields, tariff, list[Problem]()
        self.status = 200
        self._typed: dict[str, list[str]] = defaultdict(list)
        for name, value in typed:
            if isinstance(value, str) and value.strip():
                self._typed[name].append(value)
        for path, one in _walk(fields, ""):
            if one.widget == "rows":
                self._close_gaps(path)

    def refuse(self, refusal: Refused) -> None:
        self.problems += refusal.problems
        self.status = status_of(refusal)

    def catching_refusals(self) -> "_Catching":
        """Ends its `with` block at a refusal, which becomes the form's `problems` and `status`."""
        return _Catching(self)

    def value(self, path: str) -> str:
        return next(iter(self.values(path)), "")

    def values(self, path: str) -> list[str]:
        return self._typed.get(path, [])

    def filled(self, path: str) -> bool:
        return any(name == path or name.startswith(f"{path}.") for name in self._typed)

    def rows(self, path: str) -> range:
        return range(1, len(self._row_numbers(path)) + SPARE_ROWS + 1)

    def _asks(self, one: Field) -> bool:
        chosen = (self.value(path) for path, control in _walk(self.fields, "") if control.name == "tariff")
        return one.tariffs is None or (next(chosen, "") or self.tariff) in one.tariffs

    def data(self) -> dict[str, Any]:
        """Returns what was typed, as a record's data.

        What is blank is left out. What fits no field stays text, for the record's own parsing to refuse.
        """
        return self._object(self.fields, "")

    def locate(self, problem: Problem) -> tuple[str, Field] | None:
        """Returns the control that a problem is about.

        A use case may leave out its group, which may be a record's type.
        """
        wanted, controls = re.sub(r"(\.[0-9]+)(\..*)?$", "", problem.field or ""), dict(_walk(self.fields, ""))
        exact = [path for path in (f"{problem.record_type}.{wanted}", wanted) if path in controls]
        fitting = exact[:1] or [path for path in controls if path.endswith(f".{wanted}")]
        path = next((path for path in fitting if self.filled(path.rpartition(".")[0])), next(iter(fitting), None))
        return (path, controls[path]) if path else None

    def errors(self, path: str) -> list[Problem]:
        return [problem for problem in self.problems if (found := self.locate(problem)) and found[0] == path]

    def _object(self, fields: Sequence[Field], prefix: str) -> dict[str, Any]:
        asked = (one for one in fields if self._asks(one) and self.filled(prefix + one.name))
        return {one.name: self._read(one, prefix + one.name) for one in asked}

    def _read(self, one: Field, path: str) -> Any:
        match one.widget:
            case "group":
                return self._object(one.children, f"{path}.")
            case "rows":
                return [self._object(one.children, f"{path}.{n}.") for n in self._row_numbers(path)]
            case "twelve":
                return [_figure(self.value(f"{path}.{month}")) for month in range(1, 13)]
            case "lines":
                return [line.strip() for line in self.value(path).splitlines() if line.strip()]
            case "checks":
                return self.values(path)
            case "flag" | "yes_no":
                return self.value(path) == "true"
            case "number" | "date" | "month":
                return _figure(self.value(path))
            case "password":
                return self.value(path)
        return self.value(path).strip().replace("\r\n", "\n")

    def _row_numbers(self, path: str) -> list[int]:
        found = (re.match(rf"{re.escape(path)}\.([0-9]{{1,4}})\.", name) for name in self._typed)
        return sorted({int(match[1]) for match in found if match})

    def _close_gaps(self, path: str) -> None:
        """Renumbers the rows, so that a problem's row number is the row on the page."""
        for new, old in enumerate(self._row_numbers(path), 1):
            for name in [name for name in self._typed if name.startswith(f"{path}.{old}.")]:
                self._typed[name.replace(f"{path}.{old}.", f"{path}.{new}.", 1)] = self._typed.pop(name)


@dataclass(frozen=True, slots=True)
class _Catching:
    """A class, because mypy would not see that a `contextmanager` goes on after an exception."""

    form: Form

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if not isinstance(error, Refused) or isinstance(error, AwaitsApproval):  # The guard answers a write that waits.
            return False
        self.form.refuse(error)
        return True


def filled_with(fields: Sequence[Field], data: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Gives what one would type for the form to give this data."""
    for one in fields:
        path, value = prefix + one.name, data.get(one.name)
        if value is None or value is False:
            continue
        match one.widget:
            case "group":
                yield from filled_with(one.children, value, f"{path}.")
            case "twelve":
                yield from ((f"{path}.{month}", str(figure)) for month, figure in enumerate(value, 1))
            case "checks":
                yield from ((path, member) for member in value)
            case "lines":
                yield path, "\n".join(value)
            case _:
                yield path, "true" if value is True else str(value)


def _walk(fields: Sequence[Field], prefix: str) -> Iterator[tuple[str, Field]]:
    for one in fields:
        yield prefix + one.name, one
        if one.widget == "group":
            yield from _walk(one.children, f"{prefix}{one.name}.")


def _figure(text: str) -> str:
    """Takes full-width digits, and commas where they separate thousands."""
    text = unicodedata.normalize("NFKC", text).strip()
    return text.replace(",", "") if _GROUPED_DIGITS.fullmatch(text) else text
