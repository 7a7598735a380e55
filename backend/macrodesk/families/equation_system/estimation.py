"""An estimated equation system, and the results that follow from it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from macrodesk.equations.systems.contributions import split_history
from macrodesk.equations.systems.convergence import ConvergenceCheck
from macrodesk.equations.systems.fitting import Fitted
from macrodesk.equations.systems.report import equations_of
from macrodesk.equations.systems.responses import deviations, shocks_of
from macrodesk.equations.systems.results import Convergence, Equations, Simulation
from macrodesk.equations.systems.settings import ConvergenceSettings, SimulationSettings
from macrodesk.equations.systems.simulation import Simulator, inputs_in_order, main_variables
from macrodesk.families.equation_system.forecast import SystemForecaster
from macrodesk.families.interface import FittedModel, OnProgress
from macrodesk.forecasting import results
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.results import Z_90, Bands, Result
from macrodesk.series.periods import frequency_name, labels_of
from macrodesk.specification import Specification

if TYPE_CHECKING:
    from macrodesk.families.equation_system.problem import SystemProblem

_RESPONSE_DRAWS = 500


@dataclass(frozen=True)
class SystemEstimation(FittedModel):
    problem: "SystemProblem"
    fitted: Fitted
    seed: int = 1

    @classmethod
    def of(
        cls, problem: "SystemProblem", seed: int = 1, with_tests: bool = True
    ) -> "SystemEstimation":
        return cls(problem, problem.fit(with_tests), seed)

    @cached_property
    def equations(self) -> Equations:
        """Each equation's coefficients and tests, and the order in which they are solved."""
        return equations_of(self.fitted)

    @cached_property
    def summary(self) -> results.Summary:
        """A parameter's `prior` says whether it is estimated, published or imposed."""
        parameters = [
            results.ParameterEstimate(
                name=name,
                label=name,
                prior=each.source,
                prior_mean=each.published,
                prior_deviation=each.published_error,
                mode=each.value,
                mean=each.value,
                deviation=error,
                median=each.value,
                p05=each.value - Z_90 * error,
                p95=each.value + Z_90 * error,
                r_hat=None,
                ess_bulk=0,
                ess_tail=0,
                converged=True,
            )
            for equation in self.equations.equations
            for each in equation.coefficients
            if each.source != "left out"
            for name, error in [(f"{equation.variable} on {each.term}", each.std_error or 0.0)]
        ]
        return results.Summary(
            first_period=str(self.problem.sample[0]),
            last_period=str(self.problem.sample[-1]),
            method="equations",
            draws=0,
            chains=1,
            acceptance=[1.0],
            log_posterior_at_mode=None,
            converged=True,
            verdict="The equations are estimated one by one, so there are no chains to converge.",
            warnings=self.equations.warnings,
            parameters=parameters,
        )

    def forecast(
        self,
        settings: ForecastSettings | None = None,
        on_progress: Callable[[float], None] = lambda _: None,
    ) -> results.Forecast:
        outlook = SystemForecaster(self.problem, self.fitted, settings or ForecastSettings())
        return outlook.run(on_progress)

    def preview(self, settings: ForecastSettings | None = None) -> results.Preview:
        return SystemForecaster(self.problem, self.fitted, settings or ForecastSettings()).central()

    def on(self, problem: "SystemProblem") -> "SystemEstimation":
        """These coefficients, on other data."""
        return SystemEstimation(problem, problem.fit(False, self.fitted), self.seed)

    def simulate(
        self,
        settings: SimulationSettings | None = None,
        on_progress: Callable[[float], None] = lambda _: None,
    ) -> Simulation:
        return Simulator(self.fitted, settings or SimulationSettings()).run(on_progress)

    def convergence(self, settings: ConvergenceSettings | None = None) -> Convergence:
        """Whether, and when, every variable settles on a steady path."""
        return ConvergenceCheck(self.fitted, settings or ConvergenceSettings()).run()

    def analyse(self, name: str, settings: Specification, on_progress: OnProgress) -> Result:
        if isinstance(settings, SimulationSettings):
            return self.simulate(settings, on_progress)
        if isinstance(settings, ConvergenceSettings):
            return self.convergence(settings)
        return super().analyse(name, settings, on_progress)

    def responses(self, periods: int = 20) -> results.Responses:
        """Deviations from the baseline. The bands hold the doubt about the coefficients."""
        found = deviations(self.fitted, periods, _RESPONSE_DRAWS, self.seed)
        return results.Responses(
            bands={
                shock: {name: Bands.of(paths[i].T) for i, name in enumerate(found.in_percent)}
                for shock, paths in found.paths.items()
            },
            units={
                name: "%" if is_share else "difference"
                for name, is_share in found.in_percent.items()
            },
            warnings=found.warnings,
        )

    def decomposition(self) -> results.Decomposition:
        """The contribution of each exogenous variable and residual to the history."""
        names = list(self.fitted.system.equations)
        scene, found = split_history(self.fitted, names)
        nothing = [0.0] * len(scene.span)
        variables = {
            name: results.VariableDecomposition(
                total=found.total[i].tolist(),
                shocks={key: part[i].tolist() for key, part in found.parts.items()},
                initial_conditions=found.base[i].tolist(),
                measurement_error=nothing,
                steady_state=0.0,
                interaction=found.interaction[i].tolist(),
            )
            for i, name in enumerate(names)
        }
        return results.Decomposition(periods=labels_of(scene.span), variables=variables)

    def legend(self) -> results.Legend:
        system = self.fitted.system
        names = dict.fromkeys([*system.equations, *self.problem.model.observables])
        return results.Legend(
            variables={
                name: system.label(name) + " (not in the data)" * (name in self.fitted.constructed)
                for name in system.equations
            },
            given={name: system.label(name) for name in names if name not in system.equations},
            shocks={name: shock.label for name, shock in shocks_of(self.fitted).items()},
            shock_groups={system.label(name): [name] for name in inputs_in_order(system)},
            main_variables=main_variables(system, list(system.equations)),
            scale=1.0,
            unit="As in the data",
            frequency=frequency_name(self.problem.sample),
            is_system=True,
            units={name: unit for name in names if (unit := system.describe(name).unit)},
        )
