"""Scoring recursive forecasts against outturns, and pooling them."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import EstimationError, MacrodeskError
from macrodesk.families import registry
from macrodesk.forecasting.results import Forecast, ForecastVariable, ScenarioForecast
from macrodesk.results import PERCENTILES, Bands, finite_or_none, with_gaps
from macrodesk.series.periods import labels_of
from macrodesk.validation.caveats import caveats_of
from macrodesk.validation.pooling import mixture, mixture_density, pool_weights
from macrodesk.validation.recursive_forecasts import Forecasts, RecursiveForecasts
from macrodesk.validation.results import (
    EvaluatedVariable,
    Evaluation,
    Failure,
    Origin,
    PastForecast,
)
from macrodesk.validation.scores import log_density, percentile, score
from macrodesk.validation.settings import MODEL_POOL, POOL

_WEIGHTS = {
    "equal": "equal weights",
    "inverse_mse": "weights inverse to the mean squared errors known at each origin",
    "log_score": "weights from the mean log scores known at each origin",
}


def evaluation_of(exercise: RecursiveForecasts, parts: Sequence[Forecasts]) -> Evaluation:
    made = Forecasts(
        *(np.concatenate(each) for each in zip(*(vars(p).values() for p in parts), strict=True))
    )
    failures = [
        Failure(origin=str(sample[-1]), model=name, message=message)
        for sample, messages in zip(exercise.samples, made.failures.tolist(), strict=True)
        for name, message in zip(exercise.models, messages, strict=True)
        if message
    ]
    if np.isnan(made.quantiles[:, : len(exercise.asked)]).all():
        raise EstimationError(
            f"Every forecast failed. At {failures[0].origin}: {failures[0].message}"
        )
    outturns = _outturns(exercise)
    tracks = {
        name: _Track(exercise, name, made.quantiles[:, :, i], made.known[:, i], outturns[i])
        for i, name in enumerate(exercise.outputs)
    }
    names = [*[POOL] * bool(exercise.pooled), *exercise.models]
    known = registry.titles() | {"dsge": "DSGE", POOL: "Pool", MODEL_POOL: "Pool of models"}
    titles = {name: known.get(name, name) for name in names}
    variables = {name: track.evaluated() for name, track in tracks.items()}
    return Evaluation(
        settings=exercise.settings,
        looks_ahead=exercise.settings.looks_ahead,
        titles=titles,
        pooled=exercise.pooled,
        periods=labels_of(exercise.whole),
        origins=[
            Origin(period=str(s[-1]), first_period=str(s[0]), vintage=real.label if real else None)
            for s in exercise.samples
            for real in [exercise.vintage_at(s)]
        ],
        variables=variables,
        failures=failures,
        has_dsge=exercise.has_chains,
        warnings=caveats_of(exercise, made, outturns, variables, failures),
        forecast=_latest(exercise, tracks, titles, made.warnings[-1].tolist()),
    )


def pool_description(titles: Sequence[str], rule: str) -> str:
    return f"The pool mixes {', '.join(titles)}, with {_WEIGHTS[rule]}."


def _outturns(exercise: RecursiveForecasts) -> Floats:
    """`[variable, period]`. A period with no first release is left unscored, not filled in."""
    outturns = exercise.outturns(exercise.data)
    if exercise.settings.outturns == "first":
        for place in range(
            exercise.whole.get_loc(exercise.samples[0][-1]) + 1, len(exercise.whole)
        ):
            vintage, outturns[:, place] = exercise.vintages.get(str(exercise.whole[place])), np.nan
            with suppress(MacrodeskError):
                if vintage:
                    outturns[:, place] = exercise.outturns(vintage.load(), place + 1)[:, place]
    return outturns


class _Track:
    """One variable's `quantiles[origin, model, horizon, level]`, with the pool's added last."""

    def __init__(
        self,
        exercise: RecursiveForecasts,
        name: str,
        quantiles: Floats,
        known: Floats,
        outturns: Floats,
    ) -> None:
        self._evaluation, self._name, self._outturns, self.known = exercise, name, outturns, known
        self.names, self.quantiles = list(exercise.models), quantiles
        self._ends = np.array([exercise.whole.get_loc(sample[-1]) for sample in exercise.samples])
        targets = self._ends[:, None] + np.arange(1, quantiles.shape[2] + 1)
        self._due = np.append(outturns, np.nan)[np.minimum(targets, len(outturns))]
        self._densities = log_density(quantiles, self._due[:, None])
        self._weights = np.zeros((*targets.shape, 0))
        if exercise.pooled:
            places = [self.names.index(member) for member in exercise.pooled]
            members = quantiles[:, places].swapaxes(1, 2)
            by_horizon = [
                pool_weights(members[:, h], known, targets[:, h], exercise.settings.pool)
                for h in range(targets.shape[1])
            ]
            self._weights = np.stack(by_horizon, axis=1)
            mixed = [mixture(members[at], self._weights[at]) for at in np.ndindex(targets.shape)]
            density = mixture_density(self._densities[:, places].swapaxes(1, 2), self._weights)
            self.quantiles = np.hstack([quantiles, np.reshape(mixed, quantiles[:, :1].shape)])
            self._densities = np.hstack([self._densities, density[:, None]])
            self.names.append(POOL)

    def evaluated(self) -> EvaluatedVariable:
        exercise, settings = self._evaluation, self._evaluation.settings
        label, unit = label_and_unit(exercise, self._name)
        present = {
            n: j for j, n in enumerate(self.names) if np.isfinite(self.quantiles[:, j]).any()
        }
        rival = self.quantiles[:, self.names.index(settings.benchmark)]
        origins = [str(sample[-1]) for sample in exercise.samples]
        return EvaluatedVariable(
            label=label,
            unit=unit,
            outturns=with_gaps(self._outturns),
            scores={
                name: [
                    score(
                        h,
                        settings.step,
                        self.quantiles[:, j, h - 1],
                        self._densities[:, j, h - 1],
                        self._due[:, h - 1],
                        rival[:, h - 1],
                    )
                    for h in sorted(set(settings.horizons))
                ]
                for name, j in present.items()
            },
            forecasts={name: self._past(origins, j) for name, j in present.items()},
            weights={
                name: dict(zip(origins, self._weights[..., j].tolist(), strict=True))
                for j, name in enumerate(exercise.pooled)
            },
        )

    def _past(self, origins: list[str], model: int) -> list[PastForecast]:
        return [
            PastForecast(
                origin=origin,
                last=finite_or_none(self.known[i, self._ends[i]]),
                **{
                    key: percentile(mine, PERCENTILES[key]).tolist()
                    for key in ("median", "p05", "p95")
                },
            )
            for i, (origin, mine) in enumerate(zip(origins, self.quantiles[:, model], strict=True))
            if np.isfinite(mine).all()
        ]


def label_and_unit(exercise: RecursiveForecasts, name: str) -> tuple[str, str]:
    output = exercise.outputs[name]
    if exercise.settings.units == "natural":
        return output.label, output.unit
    label = exercise.recipe.observables[output.observable].label or output.observable
    return f"{label}, as modelled", "Model units"


def _warnings(exercise: RecursiveForecasts, model: str, remarks: list[str]) -> list[str]:
    members, draws = exercise.pooled if model == POOL else [model], exercise.settings.draws
    own = [
        text for name, text in zip(exercise.models, remarks, strict=True) if text and name == model
    ]
    general = (text for name in members for text in exercise.models[name].origin_warnings(draws))
    return [*own, *dict.fromkeys(general)]


def _latest(
    exercise: RecursiveForecasts,
    tracks: dict[str, _Track],
    titles: dict[str, str],
    remarks: list[str],
) -> Forecast | None:
    periods, last = labels_of(exercise.whole), exercise.whole[-1]
    future = [str(last + step) for step in range(1, max(exercise.settings.horizons) + 1)]
    bands: dict[str, dict[str, Bands]] = {name: {} for name in titles}
    variables = {}
    for name, track in tracks.items():
        for model, mine in zip(track.names, track.quantiles[-1], strict=True):
            if np.isfinite(mine).all():
                levels = {key: percentile(mine, at).tolist() for key, at in PERCENTILES.items()}
                bands[model][name] = Bands(**levels)
        if any(name in each for each in bands.values()):
            label, unit = label_and_unit(exercise, name)
            first = int(np.isfinite(track.known[-1]).argmax())
            variables[name] = ForecastVariable(
                label=label,
                unit=unit,
                history_periods=periods[first:],
                history=with_gaps(track.known[-1, first:]),
                periods=future,
            )
    mixed = [titles[name] for name in exercise.pooled]
    scenarios = {
        model: ScenarioForecast(
            title=titles[model],
            description=pool_description(mixed, exercise.settings.pool) if model == POOL else "",
            warnings=_warnings(exercise, model, remarks),
            bands=mine,
        )
        for model, mine in bands.items()
        if mine
    }
    return (
        Forecast(periods=future, variables=variables, scenarios=scenarios, trends={})
        if scenarios
        else None
    )
