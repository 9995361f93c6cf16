"""Commands for the key that signs dossiers and heads. They open no ledger."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from adapters.cli.options import AsJson, Commands, option
from adapters.cli.speech import emit, say

if TYPE_CHECKING:
    from adapters.files.keys import SigningKey

commands = Commands("The key that signs dossiers.", "説明資料に署名する鍵の管理。", no_args_is_help=True)
KeyFile = Annotated[Path | None, option("Sign with this private key.", "署名に使う秘密鍵。", "--key", metavar="FILE")]


@commands.add("Write a new private key, and print its public key.", "秘密鍵を作り、公開鍵を表示します。")
def create(
    out: Annotated[Path, option("A new file.", "新しく作るファイル。", metavar="FILE")],
    as_json: AsJson = False,
) -> None:
    from adapters.files.keys import SigningKey

    _show(SigningKey.create(out), as_json)
    say(
        f"Wrote {out}. Keep it secret, and publish the public key. No backup of the ledger holds it.",
        f"{out} を書き出しました。秘密に保管し、公開鍵を公表してください。台帳のバックアップには含まれません。",
    )


@commands.add("Print a private key's public key again.", "秘密鍵に対応する公開鍵を表示します。")
def public(file: Annotated[Path, typer.Argument(metavar="FILE")], as_json: AsJson = False) -> None:
    from adapters.files.keys import SigningKey

    _show(SigningKey.read(file), as_json)


def signing_key(file: Path | None) -> "SigningKey | None":
    from adapters.files.keys import SigningKey

    return SigningKey.read(file) if file else None


def _show(key: "SigningKey", as_json: bool) -> None:
    emit({"public_key": key.public}) if as_json else print(key.public)
