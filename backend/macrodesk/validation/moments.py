"""A model's moments against those of a bootstrapped VAR.

The same VAR is fitted to bootstrap samples of the data and to samples of the same length that the
model simulates. So both sides carry the same small-sample bias.
"""

from collections.abc import Sequence

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import DataError, EstimationError, listed, suggestion
from macrodesk.forecasting.model_data import ModelData
from macrodesk.forecasting.results import Curves, Spread
from macrodesk.series.periods import periods_a_year
from macrodesk.statespace.conditioning import draw_future
from macrodesk.statespace.smoother import simulate
from macrodesk.statespace.system import StateSpace
from macrodesk.validation.results import Moment, Moments
from macrodesk.validation.settings import MomentSettings
from macrodesk.var.draws import VarDraws
from macrodesk.var.least_squares import (
    bootstrap,
    lag_criteria,
    least_squares,
    most_lags,
    require_estimable,
)
from macrodesk.var.regression import complete_rows, lagged, usable_periods

KINDS = ("deviation", "autocorrelation", "correlation")
_FEWEST_STABLE = 30
_WORRYING_SHARE = 0.1
_BURN_IN = 100


def chosen_data(subject: ModelData, settings: MomentSettings) -> tuple[list[str], Floats, int]:
    """The variables, their data and the VAR's lags. It names what is wrong with the settings."""
    known = subject.model.observables
    names = list(dict.fromkeys(settings.variables or known))
    for name in (name for name in names if name not in known):
        raise DataError(f"'{name}' is not an observable.{suggestion(name, known)}")
    if settings.reference not in (None, *names):
        raise DataError(f"The reference '{settings.reference}' is not among {listed(names, 20)}.")
    data = subject.data[:, [known.index(name) for name in names]]
    lags = settings.lags or most_lags(data, periods_a_year(subject.sample))
    require_estimable(data, names, lags, remedy="Choose fewer variables or lags.")
    return names, data, settings.lags or int(np.argmin(lag_criteria(data, lags)["bic"])) + 1


def moments_of(
    subject: ModelData, systems: Sequence[StateSpace], settings: MomentSettings
) -> Moments:
    names, data, lags = chosen_data(subject, settings)
    random, count = np.random.default_rng(settings.seed), settings.replications
    rows, reference = complete_rows(data, lags), settings.reference or names[0]
    places, length = [subject.model.observables.index(n) for n in names], len(rows) + lags
    samples = np.array(
        [
            _simulated(systems[i * len(systems) // count], length, random)[:, places]
            for i in range(count)
        ]
    )
    fits = {
        "data": bootstrap(least_squares(rows[None], len(names)), data, 0, count, random),
        "model": least_squares(lagged(samples, lags), len(names)),
    }
    found, warnings = {}, []
    for side, draws in fits.items():
        found[side] = implied_moments(draws, names.index(reference))
        share = 1 - found[side].shape[1] / count
        if found[side].shape[1] < _FEWEST_STABLE:
            raise EstimationError(
                f"Nearly every VAR on the {side}'s samples is explosive, and so has no moments. "
                "Choose fewer lags or variables, or series without a trend."
            )
        if share > _WORRYING_SHARE:
            warnings.append(
                f"{share:.0%} of the VARs on the {side}'s samples are explosive, and are left out."
            )
    usable = usable_periods(data, lags)
    return Moments(
        first_period=str(subject.sample[usable[0] - lags]),
        last_period=str(subject.sample[usable[-1]]),
        labels={name: subject.model.label(name) for name in names},
        reference=reference,
        lags=lags,
        replications=count,
        moments={
            kind: {
                name: _compared(found["data"][k, :, i], found["model"][k, :, i])
                for i, name in enumerate(names)
                if (kind, name) != ("correlation", reference)
            }
            for k, kind in enumerate(KINDS)
        },
        warnings=warnings,
    )


def implied_moments(draws: VarDraws, reference: int) -> Floats:
    """`[kind, draw, variable]`, for the draws that are stationary."""
    stable, size = draws.largest_roots() < 1 - 1e-6, draws.size
    companions, impact = draws.companions()[stable], draws.impact[stable]
    spread, power = np.zeros_like(companions), companions
    spread[:, :size, :size] = impact @ impact.mT
    while np.abs(power).max(initial=0.0) > 1e-10:
        spread, power = spread + power @ spread @ power.mT, power @ power
    variances = np.linalg.diagonal(spread)[:, :size]
    return np.array(
        [
            np.sqrt(variances),
            np.linalg.diagonal(companions @ spread)[:, :size] / variances,
            spread[:, reference, :size] / np.sqrt(variances * variances[:, [reference]]),
        ]
    )


def _simulated(system: StateSpace, length: int, random: np.random.Generator) -> Floats:
    """A system that may be explosive or have unit roots starts from rest, well before."""
    roots = np.abs(np.linalg.eigvals(system.transition[system.states]))
    if roots.max(initial=0.0) < 1 - 1e-5 and system.initial_variance is None:
        return simulate(system, length, random).observables(system)
    burn_in = _BURN_IN * int(roots.max(initial=0.0) < 1 + 1e-5)
    path = draw_future(system, np.zeros(len(system.steady_state)), burn_in + length, random)
    return path.observables(system)[burn_in:]


def _compared(data: Floats, model: Floats) -> Moment:
    ends = np.percentile(
        [*np.percentile(data, [0.5, 99]), *np.percentile(model, [0.5, 99])], [0, 100]
    )
    x = np.linspace(ends[0] - 0.05 * np.ptp(ends), ends[1] + 0.05 * np.ptp(ends), 121)
    lines = {"Data": _density(data, x), "Model": _density(model, x)}
    (data_low, data_high), (low, high) = np.percentile(data, [5, 95]), np.percentile(model, [5, 95])
    return Moment(
        data=Spread.of(data),
        model=Spread.of(model),
        overlap=min(float(np.minimum(*lines.values()).sum() * (x[1] - x[0])), 1.0),
        apart=bool(low > data_high or high < data_low),
        densities=Curves(x=x.tolist(), lines={name: y.tolist() for name, y in lines.items()}),
    )


def _density(draws: Floats, x: Floats) -> Floats:
    width = max(0.67 * np.ptp(np.percentile(draws, [25, 75])) * len(draws) ** -0.2, x[1] - x[0])
    bells = np.exp(-0.5 * ((x[:, None] - draws) / width) ** 2)
    return np.asarray(bells.mean(axis=1) / (width * np.sqrt(2 * np.pi)))
