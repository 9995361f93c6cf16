from domain.records.catalog import RECORD_TYPES
from domain.records.fields import fields_of
from domain.records.labels import FIELD_LABELS, RECORD_LABELS, VALUE_LABELS


def test_every_record_field_and_choice_has_a_name_in_both_languages():
    specs = [spec for name, model in RECORD_TYPES.items() if name != "edition" for spec in fields_of(model).values()]
    specs += [inner for spec in specs if spec.model for inner in fields_of(spec.model).values()]
    assert RECORD_TYPES.keys() <= RECORD_LABELS.keys()
    assert {spec.name for spec in specs} <= FIELD_LABELS.keys()
    assert {choice for spec in specs for choice in spec.choices} <= VALUE_LABELS.keys()
