"""A model's impulse responses as its parameters are moved by hand, before any estimation."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from macrodesk.dsge.calibrated import (
    at_first_simulation,
    calibrate,
    checked_responses,
    simulation_caveats,
)
from macrodesk.dsge.parameters import Parameter, estimated_parameters
from macrodesk.errors import ModelError, suggestion
from macrodesk.forecasting.legend import labelled
from macrodesk.language.model import Calibration, Model, ShockMoment
from macrodesk.results import Result
from macrodesk.series.recipe import Recipe

_TAILS = np.array([0.005, 0.995])


class Slider(Result):
    """It spans 99% of the prior and some way around the value, or else zero to twice that."""

    name: str
    label: str
    value: float
    low: float
    high: float


class Tuner:
    """An estimated parameter that the file does not calibrate starts at its initial value."""

    def __init__(self, model: Model, recipe: Recipe | None) -> None:
        self._model = model = _completed(at_first_simulation(model)[0])
        calibrated = calibrate(model)
        self._system, self.warnings = calibrated.system, simulation_caveats(model)
        self.legend = labelled(model, recipe, calibrated.system, model.shock_groups)
        if not self.legend.shocks:
            raise ModelError("No shock has a variance, so nothing responds. Add a 'shocks' block.")
        priors = {each.name: each for each in estimated_parameters(model) if each.prior}
        self.sliders = [
            _slider(model, name, priors.get(name))
            for name in sorted(
                model.needed_parameters, key=lambda n: (n not in priors, model.slot(n))
            )
        ]

    def responses(
        self, changes: Mapping[str, float], shock: str, variables: Sequence[str], periods: int
    ) -> tuple[dict[str, list[float]], list[str]]:
        """With the solver's warnings. A change leaves every other parameter as it is."""
        model, system, warnings = self._model, self._system, list[str]()
        for noun, names, known in (
            ("parameter", changes, model.needed_parameters),
            ("shock", [shock], self.legend.shocks),
            ("variable", variables, model.variables),
        ):
            for name in (name for name in names if name not in known):
                raise ModelError(f"The model has no {noun} '{name}'.{suggestion(name, known)}")
        if changes:
            calibrated = calibrate(_with(model, changes))
            system, warnings = calibrated.system, calibrated.warnings
        paths = checked_responses(system, periods)[:, model.shocks.index(shock)]
        # Rounding noise would fill a panel whose path is flat.
        paths = np.where(np.abs(paths) < 1e-12 * np.abs(paths).max(), 0.0, paths)
        return {name: paths[:, model.slot(name)].tolist() for name in variables}, warnings


def _completed(model: Model) -> Model:
    calibration, rows = model.simulation.calibration, model.estimated
    sized = {moment.names[0] for moment in calibration.moments}
    values, moments = {}, []
    for row, each in zip(rows, estimated_parameters(model), strict=True):
        if row.kind == "parameter" and math.isnan(calibration.values[model.slot(row.name)]):
            values[row.name] = each.initial
        elif row.kind == "stderr" and row.names[0] not in sized:
            moments.append(ShockMoment(row.kind, row.names, each.initial))
    return _with(model, values, moments)


def _with(model: Model, changes: Mapping[str, float], moments: Sequence[ShockMoment] = ()) -> Model:
    task = model.simulation
    values = task.calibration.values.copy()
    values[[model.slot(name) for name in changes]] = list(changes.values())
    calibration = Calibration(values, (*moments, *task.calibration.moments))
    return replace(model, simulation=replace(task, calibration=calibration))


def _slider(model: Model, name: str, estimated: Parameter | None) -> Slider:
    value = float(model.simulation.calibration.values[model.slot(name)])
    far = math.copysign(min(2 * abs(value), 1), value) if abs(value) < 1 else 2 * value
    ends = [0, far] if value else [-1, 1]
    if estimated:
        around = np.clip([value / 2, 1.25 * value], estimated.lower, estimated.upper)
        ends = [*estimated.prior_quantiles(_TAILS), *around]
    low, high = min(*ends, value), max(*ends, value)
    return Slider(name=name, label=model.label(name), value=value, low=low, high=high)
