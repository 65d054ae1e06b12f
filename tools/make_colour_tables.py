"""Regenerate the tables in station/colour/data from the copies that colour-science carries.

Run as `python tools/make_colour_tables.py [FOLDER]` in the development environment.
"""

import sys
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    import colour

DATA = Path(__file__).resolve().parent.parent / "station" / "colour" / "data"
TAKEN_FROM = (
    "Numbers as carried by colour-science 0.4.7 (BSD-3-Clause); written by tools/make_colour_tables.py."
)
LEDS = ("B1", "B2", "B3", "B4", "B5", "BH1", "RGB1", "V1", "V2")


def write(path: Path, source: str, columns: Sequence[str], rows: Iterable[Iterable[float]]) -> None:
    lines = [f"# {source}", f"# {TAKEN_FROM}", ",".join(columns)]
    lines += [",".join(f"{value:.12g}" for value in row) for row in rows]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


def write_spectra(path: Path, source: str, spectra: dict, wavelengths: range) -> None:
    tables = [dict(zip(each.wavelengths, each.values, strict=True)) for each in spectra.values()]
    rows = ([nm, *(table[nm] for table in tables)] for nm in wavelengths)
    write(path, source, ["nm", *spectra], rows)


def write_observers(folder: Path) -> None:
    for year, degrees in ((1931, 2), (1964, 10)):
        functions = colour.MSDS_CMFS[f"CIE {year} {degrees} Degree Standard Observer"]
        write_spectra(
            folder / f"observer_{degrees}.csv",
            f"CIE {year} standard colorimetric observer, 1 nm (ISO/CIE 11664-1).",
            dict(zip("xyz", functions.to_sds(), strict=True)),
            range(360, 781),
        )


def write_illuminants(folder: Path) -> None:
    known = colour.SDS_ILLUMINANTS
    daylights = {name: known[name] for name in ("B", "C", "D50", "D55", "D65", "D75")}
    write_spectra(
        folder / "daylights.csv",
        "CIE illuminants B, C, D50, D55, D65 and D75, relative power at 5 nm (CIE 15).",
        daylights,
        range(360, 781, 5),
    )
    write_spectra(
        folder / "daylight_components.csv",
        "Components S0, S1 and S2 of CIE daylight, 5 nm (CIE 15:2004).",
        dict(colour.colorimetry.SDS_BASIS_FUNCTIONS_CIE_ILLUMINANT_D_SERIES),
        range(360, 781, 5),
    )
    lamps = {f"F{number}": known[f"FL{number}"] for number in range(1, 13)}
    lamps |= {f"LED-{name}": known[f"LED-{name}"] for name in LEDS}
    write_spectra(
        folder / "lamps.csv",
        "CIE fluorescent (CIE 15:2004) and LED (CIE 015:2018) illuminants, relative power at 5 nm.",
        lamps,
        range(380, 781, 5),
    )


def write_munsell(folder: Path) -> None:
    families = ["R", "YR", "Y", "GY", "G", "BG", "B", "PB", "P", "RP"]
    rows = []
    for (hue, value, chroma), (x, y, _) in colour.notation.MUNSELL_COLOURS_ALL:
        family = hue.lstrip("0123456789.")
        rows.append((10 * families.index(family) + float(hue.removesuffix(family)), value, chroma, x, y))
    write(
        folder / "munsell.csv",
        "Munsell renotation (Newhall, Nickerson and Judd 1943), as extended in all.dat of the Munsell "
        "Color Science Laboratory, RIT. Illuminant C, 2°. Hue 10 is 10R and 100 is 10RP.",
        ["hue", "value", "chroma", "x", "y"],
        sorted(rows),
    )


def write_macadam(folder: Path) -> None:
    write(
        folder / "macadam.csv",
        "MacAdam (1942), observer PGN, observed ellipses: Wyszecki and Stiles, table 2(5.4.1).",
        ["x", "y", "major", "minor", "degrees"],
        (
            (x, y, a / 1000, b / 1000, angle)
            for x, y, a, b, angle, *_ in colour.models.DATA_MACADAM_1942_ELLIPSES
        ),
    )


def main(folder: Path) -> None:
    write_observers(folder)
    write_illuminants(folder)
    write_munsell(folder)
    write_macadam(folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else DATA)
