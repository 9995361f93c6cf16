"""For someone who enters a payment: whose contract it is, and which of its invoices are open."""

from itertools import islice

from sqlalchemy import select

from adapters.store import schema
from adapters.store.collecting import letters
from adapters.usecases.billing import register
from adapters.usecases.office import Office
from adapters.usecases.summarising import summaries_of
from adapters.views import Json
from domain.records.billing.documents import as_numbered

_SHORTEST_PART, _MOST_GUESSES = 3, 5


def by(office: Office, contract: str, invoice: str) -> Json:
    """Returns the open invoices of a contract, or of a number.

    Either may be blank or half typed. Without a contract, part of a number finds those that it may be of.
    """
    number, known = as_numbered(invoice), register.names_a_contract(office, contract)
    named = _contracts_of(office, number) if number else []
    ids = [contract] if known else named
    if not ids and len(number) >= _SHORTEST_PART:
        guesses = islice(register.listed(office, register.Filter(number=number, descending=True)), _MOST_GUESSES)
        ids = list(dict.fromkeys(guess.document.contract for guess in guesses))
    unpaid = list(register.listed(office, register.Filter(contracts=ids, status="unpaid"))) if ids else []
    with office.store.reading() as log:
        found = summaries_of(log, ids)
    return {
        "number": number,
        "of_another": named if known and contract not in named else [],
        "contracts": [
            {
                "contract": name,
                "customer": found[name].customer_on(office.today),
                "credit": found[name].credit,
                "invoices": [listed.shown() for listed in unpaid if listed.document.contract == name],
            }
            for name in ids
        ],
    }


def _contracts_of(office: Office, number: str) -> list[str]:
    d = schema.invoices.c
    with office.store.reading() as log:
        if listed := letters.listed_by(log, number):
            return list(dict.fromkeys(one.contract for one in listed))
        return list(log.connection.scalars(select(d.contract).where(d.number == number)))
