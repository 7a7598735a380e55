"""The VAR by least squares, with its lags chosen by a criterion and bands from a bootstrap."""

from collections.abc import Sequence

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import counted
from macrodesk.families.autoregression.fit import VarFit
from macrodesk.families.autoregression.settings import Var
from macrodesk.var.draws import VarDraws
from macrodesk.var.least_squares import (
    bootstrap,
    lag_criteria,
    least_squares,
    most_lags,
    require_estimable,
)
from macrodesk.var.regression import complete_rows


def fit_var(
    form: Var, data: Floats, names: Sequence[str], year: int, count: int, seed: int
) -> VarFit:
    exogenous, criteria, facts = len(form.exogenous), {}, []
    lags = form.lags if isinstance(form.lags, int) else form.max_lags or most_lags(data, year)
    require_estimable(data, names, lags)
    if not isinstance(form.lags, int):
        criteria = lag_criteria(data, lags, exogenous)
        most, lags = lags, int(np.argmin(criteria[form.lags])) + 1
        facts.append(f"{form.lags.upper()} chooses {counted(lags, 'lag')}, of at most {most}.")
    point = least_squares(complete_rows(data, lags)[None], len(names), exogenous)
    drawn = bootstrap(point, data, exogenous, (count + 1) // 2, np.random.default_rng(seed))
    # Replications are biased and skewed, which would carry the median away from the estimate.
    errors = drawn.coefficients - drawn.coefficients.mean(axis=0)
    coefficients = point.coefficients + np.concatenate([errors, -errors])[:count]
    draws = VarDraws(coefficients, np.concatenate([drawn.impact] * 2)[:count])
    facts.append(
        f"The bands come from {len(drawn):,} bootstrap replications, centred on the estimate, and "
        "their mirror images."
    )
    return VarFit(point.coefficients[0], draws, facts, [], criteria)
