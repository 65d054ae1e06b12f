import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import click

from station.cli.file_options import file_options, files_argument
from station.cli.options import json_option, viewing_options
from station.cli.output import say, show, show_table

if TYPE_CHECKING:
    from station.colour import Conditions, Viewing
    from station.formats import ReadOptions
    from station.workflow.computing import Computed, ComputedFile


@click.command("compute")
@files_argument
@viewing_options
@file_options
@json_option
def command(
    files: tuple[Path, ...],
    illuminant: "str | Viewing | None",
    observer: int | None,
    read_options: "ReadOptions",
    as_json: bool,
) -> None:
    """Print XYZ and L*a*b* of each sample in a file.

    Spectra are computed for D65/10° unless you ask otherwise. A file without spectra is given under its own
    conditions. The log is not touched.

    \b
    Example:
      tristim compute navy.qtx --illuminant F11
    """
    from station.workflow.computing import compute

    # All files first, so that a bad one leaves no half answer.
    results = [compute(path, read_options, illuminant, observer) for path in files]
    for result in results:
        for note in result.notes:
            say(f"{result.path}: {note}")
        if as_json:
            for stretch in result.stretches():
                click.echo(_json_lines(stretch))
        else:
            _show_table(result, with_title=len(files) > 1)


def _json_lines(stretch: "Computed") -> str:
    """Put together by hand: on large files, json.dumps of each row would take most of the time."""
    text = json.encoder.encode_basestring_ascii
    return "\n".join(
        f'{{"name": {text(name)}, {_viewing_json(viewing)}, "XYZ": {xyz}, "Lab": {lab}, '
        f'"conditions": {_conditions_json(conditions)}}}'
        for name, viewing, conditions, xyz, lab in zip(*stretch, strict=True)
    )


@cache
def _viewing_json(viewing: "Viewing") -> str:
    return json.dumps({"illuminant": viewing.illuminant, "observer": viewing.observer})[1:-1]


@cache
def _conditions_json(conditions: "Conditions") -> str:
    return json.dumps(conditions.to_dict())


def _show_table(result: "ComputedFile", with_title: bool) -> None:
    rows = [
        (name, *_two_decimals(xyz + lab), viewing.label, conditions.label)
        for stretch in result.stretches()
        for name, viewing, conditions, xyz, lab in zip(*stretch, strict=True)
    ]
    if with_title:
        show(f"\n{result.path}")
    measured = "Measured" if any(row[-1] for row in rows) else ""
    show_table(("Name", "X", "Y", "Z", "L*", "a*", "b*", "Light", measured), rows, numeric=range(1, 7))


def _two_decimals(values: Sequence[float]) -> list[str]:
    return [f"{value:z.2f}" for value in values]
