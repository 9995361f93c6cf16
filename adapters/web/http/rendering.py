"""Pages, from templates. They escape everything, and each wording stands beside its translation: `t(en, ja)`."""

import secrets
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from functools import cache, partial
from typing import Any
from urllib.parse import urlencode

from jinja2 import Environment, PackageLoader, StrictUndefined
from starlette.responses import HTMLResponse, RedirectResponse, Response

from adapters import views
from adapters.usecases.approvals import workflow
from adapters.usecases.contracts.editions import stored_editions
from adapters.version import VERSION
from adapters.views.vocabulary import Vocabulary, field_name, number
from adapters.web.http import wording
from adapters.web.http.addresses import link
from adapters.web.http.request import LANGUAGE_COOKIE, Call
from domain.problems import Refused
from domain.records.catalog import JOURNAL_TYPES, RECORD_TYPES
from domain.records.labels import RECORD_LABELS
from domain.text import Language, Text
from projections.worklist import TASK_LABELS

_YEAR = 365 * 24 * 3600
_WORDS: ContextVar[Callable[[], Vocabulary]] = ContextVar("words")
"""Of the page being rendered. An imported macro sees no context, so its filters find them here."""


def page(call: Call, template: str, *, status: int = 200, **context: Any) -> Response:
    # An error page asks nothing of the database, which may be what failed.
    waiting = workflow.count(call.site.store, "pending") if call.user and template != "error.html" else 0
    found = _environment(call.language).get_template(template)
    _WORDS.set(cache(partial(_vocabulary, call, status)))
    html = found.render(call=call, waiting=waiting, status=status, here=partial(_here, call), **context)
    response = HTMLResponse(html.encode(errors="replace"), status)
    if call.request.query_params.get("lang") == call.language:
        call.set_cookie(response, LANGUAGE_COOKIE, call.language, max_age=_YEAR)
    return response


def redirect(address: str) -> Response:
    return RedirectResponse(address, 303)


def _vocabulary(call: Call, status: int) -> Vocabulary:
    """Returns the page's vocabulary.

    It lacks the ledger's editions for a stranger, or where the database may be what failed.
    """
    if call.user and status < 500:
        with suppress(Refused):
            return Vocabulary(stored_editions(call.office), call.language)
    return Vocabulary((), call.language)


def _here(call: Call, **changes: object) -> str:
    """Returns this page's query with other values, as a relative address."""
    kept = [pair for pair in call.request.query_params.multi_items() if pair[0] not in ("done", "lang", *changes)]
    return f"?{urlencode([*kept, *changes.items()])}"


@cache
def _environment(language: Language) -> Environment:
    environment = Environment(
        loader=PackageLoader("adapters.web"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals |= {"language": language, "version": VERSION, "link": link, "TASK_LABELS": TASK_LABELS}
    environment.globals["AUTOMATIC_TYPES"] = JOURNAL_TYPES.keys() - {*RECORD_TYPES, "collector", "chart_of_accounts"}
    environment.globals["nonce"] = secrets.token_hex
    environment.globals["t"] = lambda en, ja: Text(en, ja)(language)
    environment.filters |= {
        "n": number,
        "signed": wording.signed,
        "local_time": wording.local_time,
        "said": lambda text: text(language),
        "record_name": lambda record_type: RECORD_LABELS[record_type](language),
        "field_name": lambda field, record_type=None: field_name(record_type, field)(language),
        "label": partial(wording.label, language=language),
        "worded": lambda message: _WORDS.get()().message(message),
        "name_of": lambda identifier, field: _WORDS.get()().name(field, identifier),
        "changed_field": lambda change: _WORDS.get()().changed_field(change),
        "particulars": lambda record, without=(): wording.particulars(record, without, words=_WORDS.get()()),
        "problem": partial(views.problem, language=language),
    }
    return environment
