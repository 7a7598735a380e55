"""A state space's forecasts. Each draw has its own parameters, state and future shocks."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Protocol

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.errors import listed
from macrodesk.forecasting import results
from macrodesk.forecasting.conditional.conditioning import PathDraws
from macrodesk.forecasting.conditional.descriptions import NOTHING
from macrodesk.forecasting.conditional.forecast import Batch, ConditionalForecast
from macrodesk.forecasting.conditional.instruments import strongest_shock
from macrodesk.forecasting.conditional.natural_units import (
    LEVEL,
    ReportedVariable,
    reported_formula,
)
from macrodesk.forecasting.conditional.results import Explanation
from macrodesk.forecasting.explanation import causes_of, terms_of
from macrodesk.forecasting.history import (
    NEAR_TERM,
    JudgedHistory,
    described,
    judged_history,
    with_edge_as_history,
)
from macrodesk.forecasting.model_data import ModelData
from macrodesk.forecasting.ragged_edge import effects_of_gaps
from macrodesk.forecasting.scenarios import Assumptions, ForecastSettings
from macrodesk.language.model import Model
from macrodesk.series.formula import Formula
from macrodesk.series.periods import labels_of, periods_a_year
from macrodesk.series.prepared import Prepared
from macrodesk.statespace.draws import DrawSampler
from macrodesk.statespace.ensemble import Ensemble
from macrodesk.statespace.responses import responses_to
from macrodesk.statespace.smoother import draw_history, smooth
from macrodesk.statespace.system import StateSpace, Trajectory, draw_normal

_HISTORIES_AT_A_MODE = 50
# Within so many periods, some shock moves any variable that shocks move at all.
_FIRST = 6


class Solvable(ModelData, Protocol):
    """A model that has a state space at each point of its parameters."""

    @property
    def forward(self) -> Indices | None:
        """The forward-looking variables, or None for a model with no agents to foresee."""

    def system(self, point: Floats) -> StateSpace: ...
    def usual_point(self) -> Floats:
        """Parameters that will do before there is an estimate."""

    def anticipation(self, point: Floats, system: StateSpace) -> Floats:
        """As `Ensemble` takes it."""


class StateSpaceForecaster(ConditionalForecast):
    """At points of a model's parameters, which are the rows of `points`. Hidden variables' past is
    estimated at `centre`, which only such outputs, `history` and `near_term` need."""

    supports: tuple[str, ...] = ("history", "near_term")

    def __init__(
        self,
        problem: Solvable,
        settings: ForecastSettings,
        centre: Callable[[], Floats] | None = None,
    ) -> None:
        self._solvable, self._centre = problem, cache(centre or problem.usual_point)
        self._asked, self._smoothed = settings, dict[tuple[int, ...], Floats]()
        if problem.is_dated:
            settings = with_edge_as_history(settings, problem.sample[-1])
        super().__init__(problem, settings, looks_forward=problem.forward is not None)
        # Making it checks it.
        assert self._history

    def check(self, point: Floats) -> None:
        if any(not plan.scenario.is_empty for plan in self._plans) or self._settings.near_term:
            self.check_on(self._batch(point[None], None, lambda _: None))

    def central(self, point: Floats) -> results.Preview:
        """From the smoothed state, with no random shocks."""
        batch = self._batch(point[None], None, lambda _: None)
        single = self._described(self.collect([batch], is_random=False))
        return results.Preview.of(single, self.conditionable())

    def run(self, points: Floats, on_progress: Callable[[float], None]) -> results.Forecast:
        def batches() -> Iterator[Batch]:
            for part in self.batches(len(points), len(self._problem.model.variables)):
                yield self._batch(points[part], part.start, lambda i: on_progress(i / len(points)))

        return self._described(self.collect(batches()))

    def explanation(self, model: Model, values: Floats) -> Explanation:
        """At the centre, where `model` has these `values`. What is foreseen or added on is left
        out."""
        system, past = self._judged(self._centre()), len(self._data)
        batch = self._batch(self._centre()[None], None, lambda _: None)
        baseline, smoothed = next(iter(self._simulated(*batch, None))), smooth(system, self._data)
        shocks = (baseline.shocks + baseline.added_shocks(False))[0]
        impulses = shocks @ system.impact.T
        impulses[0] += system.transition @ smoothed.variables[-1, system.states]
        variables = np.vstack([smoothed.variables, system.propagate(impulses)])
        path = Trajectory(variables, np.vstack([smoothed.shocks, shocks]), smoothed.errors)

        def read(output: ReportedVariable, deviations: Floats) -> Floats:
            levels = system.levels(deviations)[:, [*map(self._place_of, self.columns)]]
            natural = output.levels(levels[:, output.place_in(self.columns)])
            return output.read(natural, np.arange(len(levels)))

        shown = slice(max(past - 2 * periods_a_year(self._prepared.sample), min(past, 12)), None)
        is_linear = model.equations.linear or system.growth is not None
        return Explanation(
            periods=labels_of(self._prepared.sample.append(self._prepared.future)[shown]),
            causes=causes_of(self._outputs, read, self._problem.model, system, path, shown),
            terms=terms_of(model, values, system, path, shown) if is_linear else {},
        )

    @cached_property
    def near_term_shocks(self) -> Floats:
        return self._towards_near_term()

    def _towards_near_term(self) -> Floats:
        """`[period, shock]`: the likeliest that take the central path through `near_term`."""
        names, settings = self._problem.model.shocks, self._settings
        shocks = np.zeros((settings.horizon, len(names)))
        if not settings.near_term:
            return shocks
        baseline = Assumptions(conditions=settings.near_term)
        alone = settings.baseline_only().model_copy(update={"baseline": baseline, "near_term": ()})
        other = type(self)(self._solvable, alone, self._centre)
        batch = other._batch(self._centre()[None], None, lambda _: None)
        return np.asarray(next(iter(other._simulated(*batch, None))).added_shocks(False)[0])

    def _further_outputs(self) -> dict[str, ReportedVariable]:
        """A VAR on the same recipe lacks the variables of some."""
        model, found = self._problem.model, {}
        for name, each in self._problem.recipe.reported.items():
            if set((formula := Formula(each.formula)).names) <= set(model.variables):
                found[name] = reported_formula(each, formula, model, self._prepared)
        # Judgement on history may name them, and so comes between.
        self._outputs |= found
        return {name: self._with_past(each) for name, each in found.items()}

    def _variable_named(self, name: str) -> ReportedVariable:
        """One that has no shock of its own gets that which moves it most."""
        reported = super()._variable_named(name)
        if reported.shock or reported.inputs:
            return reported
        shock = strongest_shock(self._usual_responses[..., self._place_of(reported.column)].T)
        return replace(reported, shock=None if shock is None else self._problem.model.shocks[shock])

    @cached_property
    def _usual_responses(self) -> Floats:
        system = self._solvable.system(self._centre())
        return responses_to(system, np.diag(system.shock_covariance.diagonal() ** 0.5), _FIRST)

    def _with_past(self, reported: ReportedVariable) -> ReportedVariable:
        paths = self._central_paths(self._judged(self._centre()), self._data)
        places = [self._place_of(column) for column in reported.inputs or [reported.column]]
        history = reported.levels(paths[:, places if reported.inputs else places[0]])
        history[len(self._problem.sample) :] = np.nan
        return replace(reported, history=history)

    @cached_property
    def _history(self) -> JudgedHistory:
        problem = self._solvable

        def reader(name: str) -> tuple[ReportedVariable, str, Floats, Floats]:
            reported, system = self._variable_named(name), problem.system(self._centre())
            levels = self._central_paths(system, problem.data)[:, self._place_of(reported.column)]
            is_level = (
                reported.column.endswith(LEVEL) or reported.column in problem.model.observables
            )
            offset = system.path(len(levels))[:, self._place_of(reported.column)] * (not is_level)
            return reported, reported.column.removesuffix(LEVEL), levels - offset, offset

        return judged_history(self._settings.history, problem.model, problem.sample, reader)

    @cached_property
    def _data(self) -> Floats:
        return self._history.data(self._solvable.data)

    @cached_property
    def _histories(self) -> tuple[Trajectory, list[Trajectory]]:
        """Of a calibrated model: the mean, and some draws."""
        system, random = self._judged(self._centre()), np.random.default_rng(self._settings.seed)
        draws = [draw_history(system, self._data, random) for _ in range(_HISTORIES_AT_A_MODE // 2)]
        return smooth(system, self._data), draws

    def _judged(self, point: Floats) -> StateSpace:
        return (
            self._history.system(self._solvable.system(point)) if point.size else self._calibrated
        )

    @cached_property
    def _calibrated(self) -> StateSpace:
        return self._history.system(self._solvable.system(np.zeros(0)))

    def _place_of(self, column: str) -> int:
        return self._problem.model.variables.index(column.removesuffix(LEVEL))

    def _central_paths(self, system: StateSpace, data: Floats) -> Floats:
        """`[period, variable]` in levels. The last period stands in for the horizon."""
        if (key := data.shape) not in self._smoothed:
            self._smoothed[key] = system.levels(smooth(system, data).variables)
        return np.pad(self._smoothed[key], ((0, self._settings.horizon), (0, 0)), "edge")

    def _described(self, forecast: results.Forecast) -> results.Forecast:
        def label(name: str) -> str:
            return (
                self._outputs[name].label
                if name in self._outputs
                else self._problem.model.label(name)
            )

        baseline, said = forecast.scenarios["baseline"], described(self._asked.history, label)
        if names := [*{label(each.variable): 0 for each in self._asked.near_term or ()}]:
            said.insert(0, f"The first periods follow a near-term forecast of {listed(names, 12)}.")
        edge = self._settings.history[len(self._asked.history) :]
        if names := [*{label(each.variable or ""): 0 for each in edge}]:
            said.append(f"What the data lacks of {listed(names, 12)} is assumed.")
        if said:
            own = [baseline.description] * (baseline.description != NOTHING)
            forecast.scenarios["baseline"] = baseline.model_copy(
                update={"description": " ".join(own + said)}
            )
        return forecast

    def _batch(self, points: Floats, first: int | None, on_draw: Callable[[int], None]) -> Batch:
        """`first` numbers the first draw, for its seed. Without it nothing is random."""
        problem, model, horizon = self._solvable, self._solvable.model, self._settings.horizon
        past, tracked = len(problem.data), np.array([*map(self._place_of, self.columns)], np.int64)
        shown = [i for i, name in enumerate(self.columns) if name in model.observables]
        observed = [model.observables.index(self.columns[i]) for i in shown]
        in_levels = [i for i, name in enumerate(self.columns) if name.endswith(LEVEL)]
        # Only a recent gap, or a variable with no data, calls for the smoother.
        recent = problem.data[-2 * periods_a_year(self._prepared.sample) :, observed]
        is_known = first is not None and len(shown) == len(tracked) and not np.isnan(recent).any()
        sampler = DrawSampler(self._data, tracked, horizon, self._settings.seed, first)
        # A calibrated model has no parameters, and so one system for all draws.
        distinct = points if points.shape[1] else points[:1]
        systems = [self._judged(point) for point in distinct]
        if points.shape[1] or first is None:
            drawn = sampler.one_of_each(systems, is_known, on_draw)
        else:
            drawn = sampler.many_of_one(systems[0], len(points), *self._histories)

        def by_draw(arrays: Iterable[Floats]) -> Floats:
            return np.broadcast_to(some := np.array([*arrays]), (len(points), *some.shape[1:]))

        pairs = zip(distinct, systems, strict=True) if self.is_foreseen else ()
        foresight = [problem.anticipation(point, system) for point, system in pairs]
        ensemble = Ensemble(
            transition=by_draw(each.transition for each in systems),
            impact=by_draw(each.impact for each in systems),
            shock_covariance=by_draw(each.shock_covariance for each in systems),
            states=systems[0].states,
            tracked=tracked,
            horizon=horizon,
            anticipation=by_draw(foresight) if foresight else None,
            forward=problem.forward,
        )
        paths, errors, periods = drawn.paths, drawn.errors, past + horizon
        centres = (each.centre(periods) + np.zeros((periods, 1)) for each in systems)
        paths[..., shown] += np.array([*centres])[..., observed]
        if in_levels:
            paths[..., in_levels] += np.array(
                [s.path(periods)[:, tracked[in_levels]] for s in systems]
            )
        paths[:, :past, shown] += errors[:, :past, observed]
        if is_known:
            paths[:, :past] = problem.data[:, observed]
        known = paths.copy() if self.is_foreseen else None
        if known is not None:
            known[:, past:] += ensemble.paths(drawn.last, 0 * drawn.shocks)
        shocks = self._future_shocks(drawn.shocks)
        paths[:, past:] += ensemble.paths(drawn.last, shocks)
        paths[:, past:, shown] += errors[:, past:, observed]

        def edge_effects(gaps: Sequence[tuple[int, int]]) -> tuple[Floats, Floats]:
            own = [(period, int(tracked[column])) for period, column in gaps]
            # What the near term says of the edge is a forecast, and so moves too.
            data, rows = self._data.copy(), [e for e in self._settings.history if e.variable]
            data[:, [i - len(rows) for i, e in enumerate(rows) if e.author == NEAR_TERM]] = np.nan
            found = [effects_of_gaps(each, data, own, tracked, horizon) for each in systems]
            return by_draw(each[0] for each in found), by_draw(each[1] for each in found)

        return ensemble, PathDraws(
            paths, shocks, known, start=drawn.last, edge_effects=edge_effects
        )

    def _future_shocks(self, drawn: Floats) -> Floats:
        return drawn + self.near_term_shocks


def antithetic_paths(
    problem: Solvable, points: Floats, horizon: int, count: int, random: np.random.Generator
) -> Floats:
    """`[draw, period, observable]` over the sample and the horizon, with no conditions.

    Each path comes with its mirror image about the mean, so at a mode the median is exact.
    """
    histories, data, paths = max(_HISTORIES_AT_A_MODE // len(points), 1), problem.data, []
    futures = max(count // (2 * histories * len(points)), 1)
    for point in points:
        system = problem.system(point)
        smoothed = smooth(system, data)
        onward = _onward(
            system, smoothed.variables[-1], np.zeros((horizon, 1, system.impact.shape[1]))
        )
        centre = system.centre(horizon, len(data))
        mean = np.vstack([smoothed.observables(system), onward[0] + centre])
        for _ in range(histories):
            history = draw_history(system, data, random)
            shocks, errors = (
                draw_normal(covariance, horizon * futures, random)
                for covariance in (system.shock_covariance, system.error_covariance)
            )
            ahead = _onward(system, history.variables[-1], shocks.reshape(horizon, futures, -1))
            past = np.tile(history.observables(system), (futures, 1, 1))
            drawn = np.hstack([past, ahead + centre + errors.reshape(ahead.shape)])
            paths += [drawn, 2 * mean - drawn]
    return np.concatenate(paths)


def _onward(system: StateSpace, last: Floats, shocks: Floats) -> Floats:
    """The observables' `[path, period, observable]` under `shocks[period, path, shock]`."""
    impulses = shocks @ system.impact.T
    impulses[0] += system.transition @ last[system.states]
    return system.propagate(impulses)[..., system.observed].swapaxes(0, 1)


def natural_draws(problem: ModelData, prepared: Prepared, name: str, paths: Floats) -> Floats:
    """An output's `[draw, period]`, from the observables' `[draw, period, observable]`."""
    output = problem.recipe.outputs[name]
    observed = paths[..., problem.model.observables.index(output.observable)]
    with np.errstate(over="ignore", invalid="ignore"):
        levels = prepared.series[output.observable].to_natural(problem.from_filter(observed))
        return prepared.measure(output, levels)
