"""A measurement beside its standard, in the figures and words that the screen lays out."""

from collections.abc import Sequence
from dataclasses import dataclass

from station.colour import lab_to_lch
from station.colour.difference import lab_differences
from station.qc import Standard, Verdict, pick_variant
from station.qc.figures import Figure, trade_figures
from station.qc.numbers import Triple, signed, triple
from station.workflow.entry_views import grade_text
from station.workflow.grading import counted_colours
from station.workflow.history import Entry, Spot
from station.workflow.periods import local_text


@dataclass(frozen=True)
class LabRow:
    label: str
    standard: str
    sample: str = ""
    difference: str = ""


def lab_rows(standard: Standard, verdict: Verdict | None) -> list[LabRow]:
    """L*, a*, b*, C* and h; without a verdict, the standard's alone."""
    labels = ("L*", "a*", "b*", "C*", "h°")
    aims = _lab_and_ch(triple(standard.lab))
    if verdict is None:
        return [LabRow(label, aim) for label, aim in zip(labels, aims, strict=True)]
    hue_angle = float(lab_differences(standard.lab, verdict.lab).hue_angle)
    differences = map(signed, (*verdict.delta_lab, verdict.delta_c, hue_angle))
    return [LabRow(*row) for row in zip(labels, aims, _lab_and_ch(verdict.lab), differences, strict=True)]


def spot_differences(standard: Standard, spots: Sequence[Spot]) -> list[Triple]:
    """ΔL*, Δa* and Δb* of each spot that counts."""
    counted = (pick_variant(standard, spot.variants) for spot in spots if not spot.excluded)
    return [triple(colour.lab(standard.viewing) - standard.lab) for colour in counted]


def entry_figures(entry: Entry) -> list[Figure]:
    """The trade's own, then the further lights'."""
    lights = [
        Figure(
            light.illuminant,
            f"Under {light.illuminant}",
            light.delta_e,
            f"{light.delta_e:.2f}",
            f"metamerism {light.metamerism:.2f}",
        )
        for light in entry.verdict.other_lights
    ]
    return [
        *trade_figures(entry.standard, entry.colour, counted_colours(entry.standard, entry.spots)),
        *lights,
    ]


def figure_text(figure: Figure) -> str:
    return f"{figure.label} {figure.text}" + (f": {figure.note}" if figure.note else "")


def entry_fields(entry: Entry) -> dict[str, str | None]:
    """Who measured what, when and on what."""
    verdict, standard = entry.verdict, entry.standard
    set_aside = len(entry.spots) - verdict.spot_count
    spots = f"{verdict.spot_count}" + (f", spread {verdict.spread:.2f}" if verdict.spread is not None else "")
    instrument = f"{entry.instrument} {entry.serial}".strip() + (" (simulated)" if entry.simulated else "")
    return {
        "Note": entry.note,
        "Measured": f"{local_text(entry.time)} by {entry.operator} at {entry.station}",
        "Lot": entry.lot,
        "Job": entry.job,
        "Standard": f"{standard.name}, revision {entry.revision.number}, {standard.viewing.label}",
        "Tolerance": standard.tolerance.describe(),
        "Rules": "; ".join(f"{rule.describe()}: {rule.outcome}" for rule in verdict.rules),
        "Grade": grade_text(verdict),
        "Spots": spots + (f"; {set_aside} more set aside" if set_aside else ""),
        "Figures": "; ".join(map(figure_text, entry_figures(entry))),
        "Instrument": instrument + (", imported from a file" if entry.fingerprint else ""),
        "Conditions": entry.colour.conditions.label,
        "Id": entry.id,
    }


def _lab_and_ch(lab: Triple) -> list[str]:
    return [f"{value:z.2f}" for value in (*lab, *lab_to_lch(lab)[1:])]
