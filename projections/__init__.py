"""What follows from the facts: pure functions from a contract and reference data to money.

In reading order: `bills`, `settlements`, `receivables`, `statement`; then `invoicing`, `accounting`, `collecting`
and `whatif`.
"""
