import os
import shlex
import subprocess
import sys

import click
import pytest

from station.cli.main import cli
from station.workflow import history


def commands(group=cli, path=()):
    yield path, group
    if isinstance(group, click.Group):
        context = click.Context(group)
        for name in group.list_commands(context):
            yield from commands(group.get_command(context, name), (*path, name))


def python(*arguments, **environment):
    return subprocess.run(
        [sys.executable, *arguments], capture_output=True, env=os.environ | environment, check=True
    )


@pytest.mark.parametrize("path", [path for path, _ in commands()], ids=" ".join)
def test_each_help_has_an_example_with_real_options(tristim, path):
    text = tristim(*path, "--help").stdout
    examples = [
        line.strip()
        for line in text.partition("Example")[2].splitlines()
        if line.strip().startswith("tristim ")
    ]
    known = dict(commands())

    assert examples
    for example in examples:
        words = shlex.split(example)[1:]
        command = known.get(tuple(words[:2])) or known.get(tuple(words[:1])) or cli
        options = {
            name for parameter in command.params for name in (*parameter.opts, *parameter.secondary_opts)
        }
        assert {word.partition("=")[0] for word in words if word.startswith("--")} <= options


def test_the_list_of_commands_says_what_each_says_of_itself(tristim):
    listing = " ".join(tristim("--help").stdout.split())

    for path, command in commands():
        if len(path) == 1:
            assert f"{path[0]} {command.help.splitlines()[0]}" in listing


def test_help_loads_no_slow_library():
    loaded = python("-X", "importtime", "-m", "station", "--help").stderr.decode()

    assert not {line.rpartition("|")[2].strip() for line in loaded.splitlines()} & {
        "numpy",
        "sqlalchemy",
        "textual",
    }


def test_a_console_without_unicode_gets_the_nearest_letters(tristim, tmp_path):
    tristim("standard", "add", "Hrast č", "--lab", 50, 0, 0)

    listing = python(
        "-m", "station", "--db", tmp_path / "log.db", "standard", "list", PYTHONIOENCODING="cp1252"
    )

    assert b"Hrast c" in listing.stdout
    assert b"dE*ab <= 1.50" in listing.stdout


def test_an_internal_fault_is_a_message_and_status_3(tristim, monkeypatch):
    monkeypatch.setattr(history, "entries", lambda *_: 1 / 0)

    result = tristim("log", status=3, env={"TRISTIM_DEBUG": ""})

    assert result.stderr.startswith("Error: an internal fault (ZeroDivisionError")
