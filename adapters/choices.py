"""The choices that several channels offer. It imports nothing heavy, so the command line's help can use it."""

from typing import Literal

StatusAsked = Literal["unpaid", "open", "overdue", "paid", "credited", "written_off", "replaced"]
Sort = Literal["date", "amount", "customer", "due", "number", "open"]
Report = Literal["statements", "invoices", "receivables", "balances", "sales"]
Standing = Literal["live", "cut_off", "ended"]
