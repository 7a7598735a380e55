"""The projection model on a country's data."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.country.definition import Regime
from macrodesk.country.recipes import ACCOUNT_ROLES, QUARTERLY
from macrodesk.country.roles import ROLES
from macrodesk.dsge.covariance import calibrated_covariance
from macrodesk.dsge.solver import Solution, Solver
from macrodesk.errors import DataError, SolutionError
from macrodesk.families.calibrated.problem import CalibratedProblem
from macrodesk.families.interface import OriginEstimate, ProblemData
from macrodesk.families.oil_exporter_qpm import calibration
from macrodesk.families.oil_exporter_qpm.coefficients import posterior_mode
from macrodesk.families.oil_exporter_qpm.forecast import QpmForecaster
from macrodesk.families.oil_exporter_qpm.model import QpmModel, equations, variables_for
from macrodesk.families.oil_exporter_qpm.near_term import near_term_of
from macrodesk.families.oil_exporter_qpm.settings import OilExporterQpm
from macrodesk.families.pool.problem import PoolProblem
from macrodesk.families.pool.settings import Pool
from macrodesk.forecasting.model_data import ObservedNames
from macrodesk.forecasting.scenarios import Condition, ForecastSettings
from macrodesk.language.model import Model
from macrodesk.nowcasting.indicators import Observations
from macrodesk.nowcasting.nowcaster import Reading
from macrodesk.series.databank import Databank
from macrodesk.series.maker import Maker
from macrodesk.series.prepared import Prepared
from macrodesk.series.trends import TrendChoices
from macrodesk.statespace.system import StateSpace

# In quarters: the fewest that a series needs, and how far behind the sample it may end.
_FEWEST, _STALE = 8, 8
_USUAL_PRESSURE = 0.3


@dataclass(frozen=True)
class Names(ObservedNames):
    """The model file's names, with the series that this country has."""

    observed: tuple[str, ...] = field(default=())

    @property
    def observables(self) -> tuple[str, ...]:
        return self.observed


class QpmProblem(CalibratedProblem):
    """The pool checks the same series, tells the regime, and gives the first quarters."""

    form: OilExporterQpm
    reads_on = True

    def __init__(
        self, linked: QpmModel, table: ProblemData, start: str | None = None, end: str | None = None
    ) -> None:
        pool = linked.using(Pool()).problem(table, start, end)
        assert isinstance(pool, PoolProblem)
        self.form, self.pool, self.sample = linked.form, pool, pool.sample
        self._window, self._warnings = pool.window, list(pool.warnings)
        self._prepared: dict[int, Prepared] = {}
        self.near_term_shocks: dict[object, Floats] = {}
        self.regime: Regime = (
            pool.panel.regime_in_force if "exchange_rate" in pool.panel.quarters else "peg"
        )
        recipe = linked.recipe_on(Databank.of(pool.window.data))
        roles = variables_for(
            pool.recipe.observables
            | ({"real_non_oil_gdp": 0} if "gdp" in recipe.observables else {})
        )
        if "output" not in (roles[role] for role in pool.recipe.observables):
            raise DataError(
                "Real non-oil GDP is too short or old. Bring it up to date, or leave it out."
            )
        kept = [roles[role] for role in pool.recipe.observables if not role.startswith("partner")]
        further = [
            n
            for n in ("us_cpi", "food_cpi", "oil_production", "spending", "transfers")
            if n in recipe.observables
        ]
        self.recipe = recipe
        self.recipe = recipe.only([*kept, *filter(self._can_be_observed, further)])
        self.data = self.prepared().observables().to_numpy()
        self.observed = dict(zip(self.recipe.observables, self.data.T, strict=True))
        self.levels = self._levels()
        # A last column says that pressure on a controlled rate was small, since the rate held.
        calm = np.full((len(self.data), 1), np.nan if self.regime == "float" else 0.0)
        self.data = np.hstack([self.data, calm])
        model = equations()
        labels = {name: model.label(name) for name in (*model.variables, *model.shocks)}
        labels["output"] = self.recipe.observables["output"].label or labels["output"]
        self.model = Names(
            model.variables, model.shocks, labels, model.shock_groups, tuple(self.observed)
        )
        self._solved: dict[Regime, tuple[Solver, Floats, StateSpace]] = {}
        self.system_under(self.regime)

    def prepared(self, horizon: int = 0, trends: TrendChoices | None = None) -> Prepared:
        if trends:
            raise DataError(
                "The projection model has its trends inside it. Set its long-run values."
            )
        if horizon not in self._prepared:
            self._prepared[horizon] = self._window.prepared(self.recipe, horizon)
        return self._prepared[horizon]

    @cached_property
    def calibration(self) -> Mapping[str, tuple[str, float]]:
        model = equations()
        values = {
            n: float(model.simulation.calibration.values[model.slot(n)]) for n in model.parameters
        }
        values |= self.form.parameters
        values |= calibration.long_run_values(
            self.observed, self.levels, self.form, self.regime, values["us_inflation_ss"]
        )
        values |= self.form.parameters
        found = self._estimates(values) if self.form.estimate else {}
        return {
            name: (model.label(name) + " (estimated)" * (name in found), value)
            for name, value in (values | found).items()
        }

    def _estimates(self, values: Mapping[str, float]) -> dict[str, float]:
        return posterior_mode(
            equations(),
            lambda changed: self._solve(self.regime, {**values, **changed})[2],
            self.data,
            self.form.parameters,
        )

    @property
    def remarks(self) -> list[str]:
        return self._warnings

    @cached_property
    def near_term(self) -> tuple[Condition, ...]:
        return near_term_of(self.pool, self.recipe, self.form.near_term_quarters)

    @property
    def nowcasts(self) -> Mapping[str, Reading]:
        return self.pool.nowcasts if self.form.near_term_quarters else {}

    def observations(self, data: Databank) -> Mapping[str, Observations]:
        return self.pool.observations(data)

    def equations(self) -> tuple[Model, Floats]:
        return equations(), self._solved[self.regime][1]

    def system(self, point: Floats) -> StateSpace:
        return self.system_under(self.regime)

    def system_under(self, regime: Regime) -> StateSpace:
        if regime not in self._solved:
            try:
                values = {name: value for name, (_, value) in self.calibration.items()}
                self._solved[regime] = self._solve(regime, values)
            except SolutionError as error:
                raise SolutionError(
                    f"Under the regime '{regime}' and these parameters: {error}"
                ) from None
        return self._solved[regime][2]

    def shock_scales(self, regime: Regime) -> Floats:
        """Of each future shock's size. A peg holds, and any other rate moves as it has of late."""
        scales, place = np.ones(len(self.model.shocks)), self.model.shocks.index("e_devaluation")
        if regime == self.regime and "exchange_rate" in self.observed:
            usual = calibration.usual_change(self.observed["exchange_rate"][-20:])
            scales[place] = min(
                usual / self.system_under(regime).shock_covariance[place, place] ** 0.5, 1
            )
        scales[place] *= regime != "peg"
        return scales

    @property
    def forward(self) -> Indices:
        return self._solved[self.regime][0].system.forward

    def anticipation(self, point: Floats, system: StateSpace) -> Floats:
        solver, values, _ = self._solved[self.regime]
        return solver.anticipation(
            values, Solution(system.steady_state, system.transition, system.impact)
        )

    def forecaster(
        self, settings: ForecastSettings, centre: Callable[[], Floats] | None = None
    ) -> QpmForecaster:
        return QpmForecaster(self, settings, centre)

    def forecast_paths(
        self, estimate: OriginEstimate | None, horizon: int, count: int, random: np.random.Generator
    ) -> tuple[Floats, list[str]]:
        settings = ForecastSettings(horizon=horizon, seed=int(random.integers(2**32)))
        return self.forecaster(settings).observable_paths(count), self._warnings

    def _solve(self, regime: Regime, chosen: dict[str, float]) -> tuple[Solver, Floats, StateSpace]:
        model = equations()
        solver, values = Solver(model), model.simulation.calibration.values.copy()
        for name, value in (
            chosen | (calibration.changed_to(regime, chosen) if regime != self.regime else {})
        ).items():
            values[model.slot(name)] = value
        solver.allow_for_growth(values, model.simulation.calibration.values)
        values, coefficients, growth = solver.linearise_on_path(values)
        usual = calibrated_covariance(model.shocks, model.simulation.calibration.moments).diagonal()
        sizes = calibration.shock_sizes(
            self.observed, dict(zip(model.shocks, usual**0.5, strict=True))
        )
        for shock, name in (("e_oil", "brent"), ("e_food", "food"), ("e_harvest", "food_cpi")):
            sizes[shock] *= 1.0 if name in self.observed else 0.1
        system = StateSpace(
            *solver.solve_linearised(values, coefficients),
            states=solver.system.states,
            shock_covariance=np.diag([*sizes.values()]) ** 2,
            observed=np.array(
                [model.slot(name) for name in (*self.observed, "pressure")], np.int64
            ),
            error_covariance=np.diag([0.0] * len(self.observed) + [_USUAL_PRESSURE**2]),
            widening=calibration.widening(self.observed, model.shocks, len(self.sample)),
        )
        return solver, values, solver.growing(system, growth)

    def _can_be_observed(self, name: str) -> bool:
        try:
            series = self._window.prepared(self.recipe.only([name])).series[name]
        except DataError as error:
            self._warnings.append(f"{error} It is left out.")
            return False
        return self._is_current(self.recipe.observables[name].label, series.observed)

    def _is_current(self, label: str, values: Floats) -> bool:
        is_current = bool(
            np.isfinite(values).sum() >= _FEWEST and np.isfinite(values[-_STALE:]).any()
        )
        self._warnings += [f"{label} is too short or too old, so it is left out."] * (
            not is_current
        )
        return is_current

    def _levels(self) -> dict[str, Floats]:
        """The accounts' series over the sample, in their own units."""
        maker, found = Maker(self.recipe, Databank.of(self._window.data), self.sample[-1]), {}
        for role in (role for role in ACCOUNT_ROLES if role + QUARTERLY in self.recipe.series):
            try:
                series = maker.series(role + QUARTERLY)[-1].series
            except DataError:
                continue
            values = series.over(self.sample[0].ordinal, self.sample[-1].ordinal + 1)
            is_reported = role in ("oil_fund", "reserves", "budget_balance")
            if (
                self._is_current(ROLES[role].title, values)
                if is_reported
                else np.isfinite(values[-_STALE:]).any()
            ):
                found[role] = values
        return found
