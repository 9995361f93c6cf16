"""What every request and answer goes through: the guard, idempotency, errors and templates."""
