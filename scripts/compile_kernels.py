"""Fills Numba's cache, so that processes which start together do not each compile the kernels."""

import numpy as np

from macrodesk.dsge.posterior import Posterior
from macrodesk.families.dsge.model import load_model
from macrodesk.nowcasting.em import estimate_factors
from macrodesk.statespace.smoother import smooth
from macrodesk.statistical.arima import sample_arima
from macrodesk.statistical.components import Regression

if __name__ == "__main__":
    model = load_model("azerbaijan_dsge").model
    posterior = Posterior(model, np.zeros((8, len(model.observables))))
    space = posterior.space
    space.pulled_back(posterior.log_density)(space.free(posterior.initial))
    smooth(posterior.system(posterior.initial), posterior.data)
    random = np.random.default_rng(0)
    Regression(random.standard_normal(20), 4).sample({}, 2, random)
    sample_arima(random.standard_normal(20), 4, 4, 2, random)
    table, is_quarterly = random.standard_normal((24, 2)), np.zeros(2, bool)
    estimate_factors(table, is_quarterly, np.ones((2, 1), bool), [0], most=1).model.expected(table)
