"""Regenerate station/colour/data/iscc_nbs.csv from the npm package color-name-lists.

npm pack color-name-lists@3.33.2
python tools/make_colour_names.py color-name-lists-3.33.2.tgz
"""

import json
import re
import sys
import tarfile
from pathlib import Path

TARGET = Path(__file__).resolve().parent.parent / "station" / "colour" / "data" / "iscc_nbs.csv"
HEADER = (
    "# The 267 ISCC-NBS names (Kelly and Judd, NBS Special Publication 440) with sRGB centroids.",
    "# From the list nbsIscc (CC0 1.0) of color-name-lists 3.33.2; written by tools/make_colour_names.py.",
    "name,srgb",
)


def main(archive: Path) -> None:
    with tarfile.open(archive) as package:
        centroids = json.load(package.extractfile("package/dist/colorlists.json"))["lists"]["nbsIscc"]
    # Some entries carry a nickname or a cross-reference after the name.
    rows = [f"{re.split(',| see ', each['name'])[0].lower()},{each['hex'][1:]}" for each in centroids]
    TARGET.write_text("\n".join([*HEADER, *rows]) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
