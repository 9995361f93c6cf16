"""What an erasure takes, in words."""

from adapters.views.problems import Json
from domain.text import Language, Text

_KINDS = {
    "name": Text("Names", "氏名・名義"),
    "address": Text("Addresses", "住所"),
    "phone": Text("Telephone numbers", "電話番号"),
    "email": Text("E-mail addresses", "メールアドレス"),
    "bank": Text("Bank details", "口座情報"),
    "note": Text("Notes and references", "メモ・参照"),
}


def what_goes(found: Json, language: Language) -> list[tuple[str, str]]:
    places = Text("in {:,} places", "{:,} か所")(language)
    rows: list[tuple[Text, object]] = [
        (Text("Known as", "消去する名前と連絡先"), ", ".join(found["words"])),
        (Text("Events", "書き換える記録"), found["events"]),
        *((_KINDS[kind], places.format(count)) for kind, count in found["fields"].items()),
        (Text("Accounts", "あわせて消去する請求先"), ", ".join(found["accounts"])),
        (Text("Bank credits", "振込の明細"), found["credits"]),
        (Text("Mentions in other records", "他の記録のメモにある名前"), found["mentions"]),
        (
            Text("Accounts that stay for other contracts", "他の契約のために残る請求先"),
            ", ".join(found["kept_accounts"]),
        ),
    ]
    return [(name(language), str(value)) for name, value in rows if value]
