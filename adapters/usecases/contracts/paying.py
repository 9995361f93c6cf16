"""Who pays a contract, and whether by direct debit."""

from adapters.usecases.office import Office
from adapters.views import Json
from domain.contract import mandates
from domain.contract.aggregate import Contract
from domain.contract.timeline import Timeline
from domain.records.accounts import payer_on
from projections.collecting.debits import authority
from projections.statement import replay


def how_it_pays(office: Office, contract: Contract, timeline: Timeline, position: int) -> Json:
    """`debit` is None without a mandate. A combined account's may have been recorded on another of its contracts."""
    today, members = office.today, [contract]
    account = timeline.account_on(today)
    with office.store.reading(position) as log:
        payer = payer_on(log.payers([account]).get(account, ()), today)
        if combined := bool(payer and payer.combined):
            reference = log.reference()
            members = [
                one
                for one in log.contracts(sorted(log.linked("account", [account])))
                if (own := replay(one, reference).timeline)
                and (own.account_on(today), own.edition.supplier) == (account, timeline.edition.supplier)
            ]
    debit = None
    if allowed := authority(members, today):
        mandate = allowed.accounts[-1]
        debit = {
            **mandate.model_dump(include={"contract", "bank_code", "bank_name", "branch_code", "account_type"}),
            "last_digits": mandate.account_number[-3:],
            "stopped": any(mandates.lasting_failure(one.facts(), mandate) for one in members),
        }
    return {"account_name": payer.name if payer else None, "combined": combined, "debit": debit}
