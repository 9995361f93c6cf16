"""Reminders and stops as plain data. Like `adapters.views`, its keys are a promise."""

from adapters.views import Json
from domain.months import DAY
from domain.records.collecting.reminders import ReminderIssued
from projections.collecting.arrears import Arrear
from projections.collecting.reminders import Stoppable
from projections.worklist import Todo


def letter(one: ReminderIssued) -> Json:
    return {
        "number": one.number or None,
        "account": one.account,
        "stage": one.stage,
        "date": one.date.isoformat(),
        "name": one.name,
        "address": one.address,
        "supplier": one.supplier,
        "contracts": sorted({debt.contract for debt in one.debts}),
        "invoices": [debt.number for debt in one.debts if debt.number],
        "amount": one.amount,
        "brought_forward": one.brought_forward,
        "pay_by": one.pay_by.isoformat(),
        "second": all(debt.second for debt in one.debts if debt.stage == one.stage),
        "to_the_holder": one.to_the_holder,
    }


def paused(one: Arrear) -> Json:
    named = {"account": one.account, "contract": one.contract, "name": one.name, "invoice": one.number}
    return named | {"due": one.due.isoformat(), "amount": one.open, "reason": one.pause, "credit": one.credit}


def stop(one: Stoppable) -> Json:
    return {
        "action": "stop",
        "contract": one.arrears[0].contract,
        "name": one.arrears[0].name,
        "date": (one.notice.pay_by + DAY).isoformat(),
        "recordable": True,
        "notice": one.notice.number,
        "invoices": [arrear.number for arrear in one.arrears if arrear.number],
        "amount": sum(arrear.open for arrear in one.arrears),
    }


def reconnection(one: Todo) -> Json:
    named = {"action": "reconnect", "contract": one.contract, "name": one.customer, "recordable": True}
    return named | {"date": one.task.date.isoformat(), "notice": None, "invoices": [], "amount": 0}
