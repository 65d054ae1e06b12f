import click

from station.cli.options import db_option, open_logbook, operator_option, reason_option
from station.cli.output import say
from station.cli.prompts import supervised


@click.command("void")
@click.argument("measurement_id", metavar="ID")
@reason_option
@operator_option
@db_option
def command(measurement_id: str, reason: str, operator: str | None, db: str | None) -> None:
    """Mark a measurement as a mistake, with a reason.

    It stays in the log and in reports, and no longer counts. `tristim log --ids` shows the ids.

    \b
    Example:
      tristim void 019cad5e-7c30-7001-9b1e-5f0c2a7d4e61 --reason "measured the back"
    """
    from station.workflow import history

    logbook = open_logbook(db, operator, must_exist=True)
    entry = supervised(lambda passphrase: history.void(logbook, measurement_id, reason, passphrase))
    say(f'Voided sample {entry.sample} of "{entry.standard.name}".')
