"""Signing in and out."""

from typing import Annotated

from fastapi import Query, Response

from adapters.web.access import credentials, users
from adapters.web.access.users import User
from adapters.web.addresses import local
from adapters.web.guard import guarded_router, needs
from adapters.web.refusals import NotSignedIn, TooSoon, status_of
from adapters.web.rendering import page, redirect
from adapters.web.visit import SESSION_COOKIE, Visit, Visiting
from domain.problems import Refused

router = guarded_router(include_in_schema=False)


@router.get("/login")
@needs(None)
def login_form(visit: Visiting) -> Response:
    visit.secret = visit.secret or credentials.new_secret()
    response = page(visit, "login.html", problems=(), nobody=not users.everyone(visit.site.store))
    visit.set_cookie(response, SESSION_COOKIE, visit.secret)
    return response


@router.post("/login")
@needs(None)
def login(visit: Visiting, onward: Annotated[str, Query(alias="next")] = "/") -> Response:
    try:
        user = proven(visit, visit.typed("name"), visit.typed("password"))
    except Refused as refusal:
        response = page(visit, "login.html", status=status_of(refusal), problems=refusal.problems, nobody=False)
        if isinstance(refusal, TooSoon):
            response.headers["Retry-After"] = str(refusal.seconds)
        return response
    return signed_in(visit, user, local(onward))


@router.post("/logout")
@needs("viewer")
def logout(visit: Visiting) -> Response:
    credentials.close_session(visit.site.store, visit.secret)
    response = redirect("/login")
    visit.set_cookie(response, SESSION_COOKIE, "", max_age=0)
    return response


def proven(visit: Visit, name: str, password: str) -> User:
    """Every check of a password is slowed alike."""
    name, address = users.canonical(name), visit.request.client.host if visit.request.client else ""
    visit.site.throttle.attempt(name, address)
    if not (user := users.authenticate(visit.site.store, name, password)):
        raise NotSignedIn.because("the name or the password is wrong", "利用者名またはパスワードが違います")
    visit.site.throttle.succeeded(name, address)
    return user


def signed_in(visit: Visit, user: User, address: str) -> Response:
    """Always under a new cookie, so that one planted beforehand is worth nothing."""
    response = redirect(address)
    visit.set_cookie(response, SESSION_COOKIE, credentials.open_session(visit.site.store, user))
    return response
