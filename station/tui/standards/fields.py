"""The form of a standard. The few things that everybody sets come first, and the rest on request."""

from collections.abc import Callable
from dataclasses import asdict, replace

from station.qc import Standard, StandardChanges
from station.qc.trades import TRADES
from station.tui.form import Field, Values

KEEP, MEASURE, VALUES, FILE = "keep", "measure it", "type values", "from a file"
FILE_OPTIONS = {
    "scale": ("Its scale", "1 or 100: what the file writes for a perfect white, if that is not plain."),
    "wavelengths": ("Its wavelengths", "Such as 400-700, if the file does not say."),
    "columns": ("Its columns", "A table's colour columns: L23,a23,b23 or name=1,spectrum=2..32."),
    "sheet": ("Its sheet", "The workbook's sheet, by name or number."),
    "file_viewing": ("Its light", "What the file's Lab is for, such as D50/2, if it does not say."),
}

_USUAL = "the trade's usual"
_ONE_SIDED = "0.8 for ±0.8, -0.5:1 for unequal limits, or :1 for one side only."
_SETTINGS = (
    Field(
        "illuminant", "Illuminant", "", "D65, D50, A, F11 and so on, or a booth's file.", placeholder=_USUAL
    ),
    Field("observer", "Observer", "", "2 or 10 degrees.", placeholder=_USUAL),
    Field("spots", "Spots", "", "How many are averaged into one measurement.", placeholder=_USUAL),
    Field("max_spots", "Most spots", "", "Ask for more, up to this many, while it is too close to call."),
    Field(
        "at_max_spots",
        "If still close",
        "",
        "After the most spots: no pass, or let the mean decide.",
        ("undecided", "mean"),
    ),
    Field("dl", "Limits on ΔL*", "", f"Lightness: {_ONE_SIDED}"),
    Field("da", "Limits on Δa*", "", f"Red and green: {_ONE_SIDED}"),
    Field("db", "Limits on Δb*", "", f"Yellow and blue: {_ONE_SIDED}"),
    Field("dc", "Limits on ΔC*", "", f"Chroma: {_ONE_SIDED}"),
    Field("dh", "Limits on ΔH*", "", f"Hue: {_ONE_SIDED}"),
    Field("warning", "Marginal from", "", "Per cent of a limit, or none.", placeholder="80"),
    Field("also", "Also under", "", "Up to two more illuminants that must pass too, such as A, F11."),
    Field("metamerism", "Metamerism", "", "Limit on the metamerism index under those illuminants."),
    Field(
        "scale",
        "Grade scale",
        "",
        "perception, observer, or your own, such as de2000: A=1; B=2.5; C",
        placeholder="perception",
    ),
)
_PRINT_SETTINGS = (
    Field("ink", "Ink", "", "cyan, magenta, yellow, black or a spot colour's name."),
    Field("tone", "Tone", "", "The patch's nominal per cent: 0 is the paper, 100 a solid."),
    Field("density_status", "Density status", "", "T is usual in America, E in Europe.", ("T", "E")),
)


def standard_form_fields(name: str, current: Standard | None) -> list[Field]:
    texts = asdict(StandardChanges.of(current)) if current else {}
    sources = (KEEP, MEASURE, VALUES, FILE) if current else (MEASURE, VALUES, FILE)

    def setting(field: Field, when: Callable[[Values], bool]) -> Field:
        return replace(field, value=texts.get(field.key, ""), when=when)

    def shows_all(values: Values) -> bool:
        return values["more"] == "all"

    def from_file(values: Values) -> bool:
        return values["source"] == FILE

    return [
        Field("name", "Name", name, "Enter goes on with what is filled in. ↓ moves to the next field."),
        Field("trade", "Trade", texts.get("trade", ""), _trade_help(current), ("none", *TRADES)),
        Field("source", "Colour", "", "Where the standard's colour comes from. ← and → choose.", sources),
        Field(
            "values",
            "Values",
            help="L* a* b* under the standard's light, such as 61.7 8.4 21.2. "
            "A #hex code or a Munsell notation will do too.",
            when=lambda values: values["source"] == VALUES,
        ),
        Field("file", "File", help="CGATS, CxF, QTX, CSV or a workbook.", when=from_file),
        Field(
            "sample", "Sample in it", help="Its name in the file.", placeholder="the first", when=from_file
        ),
        Field(
            "tolerance",
            "Tolerance",
            texts.get("tolerance", ""),
            "A formula and its limit, such as de2000:1.5, cmc:1 or de76:2; "
            "or the worst grade that passes, such as slight.",
            placeholder=_USUAL,
        ),
        *([Field("reason", "Reason", help="Why it is revised; kept in the log.")] if current else []),
        Field(
            "more", "Settings", "", "All: the light, spots, further limits and grade scale.", ("basic", "all")
        ),
        *(
            Field(
                f"file {key}", label, help=help, when=lambda values: shows_all(values) and from_file(values)
            )
            for key, (label, help) in FILE_OPTIONS.items()
        ),
        *(
            setting(field, lambda values: shows_all(values) and values["trade"] == "print")
            for field in _PRINT_SETTINGS
        ),
        Field(
            "specular",
            "Specular",
            "",
            "For a sphere that gives both: gloss included or excluded.",
            ("as given", "SCI", "SCE"),
            when=lambda values: shows_all(values) and values["source"] != KEEP,
        ),
        *(setting(field, shows_all) for field in _SETTINGS),
    ]


def _trade_help(current: Standard | None) -> str:
    if current:
        return "Sets which figures are shown. The limits stay as they are."
    usual = (
        f"{name}: {trade.viewing.label}, {trade.tolerance}, {trade.spots} spot{'s' * (trade.spots > 1)}"
        for name, trade in TRADES.items()
    )
    return "Sets the figures shown, and the usual: " + "; ".join(usual)
