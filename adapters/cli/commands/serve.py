"""Commands for the web server and its users."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING, Annotated, Any

import typer

from adapters.cli.commands.auditing.keys import KeyFile, signing_key
from adapters.cli.options import AsJson, Commands, Jobs, option
from adapters.cli.session import opened
from adapters.cli.speech import emit, emit_or_show, say, tell, tr
from domain.problems import Refused

if TYPE_CHECKING:
    from adapters.files.keys import SigningKey
    from adapters.store.database.engine import Mode
    from adapters.usecases.office import Office
    from adapters.web.access.users import User

commands = Commands()
user_commands = Commands("Who may sign in.", "ログインできる利用者の管理。", no_args_is_help=True)
token_commands = Commands("Tokens for the API.", "API トークンの管理。", no_args_is_help=True)
commands.add_typer(user_commands, name="users")
commands.add_typer(token_commands, name="tokens")

HOST, PORT = "127.0.0.1", 8000
Port = Annotated[int, option("0 takes any free one.", "0 なら空いているポート。", min=0, max=65535)]
Name = Annotated[str, typer.Argument(metavar="NAME")]
ROLES = "viewer|clerk|approver|admin"
PasswordStdin = Annotated[
    bool,
    option("Read it from standard input.", "パスワードを標準入力から読みます。", "--password-stdin"),
]


@commands.add("Serve the pages and the API.", "画面と API を提供します。")
def serve(
    context: typer.Context,
    port: Port = PORT,
    host: Annotated[str, option("The address to listen on.", "待ち受けるアドレス。")] = HOST,
    proxy: Annotated[
        str | None,
        option(
            "The proxy that ends TLS. A host off loopback needs one.",
            "TLS を終端するプロキシ。ループバック以外で待ち受けるときに必要です。",
            metavar="ADDRESS",
            envvar="FORWARDED_ALLOW_IPS",
        ),
    ] = None,
    key: KeyFile = None,
    jobs: Jobs = 2,
) -> None:
    require_web()
    with opened(context, "write", jobs=jobs) as office:
        run_server(office, host, port, _say_how_to_begin, signing_key(key), proxy)


def run_server(
    office: "Office",
    host: str,
    port: int,
    introduce: Callable[["Office"], None],
    key: "SigningKey | None" = None,
    proxy: str | None = None,
) -> None:
    """Serves until it is interrupted. `introduce` runs once the port is ours."""
    from adapters.store import office_tables
    from adapters.usecases.writing.committing import bring_up_to_date
    from adapters.web import server

    with server.listen(host, port, proxy) as listener:
        bring_up_to_date(office)
        office_tables.prepare(office.store)
        introduce(office)
        address = server.address_of(listener)
        print(
            tr(f"Serving on {address} (Ctrl+C stops it)", f"{address} で待ち受けています（Ctrl+C で終了）"), flush=True
        )
        server.serve(office, listener, key, proxy)


def require_web() -> None:
    if not all(map(find_spec, ("argon2", "fastapi", "jinja2", "limits", "python_multipart", "uvicorn"))):
        raise Refused.because(
            "this needs the web extra: pip install '.[web]'", "追加パッケージが必要です: pip install '.[web]'"
        )


@user_commands.add("Add a user. It asks for the password.", "利用者を追加します。パスワードを尋ねます。", "add")
def add_user(
    context: typer.Context,
    name: Name,
    role: Annotated[str, option("What they may do.", "権限。", metavar=ROLES)],
    password_stdin: PasswordStdin = False,
    as_json: AsJson = False,
) -> None:
    with _office(context, "create") as office:
        from adapters.web.access import users

        _show_users([users.add(office, name, role, _password(password_stdin))], as_json)


@user_commands.add("Every user.", "利用者の一覧。", "list")
def list_users(context: typer.Context, as_json: AsJson = False) -> None:
    with _office(context) as office:
        from adapters.web.access import users

        _show_users(users.everyone(office.store), as_json)


@user_commands.add("Set a password, and end their sessions.", "パスワードを再設定します。", "password")
def set_password(
    context: typer.Context, name: Name, password_stdin: PasswordStdin = False, as_json: AsJson = False
) -> None:
    _change(context, name, as_json, password=_password(password_stdin))


@user_commands.add("Give a user another role.", "権限を変更します。", "role")
def set_role(
    context: typer.Context, name: Name, role: Annotated[str, typer.Argument(metavar=ROLES)], as_json: AsJson = False
) -> None:
    _change(context, name, as_json, role=role)


@user_commands.add("Shut a user out, and revoke their tokens.", "利用を停止し、トークンを失効させます。")
def disable(context: typer.Context, name: Name, as_json: AsJson = False) -> None:
    _change(context, name, as_json, disabled=True)


@user_commands.add("Let a disabled user in again.", "利用を再開します。")
def enable(context: typer.Context, name: Name, as_json: AsJson = False) -> None:
    _change(context, name, as_json, disabled=False)


@token_commands.add("Print a new token for a user, once.", "トークンを発行し、一度だけ表示します。", "create")
def create_token(
    context: typer.Context,
    name: Name,
    label: Annotated[str, option("What it is for.", "用途。")] = "",
    as_json: AsJson = False,
) -> None:
    with _office(context) as office:
        from adapters.web.access import credentials

        created = credentials.create_token(office, name, label)
    emit(created) if as_json else print(created["token"])


@token_commands.add("Every token, without its secret.", "トークンの一覧。", "list")
def list_tokens(context: typer.Context, as_json: AsJson = False) -> None:
    with _office(context) as office:
        from adapters.web.access import credentials

        _show(credentials.tokens(office.store), tr("Id,Label,Created,User", "ID,用途,発行日時,利用者"), as_json)


@token_commands.add("Revoke a token by its id.", "ID を指定して失効させます。", "revoke")
def revoke_token(
    context: typer.Context, token: Annotated[str, typer.Argument(metavar="ID")], as_json: AsJson = False
) -> None:
    with _office(context) as office:
        from adapters.web.access import credentials

        credentials.revoke_token(office, token)
    emit({"revoked": token}) if as_json else tell(f"Revoked {token}.", f"{token} を失効させました。")


@contextmanager
def _office(context: typer.Context, mode: "Mode" = "write") -> Iterator["Office"]:
    require_web()
    from adapters.store import office_tables

    with opened(context, mode) as office:
        office_tables.prepare(office.store)
        yield office


def _change(
    context: typer.Context,
    name: str,
    as_json: bool,
    *,
    role: str | None = None,
    password: str | None = None,
    disabled: bool | None = None,
) -> None:
    with _office(context) as office:
        from adapters.web.access import users

        _show_users([users.change(office, name, role=role, password=password, disabled=disabled)], as_json)


def _password(from_stdin: bool) -> str:
    """Asks for a password. It is never an argument, which other users of the machine could see."""
    if from_stdin or not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    return str(
        typer.prompt(
            tr("Password", "パスワード"), hide_input=True, confirmation_prompt=tr("Again", "もう一度"), err=True
        )
    )


def _show_users(users: list["User"], as_json: bool) -> None:
    rows = [
        {"name": user.name, "role": user.role, "status": "disabled" if user.disabled else "active"} for user in users
    ]
    _show(rows, tr("Name,Role,Status", "利用者名,権限,状態"), as_json)


def _show(rows: list[Any], columns: str, as_json: bool) -> None:
    from adapters.cli.display.terminal import grid

    emit_or_show(rows, lambda rows: grid(columns.split(","), (list(row.values()) for row in rows)), as_json)


def _say_how_to_begin(office: "Office") -> None:
    from adapters.web.access import users

    if not users.everyone(office.store):
        command = "yakkan users add NAME --role admin"
        say(f"Nobody can sign in yet. Add a user: {command}", f"利用者がいません。追加してください: {command}")
