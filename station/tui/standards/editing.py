"""Making a standard, and revising one."""

from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

from station.formats import ReadOptions
from station.qc import Standard, StandardChanges, apply_changes, new_standard
from station.qc.numbers import parse_number
from station.tui.dialogs import Confirm
from station.tui.flows import blocking
from station.tui.form import Form, Values
from station.tui.paths import typed_path
from station.tui.standards.fields import FILE, FILE_OPTIONS, KEEP, VALUES, standard_form_fields
from station.workflow import standard_colours, standards
from station.workflow.errors import UsageError
from station.workflow.lab import Setup, Subject, derive, likely_space
from station.workflow.lights import light_named
from station.workflow.names import name_key, tidy
from station.workflow.standard_colours import FoundColour
from station.workflow.standards import Revision

if TYPE_CHECKING:
    from station.colour import Viewing
    from station.tui.app import StationApp


async def add_standard(station: "StationApp", name: str = "") -> None:
    """It becomes the one that is measured against."""

    async def add(values: Values) -> Revision:
        await blocking(standards.check_name_is_free, station.logbook, values["name"])
        changes = await blocking(_changes, values, untouched)
        found = await _colour(station, values, changes, None)
        standard = new_standard(tidy(values["name"]), found.colour, changes)
        return await blocking(standards.add, station.logbook, standard, found.source)

    form = Form("New standard", standard_form_fields(name, None), add)
    untouched = form.values
    revision = await station.ask(form)
    await station.at_bench(lambda session: session.choose_standard(revision))
    station.notify(f"Saved {revision.name}: {revision.standard.tolerance.describe()}")


async def revise_standard(station: "StationApp", current: Revision) -> Revision:
    passphrase = await station.passphrase()

    async def revise(values: Values) -> Revision:
        changes = await blocking(_changes, values, untouched)
        if not changes and values["source"] == KEEP and values["name"] == current.name:
            raise UsageError("Nothing is changed. Press Esc to leave it as it is.")
        if name_key(values["name"]) != name_key(current.name):
            await blocking(standards.check_name_is_free, station.logbook, values["name"])
        found = (
            None if values["source"] == KEEP else await _colour(station, values, changes, current.standard)
        )
        standard = apply_changes(current.standard, changes, found.colour if found else None)
        return await blocking(
            standards.revise,
            station.logbook,
            current,
            replace(standard, name=tidy(values["name"])),
            source=found.source if found else None,
            reason=values["reason"],
            passphrase=passphrase,
        )

    form = Form(f"Revise {current.name}", standard_form_fields(current.name, current.standard), revise)
    untouched = form.values
    return await station.ask(form)


def _changes(values: Values, untouched: Values) -> StandardChanges:
    names = (field.name for field in fields(StandardChanges))
    changed: dict[str, Any] = {
        name: values[name] for name in names if values[name].strip() != untouched[name]
    }
    if changed.get("illuminant", "").strip():
        changed["illuminant"] = light_named(changed["illuminant"].strip())
    return StandardChanges(**changed)


async def _colour(
    station: "StationApp", values: Values, changes: StandardChanges, current: Standard | None
) -> FoundColour:
    spots = standard_colours.spots_for(changes, current)  # refuses wrong settings before anything is measured
    viewing = changes.viewing(current.viewing if current else None)
    asked = values["specular"] if values["specular"] in ("SCI", "SCE") else None
    specular = asked or (current.colour.conditions.specular if current else None)
    if values["source"] == VALUES:
        found = await blocking(_typed, values["values"], viewing, specular)
    elif values["source"] == FILE:
        path, sample = typed_path(values["file"]), values["sample"].strip() or None
        found = await blocking(
            standard_colours.from_file, path, _read_options(values), viewing, sample, asked
        )
    else:
        place = "the standard itself" + (", on a new spot each time" if spots > 1 else "")
        with station.no_samples():
            captures = await station.readings(f"Measure {tidy(values['name'])}", place, spots)
        found = standard_colours.measured(captures, specular, must_match=asked is not None)
    if found.notes:
        await station.ask(Confirm("Before it is saved", "\n\n".join(found.notes)))
    return found


def _typed(text: str, viewing: "Viewing", specular: str | None) -> FoundColour:
    space = likely_space(text)
    subject = Subject.typed(space, text, Setup(viewing))
    if space == "lab":
        return standard_colours.typed(subject.given.values.tolist(), viewing, specular)
    return standard_colours.derived(derive(subject), specular)


def _read_options(values: Values) -> ReadOptions:
    given: dict[str, Any] = {key: text for key in FILE_OPTIONS if (text := values[f"file {key}"].strip())}
    if "scale" in given:
        given["scale"] = parse_number(given["scale"], "The file's scale")
    return ReadOptions(**given, dates="ignore")
