"""One's own password and tokens, and an administrator's page of users."""

from typing import Any

from fastapi import Response

from adapters.usecases.login import canonical
from adapters.web.access import credentials, users
from adapters.web.forms.form import Field, Form
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Call, Calling
from adapters.web.pages.access.signing_in import proven, signed_in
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
    office, user, form = call.office, call.signed_in, Form(_PASSWORD)
    with form.catching_refusals():
        if token := call.typed("revoke"):
            credentials.revoke_token(office, token, owner=user.name)
            return redirect("/account?done=saved")
        if "label" in call.form:
            return _show_once(
                call, "/account", user.name, credentials.create_token(office, user.name, call.typed("label"))["token"]
            )
        proven(call, user.name, call.typed("current"))
        users.change(office, user.name, password=call.typed("password"))
    return _account(call, form) if form.problems else signed_in(call, user, "/account?done=saved")


@router.get("/users")
@needs("admin")
def list_users(call: Calling) -> Response:
    return _users(call, Form(_NEW_USER))


@router.post("/users")
@needs("admin")
def change_users(call: Calling) -> Response:
    """Changes a user. A new user and a reset get a random password, which is shown once."""
    office, action, name = call.office, call.typed("action"), call.typed("name")
    form, password = Form(_NEW_USER, call.form.multi_items() if action == "add" else ()), users.random_password()
    with form.catching_refusals():
        if action == "add":
            return _show_once(call, "/users", users.add(office, name, call.typed("role"), password).name, password)
        if action == "revoke":
            credentials.revoke_token(office, call.typed("token"))
        elif canonical(name) == call.signed_in.name:  # This also keeps one administrator in place.
            raise Forbidden.because(
                "another administrator must change your own entry", "自分の設定は他の管理者が変更します"
            )
        elif action == "reset":
            return _show_once(call, "/users", users.change(office, name, password=password).name, password)
        elif action in ("disable", "enable"):
            users.change(office, name, disabled=action == "disable")
        else:
            users.change(office, name, role=call.typed("role"))
        return redirect("/users?done=saved")
    return _users(call, form)


def _show_once(call: Call, address: str, owner: str, secret: str) -> Response:
    """Sends the browser on to the page that shows it, so that reloading that page makes no new one."""
    call.site.secrets[call.signed_in.name, address] = owner, secret
    return redirect(address)


def _account(call: Call, form: Form) -> Response:
    _, token = call.site.secrets.pop((call.signed_in.name, "/account"), (None, None))
    tokens = credentials.tokens(call.site.store, call.signed_in.name)
    return page(call, "account.html", status=422 if form.problems else 200, form=form, tokens=tokens, token=token)


def _users(call: Call, form: Form) -> Response:
    store, issued = call.site.store, call.site.secrets.pop((call.signed_in.name, "/users"), None)
    shown: dict[str, Any] = {"users": users.everyone(store), "tokens": credentials.tokens(store), "roles": users.ROLES}
    return page(call, "users.html", status=422 if form.problems else 200, form=form, issued=issued, **shown)
