import sys

import click

from station.cli.options import db_option, open_logbook, operator_option
from station.cli.output import say
from station.cli.prompts import someone_is_there, supervised


@click.command("passphrase")
@click.option("--remove", is_flag=True, help="Stop asking for one.")
@operator_option
@db_option
def command(remove: bool, operator: str | None, db: str | None) -> None:
    """Set the supervisor's passphrase.

    It guards revising, retiring and settling standards, voiding, and concessions. Scripts give the one in
    force in TRISTIM_PASSPHRASE, and a new one on standard input.

    \b
    Example:
      tristim passphrase
    """
    from station.workflow import supervisor

    logbook = open_logbook(db, operator, must_exist=remove)
    new = None if remove else _new_passphrase()
    supervised(lambda passphrase: supervisor.set_passphrase(logbook, new, passphrase))
    say(
        "No passphrase is asked for now."
        if remove
        else "The passphrase is set. Keep it safe: it cannot be recovered."
    )


def _new_passphrase() -> str:
    if someone_is_there():
        return str(click.prompt("New passphrase", hide_input=True, confirmation_prompt=True, err=True))
    return sys.stdin.readline().rstrip("\r\n")
