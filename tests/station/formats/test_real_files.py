"""Files from other programs, against counts and Lab values that were computed independently."""

import csv
import re
from datetime import UTC, datetime

import numpy as np
import pytest

from station.colour import Conditions, Viewing
from station.formats import FormatError, ReadOptions, read_file
from tests.support import PROJECT, shared_file

NEEDED_OPTIONS = {
    "csv/textile_cotton_headerless.txt": ReadOptions(wavelengths="400-700"),
    "csv/print_run_546_cards_spot23.csv": ReadOptions(columns="L23,a23,b23"),
}
VIEWINGS = {"D50_2": Viewing("D50", 2), "D65_10": Viewing("D65", 10)}


def expectations():
    path = PROJECT.parent / "shared/samples/expected.tsv"
    if not path.exists():
        return [{"file": "expected.tsv"}]
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def read(name, **options):
    return read_file(shared_file(f"samples/{name}"), NEEDED_OPTIONS.get(name, ReadOptions(**options)))


@pytest.mark.parametrize("expected", expectations(), ids=lambda expected: expected["file"])
def test_count_name_and_lab(expected):
    shared_file(f"samples/{expected['file']}")
    if expected["kind"] == "none":
        with pytest.raises(FormatError, match="holds no measurements"):
            read(expected["file"])
        return
    samples = read(expected["file"]).samples
    assert len(samples) == int(expected["samples"])
    assert samples[0].name == expected["first_name"]
    assert samples[0].colour.kind == expected["kind"].replace("spectral", "spectrum")
    limit = 0.15 if "/2 nm" in expected["note"] else 0.05
    distances = []
    for end, sample in (("first", samples[0]), ("last", samples[-1])):
        for key, viewing in VIEWINGS.items():
            if expected[f"{end}_{key}"]:
                lab = np.array(expected[f"{end}_{key}"].split(), float)
                distances.append(np.linalg.norm(sample.colour.lab(viewing) - lab))
        if own := re.search(rf"{end} ([-\d. ]+)(,|$)", expected["note"]):
            distances.append(np.linalg.norm(sample.colour.values - np.array(own[1].split(), float)))
    assert len(distances) >= 2
    assert max(distances) < limit


@pytest.mark.parametrize(
    ("name", "conditions"),
    [
        ("cgats/i1profiler_isis_m2_spectral.txt", [Conditions(m_condition="M2")]),
        ("cgats/barbieri_lfp_m0.txt", [Conditions("45/0", m_condition="M0")]),
        ("cgats/iso15339_crpc6_lab.txt", [Conditions(m_condition="M1", backing="white")]),
        ("cxf/i1profiler_m2_excerpt.mxf", [Conditions("0/45", m_condition="M2")]),
        ("qtx/datacolor600_with_cmc_results.qtx", [Conditions("d/8", "SCI", "SAV", "calibrated")]),
        ("qtx/nylon_7_standards_7_batches.qtx", [Conditions(None, "SCE", "SAV", "included")]),
        ("other/xrite_color_master_gold.mif", [Conditions("d/8", "SCI"), Conditions("d/8", "SCE")]),
        ("csv/wood_surfaces_sci_sce.csv", [Conditions(specular="SCI"), Conditions(specular="SCE")]),
        (
            "csv/konica_minolta_cm26dg_sci_sce_excerpt.csv",
            [Conditions("d/8", "SCI", "SAV", "included"), Conditions("d/8", "SCE", "SAV", "included")],
        ),
    ],
)
def test_conditions_are_kept(name, conditions):
    assert [sample.colour.conditions for sample in read(name).samples[: len(conditions)]] == conditions


def test_a_qtx_batch_knows_its_standard_instrument_and_time():
    standard, batch = read("qtx/sf600_standard_11_batches.qtx").samples[:2]
    assert (standard.role, batch.role, batch.standard_name) == ("standard", "batch", "BLACK")
    assert (batch.instrument, batch.serial) == ("SpectraFlash SF600", "1333")
    assert batch.time == datetime.fromtimestamp(1029818443, UTC)


def test_colorqc_rows_carry_their_viewing_role_and_month_first_date():
    target, sample = read("csv/cr30_colorqc_d50_10.txt").samples[:2]
    assert sample.colour.viewing == Viewing("D50", 10)
    assert (target.role, sample.standard_name) == ("standard", target.name)
    assert sample.time.astimezone().strftime("%Y-%m-%d %H:%M:%S") == "2025-10-12 22:56:23"


def test_an_ambiguous_date_is_left_out_until_the_option_settles_it():
    name = "csv/konica_minolta_cm26dg_sci_sce_excerpt.csv"
    document = read(name)
    assert document.samples[0].time is None
    assert any("--dates dmy" in note for note in document.notes)
    assert read(name, dates="dmy").samples[0].time.astimezone().month == 10


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("csv/textile_cotton_headerless.txt", "--wavelengths 400-700"),
        ("csv/print_run_546_cards_spot23.csv", "--columns L23,a23,b23"),
    ],
)
def test_a_file_that_needs_an_option_names_it(name, advice):
    with pytest.raises(FormatError, match=advice):
        read_file(shared_file(f"samples/{name}"))


def test_only_keeps_one_variant_in_order():
    samples = read("csv/wood_surfaces_sci_sce.csv", only="sce").samples
    assert len(samples) == 63
    assert {sample.colour.conditions.specular for sample in samples} == {"SCE"}
    assert [sample.line for sample in samples[:2]] == [3, 5]
