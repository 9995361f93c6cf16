"""The JSON API. Its paths and keys are a promise."""

from adapters.web.api import (
    accounts,
    banking,
    billing,
    contracts,
    curtailing,
    erasing,
    files,
    ledger,
    moving_in,
    recording,
    reminders,
)

DESCRIPTION = """\
Send a token as `Authorization: Bearer TOKEN`. Yen are integers, and unit prices are strings.
Messages follow `Accept-Language`, or `?lang=ja`. Every refusal is a list of `errors`, with field and clause.
A POST that is sent again under the same `Idempotency-Key` gets its first answer, and is done once."""

ROUTERS = [ledger.open_router, *(module.router for module in (contracts, accounts, recording, billing, files, ledger))]
ROUTERS += [curtailing.router, reminders.router, banking.router, moving_in.router, erasing.router]
