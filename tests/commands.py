"""The command line, run and looked at from inside the test's own process."""

import click
from click.testing import CliRunner

from station.cli.main import cli


def run_tristim(arguments, environment, input=None):
    """An internal fault is raised, where a user would get a message."""
    environment = {"TRISTIM_DEBUG": "1", **environment}
    return CliRunner().invoke(cli, list(map(str, arguments)), input, environment, catch_exceptions=False)


def commands(group=cli, path=()):
    """Every command, with the words that lead to it."""
    yield path, group
    if isinstance(group, click.Group):
        context = click.Context(group)
        for name in group.list_commands(context):
            yield from commands(group.get_command(context, name), (*path, name))


def unknown_words(words):
    """The commands and options among the words after `tristim` that do not exist."""
    command, rest = cli, list(words)
    while isinstance(command, click.Group) and rest and rest[0][0].islower():
        name = rest.pop(0)
        command = command.get_command(click.Context(command), name)
        if command is None:
            return [name]
    options = {"--help", *(name for each in command.params for name in (*each.opts, *each.secondary_opts))}
    named = (word.strip("[]").partition("=")[0] for word in rest)
    return [word for word in named if word.startswith("--") and word not in options]
