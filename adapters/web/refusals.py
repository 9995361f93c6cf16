"""Refusals that only a server makes, and the status that each kind of refusal gets."""

from domain.problems import Conflict, Forbidden, NotFound, Problem, Refused, Unavailable
from domain.text import Text


class NotSignedIn(Refused):
    """No valid session or token came with the request."""


class TooLarge(Refused):
    """The request is over the limit on size."""


class TooSoon(Refused):
    """Too many sign-ins have failed."""

    def __init__(self, seconds: int) -> None:
        en = f"too many failed attempts; try again in {seconds} seconds"
        super().__init__(Problem(Text(en, f"失敗が続いています。{seconds} 秒後にもう一度お試しください")))
        self.seconds = seconds


_STATUSES = {
    NotSignedIn: 401,
    Forbidden: 403,
    NotFound: 404,
    Conflict: 409,
    TooLarge: 413,
    TooSoon: 429,
    Unavailable: 503,
}


def status_of(refusal: Refused) -> int:
    return next((status for kind, status in _STATUSES.items() if isinstance(refusal, kind)), 422)
