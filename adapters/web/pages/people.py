"""One's own password and tokens, and an administrator's page of users."""

from typing import Any

from fastapi import Response

from adapters.web.access import credentials, users
from adapters.web.forms.form import Field, Form
from adapters.web.guard import guarded_router, needs
from adapters.web.pages.signing_in import proven, signed_in
from adapters.web.refusals import Forbidden
from adapters.web.rendering import page, redirect
from adapters.web.visit import Visit, Visiting
from domain.problems import Refused
from domain.text import Text

router = guarded_router(include_in_schema=False)

_LEAST = Text(f"At least {users.SHORTEST_PASSWORD} characters.", f"{users.SHORTEST_PASSWORD} 文字以上にしてください。")
_PASSWORD = [
    Field("current", Text("Current password", "現在のパスワード"), "password", required=True),
    Field("password", Text("New password", "新しいパスワード"), "password", required=True, hint=_LEAST),
]
_NEW_USER = [
    Field("name", Text("Name", "利用者名"), required=True),
    Field("role", Text("Role", "権限"), "select", required=True, choices=users.ROLE_LABELS, default="clerk"),
]


@router.get("/account")
def account(visit: Visiting) -> Response:
    return _account(visit, Form(_PASSWORD))


@router.post("/account")
@needs("viewer")
def change_account(visit: Visiting) -> Response:
    store, user, form = visit.site.store, visit.signed_in, Form(_PASSWORD)
    try:
        if token := visit.typed("revoke"):
            credentials.revoke_token(store, token, owner=user.name)
            return redirect("/account?done=saved")
        if "label" in visit.form:
            return _account(
                visit, form, token=credentials.create_token(store, user.name, visit.typed("label"))["token"]
            )
        proven(visit, user.name, visit.typed("current"))
        users.change(store, user.name, password=visit.typed("password"))
    except Refused as refusal:
        form.problems += refusal.problems
        return _account(visit, form)
    return signed_in(visit, user, "/account?done=saved")


@router.get("/users")
@needs("admin")
def list_users(visit: Visiting) -> Response:
    return _users(visit, Form(_NEW_USER))


@router.post("/users")
@needs("admin")
def change_users(visit: Visiting) -> Response:
    """A new user and a reset get a random password, which is shown once."""
    store, action, name = visit.site.store, visit.typed("action"), visit.typed("name")
    form, password = Form(_NEW_USER, visit.form.multi_items() if action == "add" else ()), users.random_password()
    try:
        if action == "add":
            return _users(
                visit, Form(_NEW_USER), issued=(users.add(store, name, visit.typed("role"), password), password)
            )
        if action == "revoke":
            credentials.revoke_token(store, visit.typed("token"))
        elif users.canonical(name) == visit.signed_in.name:  # This also keeps one administrator in place.
            raise Forbidden.because(
                "another administrator must change your own entry", "自分の設定は他の管理者が変更します"
            )
        elif action == "reset":
            return _users(visit, form, issued=(users.change(store, name, password=password), password))
        elif action in ("disable", "enable"):
            users.change(store, name, disabled=action == "disable")
        else:
            users.change(store, name, role=visit.typed("role"))
    except Refused as refusal:
        form.problems += refusal.problems
        return _users(visit, form)
    return redirect("/users?done=saved")


def _account(visit: Visit, form: Form, token: str | None = None) -> Response:
    tokens = credentials.tokens(visit.site.store, visit.signed_in.name)
    return page(visit, "account.html", status=422 if form.problems else 200, form=form, tokens=tokens, token=token)


def _users(visit: Visit, form: Form, issued: tuple[users.User, str] | None = None) -> Response:
    store = visit.site.store
    shown: dict[str, Any] = {"users": users.everyone(store), "tokens": credentials.tokens(store), "roles": users.ROLES}
    return page(visit, "users.html", status=422 if form.problems else 200, form=form, issued=issued, **shown)
