"""A refusal or a warning."""

from typing import Any

from domain.problems import Problem
from domain.text import Language

Json = dict[str, Any]


def problem(one: Problem, language: Language) -> Json:
    return {
        "message": one.message(language),
        "file": one.place.file if one.place else None,
        "line": (one.place.line or None) if one.place else None,
        "contract": one.contract,
        "record": one.record_type,
        "field": one.field,
        "clause": one.clause,
    }
