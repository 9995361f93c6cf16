"""One request: who makes it, in which language, and what they sent."""

import hmac
from dataclasses import dataclass, field, replace
from typing import Annotated, cast

from fastapi import Depends, Request
from starlette.datastructures import FormData
from starlette.responses import Response

from adapters.usecases.office import Office
from adapters.web.access.users import User
from adapters.web.site import Site
from domain.text import Language

SESSION_COOKIE, LANGUAGE_COOKIE = "yakkan_session", "yakkan_language"


@dataclass(slots=True)
class Call:
    request: Request
    user: User | None = None
    secret: str = ""
    """The session cookie. Before signing in it is a random value, on which the login form's CSRF token rests."""
    form: FormData = field(default_factory=FormData)

    @property
    def site(self) -> Site:
        return cast(Site, self.request.app.state.site)

    @property
    def signed_in(self) -> User:
        assert self.user
        return self.user

    @property
    def office(self) -> Office:
        office = self.site.office(self.signed_in.name, "api" if self.is_api else "web")
        return replace(office, administers=self.signed_in.may("admin"))

    @property
    def address(self) -> str:
        """Path and query as they were sent. `request.url` would take a `?` in a contract's id for the query's."""
        path, query = self.request.scope["raw_path"].partition(b"?")[0], self.request.scope["query_string"]
        return bytes(path + b"?" + query if query else path).decode(errors="replace")

    @property
    def is_api(self) -> bool:
        return bool(self.request.scope["path"].startswith("/api/"))

    @property
    def language(self) -> Language:
        request = self.request
        accepted = [tag.strip()[:2].lower() for tag in request.headers.get("accept-language", "").split(",")]
        wishes = [request.query_params.get("lang"), request.cookies.get(LANGUAGE_COOKIE), *accepted]
        return cast(Language, next((wish for wish in wishes if wish in ("en", "ja")), "en" if self.is_api else "ja"))

    @property
    def csrf_token(self) -> str:
        return hmac.new(self.secret.encode(errors="replace"), b"csrf", "sha256").hexdigest()

    def typed(self, name: str) -> str:
        value = self.form.get(name, "")
        return value if isinstance(value, str) else ""

    def set_cookie(self, response: Response, name: str, value: str, *, max_age: int | None = None) -> None:
        secure = self.request.scope["scheme"] == "https"
        response.set_cookie(name, value, max_age, httponly=True, samesite="lax", secure=secure)


def call_of(request: Request) -> Call:
    """Returns the call that the guard has filled in or, for an address that no route has, an anonymous one."""
    return cast(Call, request.scope.setdefault("yakkan.call", Call(request)))


async def _current(request: Request) -> Call:
    return call_of(request)


Calling = Annotated[Call, Depends(_current)]
