"""Every failure as a page or as JSON, in one shape."""

from collections.abc import Mapping, Sequence

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from adapters import views
from adapters.web.http.addresses import link
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import call_of
from adapters.web.http.responses import PROTECTIONS, JsonReply
from adapters.web.jobs.registry import FAILED
from adapters.web.refusals import NotSignedIn, status_of
from domain.problems import Problem, Refused
from domain.text import Text

_HTTP = {
    404: Text("there is nothing at this address", "このアドレスにページはありません"),
    405: Text("this address does not take that method", "このアドレスではその操作はできません"),
}
_UNREADABLE = Text("the request cannot be read", "送信内容を読み取れません")


def install(app: FastAPI) -> None:
    for kind in (Refused, RequestValidationError, HTTPException, ClientDisconnect, Exception):
        app.add_exception_handler(kind, _answer)


def _answer(request: Request, error: Exception) -> Response:
    call = call_of(request)
    if isinstance(error, HTTPException) and isinstance(error.__cause__, Refused):  # From reading the body.
        error = error.__cause__
    if isinstance(error, NotSignedIn) and not call.is_api:
        here = call.address
        return redirect(link("login", next=here if request.method == "GET" and here != "/" else None))
    status, problems, headers = _understood(error)
    if call.is_api:
        return JsonReply({"errors": [views.problem(problem, call.language) for problem in problems]}, status, headers)
    response = page(call, "error.html", status=status, problems=problems)
    response.headers.update(headers)
    return response


def _understood(error: Exception) -> tuple[int, Sequence[Problem], Mapping[str, str]]:
    match error:
        case Refused():
            challenge = {"WWW-Authenticate": "Bearer"} if isinstance(error, NotSignedIn) else {}
            return status_of(error), error.problems, challenge
        case RequestValidationError():
            problems = [
                Problem(
                    Text(one["msg"], f"値が正しくありません ({one['msg']})"), ".".join(map(str, one["loc"][1:])) or None
                )
                for one in error.errors()
            ]
            return 422, problems, {}
        case HTTPException():
            return error.status_code, [Problem(_HTTP.get(error.status_code, _UNREADABLE))], error.headers or {}
        case ClientDisconnect():
            return 400, [Problem(_UNREADABLE)], {}
    return 500, [FAILED], PROTECTIONS  # This answer passes no middleware.
