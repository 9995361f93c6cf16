"""The renewal season as a job: the list and, if one is asked for, its sheet or its notices."""

import io
from typing import ClassVar, Literal
from zipfile import ZipFile

from adapters import views
from adapters.files.sheet_output import sheet_bytes
from adapters.usecases.billing import renewals
from adapters.usecases.office import Office
from adapters.views import Json
from adapters.web.jobs.process import File, Product
from adapters.web.parameters import Asked
from domain.months import parse_month
from domain.problems import Problem, Refused
from domain.records.base import MonthText
from domain.text import Language

MOST_NOTICES = 2000
"""They are zipped in memory. `yakkan renewals` has no limit."""


class Renewals(Asked):
    job: ClassVar[str] = "renewals"
    through: MonthText
    file: Literal["xlsx", "csv", "notices"] | None = None

    def make(self, office: Office, language: Language) -> Product:
        rows, warnings, zipped = list[dict[Language, Json]](), list[Problem](), io.BytesIO()
        notices, csv = self.file == "notices", self.file == "csv"
        with ZipFile(zipped, "w") as archive:
            for listed in renewals.listed(office, parse_month(self.through), notices=notices, csv=csv):
                rows.append(listed.shown)
                if listed.notice:
                    _check_count(len(rows))
                    archive.writestr(listed.notice.file_name, listed.notice.content)
                    warnings += listed.notice.warnings
        file, name = None, f"renewals-{self.through}"
        if rows and notices:
            file = File(f"{name}.zip", zipped.getvalue())
        elif rows and self.file in ("xlsx", "csv"):
            sheet = renewals.renewal_sheet((row[language] for row in rows), language)
            file = File(f"{name}.{self.file}", sheet_bytes(sheet, "csv" if csv else "xlsx"))

        def shown(language: Language) -> Json:
            said = [views.problem(warning, language) for warning in warnings]
            return {"renewals": [row[language] for row in rows], "warnings": said}

        return Product(shown, file)


def _check_count(notices: int) -> None:
    if notices > MOST_NOTICES:
        raise Refused.because(
            f"there are over {MOST_NOTICES:,} notices; choose an earlier month, or use `yakkan renewals`",
            f"ご案内が {MOST_NOTICES:,} 件を超えています。月を早めるか、`yakkan renewals` を使ってください",
        )
