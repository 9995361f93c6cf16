"""What every route passes through: who is asking, whether they may, the request's size, CSRF and idempotency."""

import hmac
import re
from collections.abc import AsyncGenerator, Callable, Coroutine
from functools import partial
from hashlib import sha256
from typing import Any, TypeVar

from fastapi import APIRouter, Request, Response
from fastapi.routing import APIRoute
from starlette.concurrency import run_in_threadpool

from adapters.files.journal import parse_json_object
from adapters.web.access import credentials
from adapters.web.access.users import ROLE_LABELS, Role
from adapters.web.http.idempotency import Once
from adapters.web.http.request import SESSION_COOKIE, Call, call_of
from adapters.web.http.waiting import done_or_waiting
from adapters.web.refusals import NotSignedIn, TooLarge
from domain.problems import Forbidden, Refused

Endpoint = TypeVar("Endpoint", bound=Callable[..., Any])
Handler = Callable[[Request], Coroutine[Any, Any, Response]]

LARGEST_REQUEST, LARGEST_UPLOAD = 1_000_000, 20_000_000
_roles: dict[Callable[..., Any], Role | None] = {}
_uploading: set[Callable[..., Any]] = set()


def needs(role: Role | None) -> Callable[[Endpoint], Endpoint]:
    """Marks the least role that a route needs.

    Without this, a GET needs a viewer and anything else a clerk. None opens a route to all.
    """

    def mark(endpoint: Endpoint) -> Endpoint:
        _roles[endpoint] = role
        return endpoint

    return mark


def takes_a_file(endpoint: Endpoint) -> Endpoint:
    _uploading.add(endpoint)
    return endpoint


def guarded_router(**options: Any) -> APIRouter:
    return APIRouter(route_class=_GuardedRoute, **options)


class _LimitedRequest(Request):
    limit = LARGEST_REQUEST

    async def stream(self) -> AsyncGenerator[bytes, None]:
        declared, size = self.headers.get("content-length", ""), 0
        self._check(int(declared) if re.fullmatch("[0-9]{1,30}", declared) else 0)
        async for chunk in super().stream():
            self._check(size := size + len(chunk))
            yield chunk

    def _check(self, size: int) -> None:
        if size > self.limit:
            megabytes = self.limit // 1_000_000
            raise TooLarge.because(f"the request is over {megabytes} MB", f"送信内容が {megabytes} MB を超えています")

    async def json(self) -> Any:
        """Parses the body as a journal's line: decimals exactly, and no key twice."""
        return parse_json_object((await self.body()).decode("utf-8-sig"))


class _GuardedRoute(APIRoute):
    """It wraps the handler, rather than being a dependency, so that a stranger's body is never read."""

    def get_route_handler(self) -> Handler:
        handle = partial(done_or_waiting, super().get_route_handler())

        async def guard(received: Request) -> Response:
            request = _LimitedRequest(received.scope, received.receive)
            request.limit = LARGEST_UPLOAD if self.endpoint in _uploading else LARGEST_REQUEST
            call, reading = call_of(request), request.method == "GET"
            if role := _roles.get(self.endpoint, "viewer" if reading else "clerk"):
                await run_in_threadpool(_admit, call, role)
            else:
                call.secret = request.cookies.get(SESSION_COOKIE, "")
            try:
                return await (handle(request) if reading else _write(call, request, handle))
            finally:
                await request.close()

        return guard


def _admit(call: Call, role: Role) -> None:
    """Checks who is calling, and whether they may.

    A browser's cookie only reads the API, which therefore has no request to forge.
    """
    request, store = call.request, call.site.store
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    if call.is_api and scheme.lower() == "bearer":
        call.user = credentials.token_user(store, token.strip())
    elif (request.method == "GET" or not call.is_api) and (secret := request.cookies.get(SESSION_COOKIE)):
        call.user, call.secret = credentials.session_user(store, secret), secret
    if not call.user:
        raise NotSignedIn.because(
            "send a valid token as Authorization: Bearer TOKEN",
            "有効なトークンを Authorization: Bearer で送ってください",
        )
    if not call.user.may(role):
        name = ROLE_LABELS[role]
        raise Forbidden.because(f"this needs the role of {name.en.lower()}", f"この操作には{name.ja}の権限が必要です")


async def _write(call: Call, request: Request, handle: Handler) -> Response:
    fingerprint = sha256(f"{call.address}\n".encode() + await request.body())
    if call.is_api:
        key = _api_key(request)
    else:
        call.form = await request.form(max_files=1, max_fields=5000)
        _check_csrf(call)
        # A form's key is part of its body. One that is edited and sent again is thus another request.
        key = f"form:{fingerprint.hexdigest()}" if call.typed("_once") else None
    if not key or not call.user:
        return await handle(request)
    done = range(200, 300) if call.is_api else [303]
    once = Once(call.site.store, call.user.name, key, fingerprint.hexdigest())
    return await once.answer(lambda: handle(request), done=lambda response: response.status_code in done)


def _api_key(request: Request) -> str | None:
    key = request.headers.get("idempotency-key")
    if key is not None and not re.fullmatch("[!-~]{1,200}", key):
        en, ja = "must be 1 to 200 visible ASCII characters", "空白を除く ASCII 文字で 1〜200 文字にしてください"
        raise Refused.because(en, ja, field="Idempotency-Key")
    return key and f"api:{key}"


def _check_csrf(call: Call) -> None:
    foreign = call.request.headers.get("sec-fetch-site") in ("cross-site", "same-site")
    sent = call.typed("_csrf").encode(errors="replace")
    if foreign or not call.secret or not hmac.compare_digest(sent, call.csrf_token.encode()):
        raise Forbidden.because(
            "this form is from another site or an earlier sign-in; open it again",
            "別のサイトか、以前のログイン中に開いたフォームです。開き直してください",
        )
