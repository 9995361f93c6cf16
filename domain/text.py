"""Words for people, in both of the product's languages."""

from dataclasses import dataclass
from typing import Literal

Language = Literal["en", "ja"]


@dataclass(frozen=True, slots=True)
class Text:
    """One message. Both wordings stand where it is raised, so neither can go missing."""

    en: str
    ja: str

    def __call__(self, language: Language) -> str:
        return self.ja if language == "ja" else self.en
