"""Regenerates docs/images/certificate.png from the demo. It needs pdftoppm (Debian: poppler-utils).

python tools/sample_report.py
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

from station.demo.plant import open_demo
from station.reports.options import ReportOptions
from station.reports.writing import write_report
from station.workflow.history import Selection

TARGET = Path(__file__).resolve().parent.parent / "docs" / "images" / "certificate.png"
LOT, CUSTOMER = "Dye lot 771", "Example Garments"
DOTS_PER_INCH = 110
MARGIN, BACKGROUND = 16, "#d5d9e0"


def side_by_side(pages: list[Image.Image]) -> Image.Image:
    width, height = pages[0].size
    sheet = Image.new("RGB", (MARGIN + len(pages) * (width + MARGIN), height + 2 * MARGIN), BACKGROUND)
    for index, page in enumerate(pages):
        sheet.paste(page, (MARGIN + index * (width + MARGIN), MARGIN))
    return sheet


def main() -> None:
    pdftoppm = shutil.which("pdftoppm") or sys.exit("This needs pdftoppm (Debian: poppler-utils).")
    with open_demo() as demo, tempfile.TemporaryDirectory() as folder:
        pdf = Path(folder, "certificate.pdf")
        write_report(demo.logbook, Selection(lot=LOT), pdf, ReportOptions(customer=CUSTOMER))
        subprocess.run([pdftoppm, "-png", "-r", str(DOTS_PER_INCH), pdf, Path(folder, "page")], check=True)
        sheet = side_by_side([Image.open(path).convert("RGB") for path in sorted(Path(folder).glob("*.png"))])
    TARGET.parent.mkdir(exist_ok=True)
    sheet.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(TARGET, optimize=True)
    print(f"Wrote {TARGET}")


if __name__ == "__main__":
    main()
