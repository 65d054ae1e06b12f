import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from station.colour import Colour
from station.qc import judge
from station.qc.figures import trade_figures
from station.qc.trades import TRADES
from tests.station.qc.samples import NM, standard_of

# From noise below black to fluorescence above white.
FACTORS = st.sampled_from([-0.002, 0.0, 0.001, 0.3, 0.85, 1.0, 1.6])
SPECTRA = st.lists(FACTORS, min_size=3, max_size=3).map(
    lambda levels: Colour.from_spectrum(NM, np.interp(NM, (400, 550, 700), levels))
)


@pytest.mark.parametrize("trade", TRADES)
@given(aim=SPECTRA, sample=SPECTRA, as_lab=st.booleans(), illuminant=st.sampled_from(["D65", "A"]))
def test_any_reading_gets_figures_that_can_be_logged(trade, aim, sample, as_lab, illuminant):
    standard = standard_of(aim, trade=trade, illuminant=illuminant)
    if as_lab:
        sample = Colour.from_lab(sample.lab(standard.viewing), standard.viewing)
    figures = trade_figures(standard, sample, [sample, sample])
    assert figures
    assert not any("nan" in figure.text for figure in figures)
    json.dumps(
        [[figure.value for figure in figures], judge(standard, [sample, sample]).to_dict()], allow_nan=False
    )
