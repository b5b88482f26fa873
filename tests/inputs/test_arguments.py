import numpy as np
import pytest

import plcourse as pl

DATA = pl.PowerLaw(2.5).ppf((np.arange(100) + 0.5) / 100)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pl.fit_power_law(DATA, xmax=np.array([5, 6])), "xmax=array"),
        (lambda: pl.fit_power_law(DATA, xmin=10**400), "not a finite number"),
        (lambda: pl.fit_power_law(DATA, bias_correction="no"), "'no' must be True or False"),
        (lambda: pl.PowerLaw(2, discrete="no"), "'no' must be True or False"),
        (lambda: pl.plots.fit(DATA), "result of fit_power_law.*ndarray"),
        (lambda: pl.plots.xmin_curve(pl.fit_power_law(DATA)), "result of scan_xmin"),
    ],
)
def test_a_slip_gets_a_message_that_names_it(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
