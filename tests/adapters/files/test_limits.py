"""TOML and JSON past a limit are refused."""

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
    "tables": "x = " + "{a=" * 20_000,
    "added up": f"[{KEY[:39]}]\n{KEY[:39]} = 1",
}


@pytest.mark.parametrize("text", DEEP.values(), ids=DEEP)
def test_deep_toml_is_refused(text):
    with pytest.raises(Refused, match=r"nested too deeply|over 100 dots"):
        parse_toml(text.encode(), "a.toml")


@pytest.mark.parametrize("number", ["1e999999999", "1e-999999999", "1e" + "9" * 30, "9" * 5000])
def test_a_number_that_would_take_hours_to_write_out_is_refused(number):
    with pytest.raises(Refused, match="too long a number"):
        parse_toml(f"x = {number}".encode(), "a.toml")
    with pytest.raises(Refused, match="too long a number"):
        parse_json_object(f'{{"x":{number}}}')


def test_a_number_too_long_to_print_is_refused():
    with pytest.raises(Refused, match="too long a number"):
        parse_toml(b"x = 0x" + b"f" * 5000, "a.toml")


def test_dots_and_brackets_in_text_and_in_lists_of_numbers_are_no_nesting():
    noise, key = ".[{" * 50, ".".join("d" * DEEPEST)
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


@pytest.mark.parametrize("command", [("import",), ("tariffs", "add"), ("settings",), ("whatif", "--all", "--scenario")])
def test_every_command_that_reads_toml_has_the_limits(cli, demo_db, tmp_path, command):
    (tmp_path / "deep.toml").write_text(DEEP["key"])
    ran = cli("--db", demo_db, *command, "deep.toml")
    assert (ran.code, "over 100 dots" in ran.err) == (1, True), ran.err
