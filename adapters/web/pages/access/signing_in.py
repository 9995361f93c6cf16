"""Signing in and out."""

from typing import Annotated

from fastapi import Query, Response

from adapters.usecases.login import canonical
from adapters.web.access import credentials, users
from adapters.web.access.users import User
from adapters.web.http.addresses import local
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import SESSION_COOKIE, Call, Calling
from adapters.web.refusals import NotSignedIn, TooSoon, status_of
from domain.problems import Refused

router = guarded_router(include_in_schema=False)


@router.get("/login")
@needs(None)
def login_form(call: Calling) -> Response:
    call.secret = call.secret or credentials.new_secret()
    response = page(call, "login.html", problems=(), nobody=not users.everyone(call.site.store))
    call.set_cookie(response, SESSION_COOKIE, call.secret)
    return response


@router.post("/login")
@needs(None)
def login(call: Calling, onward: Annotated[str, Query(alias="next")] = "/") -> Response:
    try:
        user = proven(call, call.typed("name"), call.typed("password"))
    except Refused as refusal:
        response = page(call, "login.html", status=status_of(refusal), problems=refusal.problems, nobody=False)
        if isinstance(refusal, TooSoon):
            response.headers["Retry-After"] = str(refusal.seconds)
        return response
    return signed_in(call, user, local(onward))


@router.post("/logout")
@needs("viewer")
def logout(call: Calling) -> Response:
    credentials.close_session(call.site.store, call.secret)
    response = redirect("/login")
    call.set_cookie(response, SESSION_COOKIE, "", max_age=0)
    return response


def proven(call: Call, name: str, password: str) -> User:
    """Checks a password. Every check of a password is slowed alike."""
    name, address = canonical(name), call.request.client.host if call.request.client else ""
    call.site.throttle.attempt(name, address)
    user = users.authenticate(call.site.store, name, password)
    call.site.throttle.ended(name, address, proven=user is not None)
    if not user:
        raise NotSignedIn.because("the name or the password is wrong", "利用者名またはパスワードが違います")
    return user


def signed_in(call: Call, user: User, address: str) -> Response:
    """Signs a user in. The cookie is always new, so that one planted beforehand is worth nothing."""
    response = redirect(address)
    call.set_cookie(response, SESSION_COOKIE, credentials.open_session(call.site.store, user))
    return response
