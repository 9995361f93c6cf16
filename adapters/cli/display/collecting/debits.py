"""A request to the bank."""

from pathlib import Path

from adapters.cli.display.terminal import table
from adapters.cli.speech import emit, language, plain, tell, tr, warn
from adapters.usecases.auditing.restoring import Restoration
from adapters.usecases.collecting.debits import RequestFile


def show_request(file: RequestFile, out: Path, *, as_json: bool) -> None:
    warn(file.warnings)
    shown = file.shown(language())
    if as_json:
        emit(shown)
    elif not file.requests:
        tell("There is nothing to request, so no file is written.", "依頼する請求がないため、ファイルは作りません。")
    else:
        if not file.content:
            rows = ([r.contract, r.holder, ", ".join(i.number for i in r.invoices), r.amount] for r in file.requests)
            table("Contract,Holder,Invoices,>Amount", "契約番号,口座名義,請求書,>金額", rows)
        summary = tr(
            "{out}: {debits:,} debits, {amount:,} yen, on {date} (batch {batch}).",
            "{out}: {debits:,} 件、{amount:,} 円、振替日 {date}（第{batch}回）",
        )
        verb = tr("Wrote ", "作成: ") if file.content else tr("Would write ", "作成予定: ")
        print(plain(verb + summary.format(out=out, **shown)))


def show_restoration(restored: Restoration) -> None:
    following = ", ".join(restored.following) or "-"
    tell(f"Restored. The next numbers are {following}.", f"復元しました。次の番号は {following} です。")
    if restored.debits:
        table("Contract,Invoice,>Amount", "契約番号,請求書,>金額", (list(debit.values()) for debit in restored.debits))
    tell(
        "Invoices for the time up to today may have been debited since the backup. Read the bank's results first. "
        "`debit request` asks for the rest only with --override.",
        "本日までの分は、バックアップの後に振替を依頼済みかもしれません。先に銀行の振替結果を取り込んでください。"
        "残りは `debit request` に --override を付けたときだけ依頼します。",
    )
