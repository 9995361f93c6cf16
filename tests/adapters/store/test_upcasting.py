"""A stored event is read by its topic, whatever today's input must satisfy."""

import json
from typing import get_args

import pytest
from pydantic import BaseModel, TypeAdapter

from adapters.store import codec
from adapters.store.upcasting import decode, defaults_of
from domain.events import Author
from domain.records.catalog import STORED_TYPES
from domain.records.parsing import parse_record
from domain.records.payments import PaymentReceived
from yakkan import Refused

PAYMENT = {"type": "payment_received", "contract": "C1", "date": "2026-12-20", "amount": 100}


def stored(record):
    author = codec.authorship("2026-12-20T00:00:00.000000Z", Author("clerk"))
    return codec.sealed(codec.body(1, "contract:C1", 1, author, json.dumps(record).encode()), codec.GENESIS)


def models_in(annotation):
    if isinstance(annotation, type) and isinstance(annotation, type(BaseModel)):
        yield annotation
        yield from (model for field in annotation.model_fields.values() for model in models_in(field.annotation))
    yield from (model for member in get_args(annotation) for model in models_in(member))


def test_the_newest_version_has_todays_defaults():
    """A record is stored without its defaults, so to change one takes a new version of its topic."""
    today = {
        model.__name__: {
            name: TypeAdapter(field.annotation).dump_python(field.get_default(call_default_factory=True), mode="json")
            for name, field in model.model_fields.items()
            if not field.is_required()
        }
        for record in STORED_TYPES.values()
        for model in models_in(record)
    }
    listed = defaults_of("v1")
    assert listed["Proration"].pop("last_for") == []  # It has no default now, and is always stored.
    assert listed["Lateness"].pop("tax_class") == "taxable"  # Likewise.
    assert {name: listed.get(name, {}) for name in today} == today


@pytest.mark.parametrize("field", [{"amount": 0}, {"contract": " C 1\n"}, {"date": "1899-01-01"}])
def test_what_input_may_no_longer_say_is_still_read(field):
    with pytest.raises(Refused):
        parse_record(PAYMENT | field)
    record = decode("payment_received.v1", stored(PAYMENT | field)).record
    assert json.loads(record.journal_line()) == PAYMENT | field


def test_a_field_that_was_left_out_has_its_versions_default():
    assert decode("payment_received.v1", stored(PAYMENT)).record == PaymentReceived(**PAYMENT)


@pytest.mark.parametrize("topic", ["payment_received.v9", "meter_read.v1", "unknown.v1", ""])
def test_a_topic_that_does_not_fit_is_refused(topic):
    with pytest.raises(Refused, match="cannot be read"):
        decode(topic, stored(PAYMENT))
