"""Banks' files, written by hand from the published layouts. Each credit is a payer and an amount."""

DAY = "081120"
"""20 November 2026, in the Reiwa era."""


def _file(header, lines, trailer):
    return "".join(f"{line:200}\r\n" for line in (header, *lines, trailer, "9")).encode("cp932")


def _header(kind):
    return f"1{kind}0{DAY * 3}9999{'ﾐﾎﾝ':15}001{'ﾎﾝﾃﾝ':15}"


def notice(*credits, cancelled=(), text="", code=""):
    lines = [
        f"2{n:06}{DAY * 2}{yen:010}{0:010}{code:10}{payer:48}{'':30}{flag}{text}"
        for flag, some in ((" ", credits), ("1", cancelled))
        for n, (payer, yen) in enumerate(some, 1)
    ]
    return _file(_header("01") + "20000001", lines, f"8{len(credits):06}{sum(yen for _, yen in credits):012}")


def movements(*credits, withdrawn=()):
    lines = [
        f"2{1:08}{DAY * 2}{direction}11{yen:012}{'':45}{payer:48}"
        for direction, some in (("1", credits), ("2", withdrawn))
        for payer, yen in some
    ]
    return _file(_header("03") + "00020000000001", lines, f"8{len(credits):06}{sum(yen for _, yen in credits):013}")


AGENT = {"prefix": "999999", "biller": "00001", "name": "ミホンシュウノウ"}
"""An invented collection agent."""


def till(*rows):
    """The agent's CSV. Each row is a kind, a barcode, the day at the till and that of the payout."""
    lines = [
        f"{kind},{day},1815,EAN{code},,,0,{int(code[37:43])},010,見本マート,110001,{payout},{day}"
        for kind, code, day, payout in rows
    ]
    headings = "種別,収納日,収納時刻,バーコード情報,ユーザー使用欄１,ユーザー使用欄２,印紙フラグ,金額,"
    headings += "コンビニ本部コード,コンビニ名,コンビニ店舗コード,振込日,データ作成日"
    return "".join(f"{line}\r\n" for line in (headings, *lines)).encode("cp932")
