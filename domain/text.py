"""Words for people, in both of the product's languages."""

from dataclasses import dataclass
from typing import Literal
from unicodedata import normalize

Language = Literal["en", "ja"]


@dataclass(frozen=True, slots=True)
class Text:
    """One message. Both wordings stand where it is raised, so neither can go missing."""

    en: str
    ja: str

    def __call__(self, language: Language) -> str:
        return self.ja if language == "ja" else self.en


def same_name(one: str, other: str) -> bool:
    """Tells whether two names are the same, ignoring width and spaces."""
    return one == other or "".join(normalize("NFKC", one).split()) == "".join(normalize("NFKC", other).split())
