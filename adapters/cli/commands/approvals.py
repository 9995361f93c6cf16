"""Commands for a second person's approval. Here a person is their login: `--user` proves nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from adapters.cli.commands.serve import require_web
from adapters.cli.options import AsJson, Commands, DryRun, argument, option
from adapters.cli.session import opened
from adapters.cli.speech import emit, language
from domain.problems import Forbidden

if TYPE_CHECKING:
    from adapters.usecases.office import Office

commands = Commands()
Number = Annotated[int, argument("As `approvals` lists it.", "`approvals` が示す申請番号。", min=1, max=2**31 - 1)]


@commands.add("List what waits for an approver.", "承認待ちの申請を表示します。")
def approvals(
    context: typer.Context,
    everything: Annotated[bool, option("Decided ones too.", "決裁済みも含めます。", "--all")] = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.approvals import show_requests
    from adapters.usecases.approvals import workflow

    with opened(context) as office:
        show_requests(workflow.every(office.store, None if everything else "pending"), as_json=as_json)


@commands.add("Show another's request, and record it.", "他の人の申請を表示し、承認して記録します。")
def approve(context: typer.Context, number: Number, dry_run: DryRun = False, as_json: AsJson = False) -> None:
    from adapters.cli.display.approvals import show_review
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.usecases.approvals import workflow

    with _as_login(context) as office:
        if not dry_run and not workflow.is_own(office, workflow.find(office.store, number)[0]):
            office = _as_approver(office)
        asked = workflow.review(office, number, language())
        if not as_json:
            show_review(asked, with_warnings=dry_run)
        if not dry_run:
            outcome = workflow.approve(office, number, seen_at=(asked["preview"] or {}).get("position"))
            show_outcome(outcome, dry_run=False, as_json=as_json)
        elif as_json:
            emit(asked)


@commands.add("Reject a request, or withdraw your own.", "申請を却下します。自分の申請は取り下げます。")
def reject(
    context: typer.Context,
    number: Number,
    reason: Annotated[str, option("Why.", "理由。", metavar="TEXT")] = "",
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.approvals import show_requests
    from adapters.usecases.approvals import workflow

    with _as_login(context) as office:
        own = workflow.is_own(office, workflow.find(office.store, number)[0])
        workflow.reject(office if own else _as_approver(office), number, reason, is_approver=not own)
        show_requests([workflow.find(office.store, number)[0]], as_json=as_json)


@contextmanager
def _as_login(context: typer.Context) -> Iterator["Office"]:
    from adapters.store import office_tables

    with opened(context, "write") as office:
        office_tables.prepare(office.store)
        assert office.login
        yield replace(office, user=office.login)


def _as_approver(office: "Office") -> "Office":
    require_web()
    from adapters.usecases.login import canonical
    from adapters.web.access import users

    name = canonical(office.user)
    if not any(
        user.name == name and user.may("approver") and not user.disabled for user in users.everyone(office.store)
    ):
        raise Forbidden.because(
            f"your login, {office.user}, is not an enabled user with the role of approver; see `yakkan users`",
            f"ログイン名 {office.user} は、承認者の権限を持つ有効な利用者ではありません（`yakkan users` を参照）",
        )
    return replace(office, user=name)
