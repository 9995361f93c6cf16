"""One's own password and tokens, and an administrator's page of users."""

from typing import Any

from fastapi import Response

from adapters.web.access import credentials, users
from adapters.web.forms.form import Field, Form
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Call, Calling
from adapters.web.pages.signing_in import proven, signed_in
from domain.problems import Forbidden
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
def account(call: Calling) -> Response:
    return _account(call, Form(_PASSWORD))


@router.post("/account")
@needs("viewer")
def change_account(call: Calling) -> Response:
    store, user, form = call.site.store, call.signed_in, Form(_PASSWORD)
    with form.catching_refusals():
        if token := call.typed("revoke"):
            credentials.revoke_token(store, token, owner=user.name)
            return redirect("/account?done=saved")
        if "label" in call.form:
            return _account(call, form, token=credentials.create_token(store, user.name, call.typed("label"))["token"])
        proven(call, user.name, call.typed("current"))
        users.change(store, user.name, password=call.typed("password"))
    return _account(call, form) if form.problems else signed_in(call, user, "/account?done=saved")


@router.get("/users")
@needs("admin")
def list_users(call: Calling) -> Response:
    return _users(call, Form(_NEW_USER))


@router.post("/users")
@needs("admin")
def change_users(call: Calling) -> Response:
    """A new user and a reset get a random password, which is shown once."""
    store, action, name = call.site.store, call.typed("action"), call.typed("name")
    form, password = Form(_NEW_USER, call.form.multi_items() if action == "add" else ()), users.random_password()
    with form.catching_refusals():
        if action == "add":
            return _users(
                call, Form(_NEW_USER), issued=(users.add(store, name, call.typed("role"), password), password)
            )
        if action == "revoke":
            credentials.revoke_token(store, call.typed("token"))
        elif users.canonical(name) == call.signed_in.name:  # This also keeps one administrator in place.
            raise Forbidden.because(
                "another administrator must change your own entry", "自分の設定は他の管理者が変更します"
            )
        elif action == "reset":
            return _users(call, form, issued=(users.change(store, name, password=password), password))
        elif action in ("disable", "enable"):
            users.change(store, name, disabled=action == "disable")
        else:
            users.change(store, name, role=call.typed("role"))
        return redirect("/users?done=saved")
    return _users(call, form)


def _account(call: Call, form: Form, token: str | None = None) -> Response:
    tokens = credentials.tokens(call.site.store, call.signed_in.name)
    return page(call, "account.html", status=422 if form.problems else 200, form=form, tokens=tokens, token=token)


def _users(call: Call, form: Form, issued: tuple[users.User, str] | None = None) -> Response:
    store = call.site.store
    shown: dict[str, Any] = {"users": users.everyone(store), "tokens": credentials.tokens(store), "roles": users.ROLES}
    return page(call, "users.html", status=422 if form.problems else 200, form=form, issued=issued, **shown)
