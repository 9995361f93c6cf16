"""The pages. Each works without JavaScript, which only adds comforts."""

from adapters.web.pages import (
    accounts,
    approving,
    audit,
    billing,
    contracts,
    curtailing,
    files,
    invoices,
    people,
    prices,
    recording,
    reminders,
    renewals,
    signing_in,
    undoing,
    uploading,
    whatif,
)

_MODULES = (
    signing_in,
    billing,
    invoices,
    reminders,
    contracts,
    accounts,
    recording,
    uploading,
    undoing,
    curtailing,
    approving,
    whatif,
    renewals,
    prices,
    files,
    audit,
    people,
)
ROUTERS = [module.router for module in _MODULES]
