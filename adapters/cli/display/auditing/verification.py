"""What a verification found."""

from adapters.cli.speech import language, say, tell, tr
from adapters.usecases.auditing.dossier_check import DossierVerification
from adapters.usecases.auditing.verification import Verification


def say_problems(result: Verification) -> None:
    for fault in result.faults:
        say(tr("error: ", "エラー: ") + fault.message(language()))
    for warning in result.warnings:
        say(tr("warning: ", "警告: ") + warning.message(language()))


def show_verified(result: Verification, *, signed_by: str | None, with_ledger: bool) -> None:
    """Says what was not checked, too."""
    events, documents = result.events, result.documents
    if with_ledger or isinstance(result, DossierVerification):
        en = f"Verified {events:,} events and {documents:,} documents."
        tell(en, f"記録 {events:,} 件と書類 {documents:,} 件を検証しました。")
    else:
        tell("To hold a ledger to this head, add --with-ledger.", "台帳と照合するには --with-ledger を付けます。")
    if count := result.vouched:
        en = f"{count:,} of the events were changed by an erasure, and only that vouches for them."
        tell(en, f"うち {count:,} 件は消去により書き換えられており、消去の記録だけが内容を保証しています。")
    if signed_by:
        tell("It is signed by the key that you gave.", "指定された鍵で署名されています。")
    if isinstance(result, DossierVerification):
        _show_dossier(result, signer_known=bool(signed_by), with_ledger=with_ledger)
    print(result.head.position, result.head.hash)


def _show_dossier(result: DossierVerification, *, signer_known: bool, with_ledger: bool) -> None:
    if not result.signed_by:
        tell("It is not signed, so anyone could have made it.", "署名がないため、作成者は確認できません。")
    elif not signer_known:
        en = "It is signed. To check by whom, give --signed-by the supplier's public key."
        tell(en, "署名があります。作成者を確かめるには --signed-by に事業者の公開鍵を指定します。")
    if with_ledger:
        tell("Its events and figures are the ledger's.", "記録と数値は台帳と一致しています。")
    elif len(result.withheld) == result.events:
        en = "Its events leave out who recorded them, so only the signature or the ledger vouches for them."
        tell(en, "記録者を省いているため、記録そのものは署名か台帳との照合で確かめます。")
    elif positions := ", ".join(map(str, result.withheld)):
        en = f"Fields are left out of these events, so their hashes were not checked: {positions}"
        tell(en, f"項目が省かれているため、次の位置の記録はハッシュと照合していません: {positions}")
