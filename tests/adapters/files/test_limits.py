"""TOML and JSON past a limit are refused before they are parsed."""

import time

import pytest

from adapters.files.editions import parse_toml
from adapters.files.journal import parse_json_object
from adapters.files.limits import DEEPEST
from domain.problems import Refused

KEY = ".".join("a" * 20_000)
DEEP = {
    "key": f"{KEY} = 1",
    "table": f"[{KEY}]",
    "inline": f"x = {{{KEY} = 1}}",
    "quoted": " . ".join(['"a"', "'#'"] * 9000) + " = 1",
    "after strings": f'x = """\\""" \'"""" # "\ny = \'\'\'"\'\'\'\'\n{KEY} = 1',
    "lists": "x = " + "[\n" * 20_000,
    "added up": f"[{KEY[:39]}]\n{KEY[:39]} = 1",
}


@pytest.mark.parametrize("text", DEEP.values(), ids=DEEP)
def test_deep_toml_is_refused_at_once(text):
    start = time.process_time()
    with pytest.raises(Refused, match="nested too deeply"):
        parse_toml(text.encode(), "a.toml")
    assert time.process_time() - start < 1


def test_a_number_too_long_to_print_is_refused_with_its_line():
    with pytest.raises(Refused, match="over 200 characters") as refusal:
        parse_toml(b"\nx = 0x" + b"f" * 5000, "a.toml")
    assert refusal.value.problems[0].place.line == 2


@pytest.mark.parametrize("number", ["1e999999999", "1e-999999999", "1e" + "9" * 30])
def test_a_number_that_would_take_hours_to_write_out_is_refused(number):
    with pytest.raises(Refused, match="too long a number"):
        parse_toml(f"x = {number}".encode(), "a.toml")
    with pytest.raises(Refused, match="too long a number"):
        parse_json_object(f'{{"x":{number}}}')


def test_dots_and_brackets_in_text_and_in_lists_of_numbers_are_no_nesting():
    noise, key = ".[{" * 100, ".".join("d" * DEEPEST)
    text = f"a = \"{noise}\" # {noise}\nb = '''\n{noise}'''\nc = [{'1.5, ' * 100}]\n{key} = 1"
    assert parse_toml(text.encode(), "a.toml")["b"] == noise
    assert parse_json_object(f'{{"a":"\\"{noise}"}}') == {"a": f'"{noise}'}


def test_json_is_read_up_to_its_limits():
    def nested(levels):
        return '{"a":' * levels + "1" + "}" * levels

    assert parse_json_object(nested(DEEPEST))
    with pytest.raises(Refused, match="nested too deeply"):
        parse_json_object(nested(DEEPEST + 1))
    with pytest.raises(Refused, match="longer than 10 characters"):
        parse_json_object(nested(2), largest=10)


@pytest.mark.parametrize(
    "command", [("import",), ("tariffs", "add"), ("serve", "--settings"), ("whatif", "--all", "--scenario")]
)
def test_every_command_that_reads_toml_has_the_limits(cli, demo_db, tmp_path, command):
    (tmp_path / "deep.toml").write_text(DEEP["key"])
    ran = cli("--db", demo_db, *command, "deep.toml")
    assert (ran.code, "nested too deeply" in ran.err) == (1, True), ran.err
