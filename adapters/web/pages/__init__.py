"""The pages. Each works without JavaScript, which only adds comforts."""

from adapters.web.pages import approvals, auditing, erasing, manual, moving_in, whatif
from adapters.web.pages.access import people, signing_in
from adapters.web.pages.billing import files, invoices, month_close, monthly_run, renewals
from adapters.web.pages.collecting import bank_statements, clearing, reminders
from adapters.web.pages.contracts import accounts, prices, statements
from adapters.web.pages.correspondence import revising, sending
from adapters.web.pages.recording import changing, curtailing, estimating, offers, records, settings, undoing, uploading

_MODULES = (
    signing_in,
    monthly_run,
    invoices,
    reminders,
    bank_statements,
    clearing,
    month_close,
    statements,
    accounts,
    records,
    changing,
    uploading,
    undoing,
    estimating,
    moving_in,
    curtailing,
    approvals,
    whatif,
    renewals,
    prices,
    offers,
    revising,
    sending,
    files,
    auditing,
    erasing,
    people,
    manual,
    settings,
)
ROUTERS = [module.router for module in _MODULES]
