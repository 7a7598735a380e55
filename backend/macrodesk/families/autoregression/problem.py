"""An autoregression and a sample of data, checked against each other."""

from collections.abc import Callable

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Sampling
from macrodesk.errors import DataError, EstimationError, listed
from macrodesk.families.autoregression.benchmarks import fit_best_ars, fit_random_walks
from macrodesk.families.autoregression.estimation import VarEstimation, paths_and_warnings
from macrodesk.families.autoregression.fit import VarFit
from macrodesk.families.autoregression.forecast import VarForecaster
from macrodesk.families.autoregression.least_squares import fit_var
from macrodesk.families.autoregression.minnesota import fit_bvar
from macrodesk.families.autoregression.settings import BestAr, Bvar, RandomWalk, Var
from macrodesk.families.interface import OriginEstimate
from macrodesk.families.recipe_model import RecipeProblem
from macrodesk.families.stages import Stored
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.series.periods import periods_a_year
from macrodesk.var.regression import usable_periods

_MOST_DRAWN_VALUES = 50_000_000


class VarProblem(RecipeProblem):
    form: Var | Bvar | RandomWalk | BestAr

    def fitted(self, sampling: Sampling, stored: Stored) -> VarEstimation:
        """The draws are quicker to make again from their seed than to store."""
        return VarEstimation.of(self, sampling.draws, sampling.seed)

    def require_estimable(self, sampling: Sampling | None = None) -> None:
        if sampling:
            self.require_room(sampling.draws)
        else:
            self.fit(2, 0)

    def forecast_check(self) -> Callable[[ForecastSettings], object]:
        return VarForecaster(self, self.fit(2, 0).draws.spread).check

    def forecast_paths(
        self, estimate: OriginEstimate | None, horizon: int, count: int, random: np.random.Generator
    ) -> tuple[Floats, list[str]]:
        fit = self.fit(count, int(random.integers(2**32)))
        paths, warnings = paths_and_warnings(self, fit.draws, self.form.kind, horizon, random)
        return paths, [*fit.warnings, *warnings]

    def require_room(self, count: int) -> None:
        names, lags = self.model.variables, getattr(self.form, "lags", 1)
        if not isinstance(lags, int):
            lags = getattr(self.form, "max_lags", None) or periods_a_year(self.sample)
        if count > (most := _MOST_DRAWN_VALUES // (len(names) ** 2 * (lags + 1))):
            raise EstimationError(
                f"{count:,} draws of this autoregression take too much memory. They are "
                f"independent, so a few thousand are enough. Ask for at most {most:,}."
            )

    def fit(self, count: int, seed: int) -> VarFit:
        form, names, year = self.form, self.model.variables, periods_a_year(self.sample)
        self.require_room(count)
        if isinstance(form, RandomWalk):
            return self._in_common(fit_random_walks(form, self.data, names, count, seed))
        if isinstance(form, BestAr):
            return self._in_common(fit_best_ars(form, self.data, names, year, count, seed))
        if isinstance(form, Var):
            return fit_var(form, self.data, names, year, count, seed)
        usual = {
            name: float(not (each.is_differenced or each.is_detrended))
            for name, each in self.recipe.observables.items()
        }
        form = form.model_copy(update={"persistence": usual | form.persistence})
        return fit_bvar(form, self.data, names, year, count, seed)

    def _in_common(self, fit: VarFit) -> VarFit:
        """The benchmarks are estimated one by one, but start from one state."""
        if not len(usable_periods(self.data, fit.draws.lags)):
            raise DataError(
                f"The series {listed(self.model.variables)} have no stretch of periods in common. "
                "Choose another sample, or fewer series."
            )
        return fit
