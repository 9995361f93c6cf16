"""Commands for the auditor, and for keeping the ledger."""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from adapters.cli.commands.auditing.keys import KeyFile, signing_key
from adapters.cli.options import AsJson, BillDate, Commands, ContractId, Jobs, Scheduler, option
from adapters.cli.session import opened
from adapters.cli.speech import emit, language, say, tr
from domain.problems import Refused

commands = Commands()
Out = Annotated[Path, option("The file to write.", "書き出すファイル。", metavar="FILE")]


@commands.add("A bill or charge as issued, and as known now.", "料金や精算額を発行時と現在で比べます。")
def dispute(
    context: typer.Context,
    contract: ContractId,
    day: BillDate,
    kind: Annotated[str | None, option("A charge's kind, such as overage.", "精算額の種類（overage など）。")] = None,
    out: Annotated[
        Path | None,
        option("Write the dossier, an HTML page.", "説明資料 (HTML) を書き出します。", metavar="FILE"),
    ] = None,
    lang: Annotated[str | None, option("The dossier's language.", "説明資料の言語。", metavar="en|ja")] = None,
    key: KeyFile = None,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.auditing.disputes import show_dispute
    from adapters.files.output import replacing
    from adapters.usecases.auditing import disputes

    if lang not in (None, "en", "ja"):
        raise typer.BadParameter("en | ja", param_hint="--lang")
    if key and not out:
        raise typer.BadParameter(tr("needs --out", "--out が必要です"), param_hint="--key")
    signer = signing_key(key)
    if key and out and out.exists() and out.samefile(key):
        raise typer.BadParameter(tr("is the key's file", "鍵のファイルです"), param_hint="--out")
    if out and out.suffix.lower() not in (".html", ".htm", ""):
        en = f"a dossier is an HTML page that checks itself, so name it {out.stem}.html; a browser prints it to PDF"
        ja = f"説明資料は検証できる HTML です。{out.stem}.html としてください。PDF はブラウザの印刷で作れます"
        raise Refused.because(en, ja, field="out")
    with opened(context) as office:
        findings = disputes.dispute(office, contract, day, kind=kind, language=language())
        if out:
            page = disputes.dossier(
                office, contract, day, kind=kind, language="ja" if (lang or language()) == "ja" else "en", key=signer
            )
            with replacing(out) as draft:
                draft.write_bytes(page)
    (emit if as_json else show_dispute)(findings)
    if out:
        say(f"Wrote {out}.", f"{out} を書き出しました。")


@commands.add("The log's last position and hash, to keep elsewhere.", "最新の記録位置とハッシュ。別の場所に控えます。")
def head(context: typer.Context, key: KeyFile = None, as_json: AsJson = False) -> None:
    from adapters.usecases.auditing import signed_heads

    with opened(context) as office:
        found = signed_heads.head(office, signing_key(key))
    if as_json or key:
        emit(found)
    else:
        print(found["position"], found["hash"])


@commands.add("Check the hash chain and replay every invoice.", "ハッシュ連鎖とすべての請求書を検証します。")
def verify(
    context: typer.Context,
    kept: Annotated[
        str | None,
        option("A hash that `head` once gave.", "以前 head で控えたハッシュ。", "--head", metavar="HASH"),
    ] = None,
    dossier: Annotated[
        Path | None,
        option("Check a dossier instead, with no ledger.", "台帳なしで説明資料を検証します。", metavar="FILE"),
    ] = None,
    signed_head: Annotated[
        Path | None,
        option(
            "Check what `head --key` gave, with no ledger.",
            "台帳なしで head --key の出力を検証します。",
            metavar="FILE",
        ),
    ] = None,
    signed_by: Annotated[
        str | None,
        option("Who must have signed that file.", "署名者であるべき公開鍵。", metavar="PUBLIC_KEY"),
    ] = None,
    with_ledger: Annotated[
        bool,
        option("Also hold that file against the ledger.", "そのファイルを台帳とも照合します。", "--with-ledger"),
    ] = False,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.auditing.verification import say_problems, show_verified
    from adapters.usecases.auditing import dossier_check, signed_heads, verification

    given = [
        name for name, value in (("--dossier", dossier), ("--signed-head", signed_head), ("--head", kept)) if value
    ]
    if len(given) > 1:
        raise typer.BadParameter(
            tr(f"cannot go with {given[0]}", f"{given[0]} とは併用できません"), param_hint=given[1]
        )
    if signed_by is not None and not (dossier or signed_head):
        message = tr("needs --dossier or --signed-head", "--dossier か --signed-head が必要です")
        raise typer.BadParameter(message, param_hint="--signed-by")
    if signed_head and signed_by is None:
        raise typer.BadParameter(tr("needs --signed-by", "--signed-by が必要です"), param_hint="--signed-head")
    with_ledger = with_ledger or not (dossier or signed_head)
    result: verification.Verification
    with opened(context, jobs=jobs, scheduler=scheduler) if with_ledger else nullcontext() as office:
        if dossier:
            result = dossier_check.verify_dossier(dossier, signed_by=signed_by, office=office)
        elif signed_head:
            result = signed_heads.verify_head(signed_head, signed_by=signed_by or "", office=office)
        else:
            assert office
            result = verification.verify(office, kept_hash=kept)
    say_problems(result)
    if as_json:
        emit(result.shown(language()))
    elif not result.faults:
        show_verified(result, signed_by=signed_by, with_ledger=with_ledger)
    raise typer.Exit(1 if result.faults else 0)


@commands.add("Write the facts as a journal.", "事実の記録をジャーナルに書き出します。")
def export(
    context: typer.Context, out: Out, jobs: Jobs = 1, scheduler: Scheduler = None, as_json: AsJson = False
) -> None:
    from adapters.usecases.auditing import copies

    with opened(context, jobs=jobs, scheduler=scheduler) as office:
        count = copies.export(office, out)
    if as_json:
        emit({"records": count})
    say(f"Wrote {count:,} records to {out}.", f"{count:,} 件を {out} に書き出しました。")


@commands.add("Copy the whole ledger, while others write.", "稼働中の台帳を丸ごと複製します。")
def backup(context: typer.Context, out: Out, as_json: AsJson = False) -> None:
    from adapters.usecases.auditing import copies

    with opened(context) as office:
        copies.backup(office, out)
    if as_json:
        emit({"file": str(out)})
    say(
        f"Wrote {out}. It can be read as --db, and worked in after `yakkan restore`.",
        f"{out} を書き出しました。--db に指定すれば閲覧でき、`yakkan restore` の後は業務に使えます。",
    )


@commands.add("Make a backup the ledger, and go on with its numbers.", "バックアップを台帳に戻し、番号を引き継ぎます。")
def restore(
    context: typer.Context,
    note: Annotated[str, option("Why.", "復元する理由。", metavar="TEXT")],
    last: Annotated[
        list[str] | None,
        option("Each supplier's last number that went out.", "事業者ごとの、最後に発行した番号。", metavar="NUMBER..."),
    ] = None,
    more: Annotated[list[str] | None, typer.Argument(hidden=True)] = None,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.collecting.debits import show_restoration
    from adapters.usecases.auditing import restoring

    with opened(context, "write") as office:
        restored = restoring.restore(office, [*(last or ()), *(more or ())], note)
    emit(restored.shown()) if as_json else show_restoration(restored)


@commands.add("Make the read tables again from the log.", "一覧表を記録から作り直します。")
def rebuild(context: typer.Context, as_json: AsJson = False) -> None:
    from adapters.usecases.auditing import copies

    with opened(context, "write") as office:
        contracts, documents = copies.rebuild(office)
    if as_json:
        emit({"contracts": contracts, "documents": documents})
    say(
        f"Rebuilt {contracts:,} contracts and {documents:,} documents.",
        f"契約 {contracts:,} 件と書類 {documents:,} 件を再構築しました。",
    )
