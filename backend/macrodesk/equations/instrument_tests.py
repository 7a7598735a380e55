"""Whether instruments are needed, strong and valid."""

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.equations.design import Design, basis_of, leverage_of, residuals_on
from macrodesk.equations.least_squares import Fit, chi_squared, least_squares
from macrodesk.equations.results import FirstStage, HypothesisTest
from macrodesk.equations.settings import RegressionSettings
from macrodesk.errors import EstimationError, listed

# Staiger and Stock's (1997) rule of thumb for the first stage's F.
STRONG = 10.0
_ENDOGENOUS = "OLS and 2SLS differ by more than chance, so the instruments are needed."
_EXOGENOUS = "OLS and 2SLS differ no more than chance allows, so OLS may do, and is more precise."
_INVALID = "The instruments disagree, so at least one is invalid or belongs in the equation."
_VALID = "The instruments agree with each other, though they could all be invalid alike."


class Instrumented:
    """A 2SLS fit, with the exogenous regressors taken out of everything else."""

    def __init__(self, design: Design, fit: Fit, settings: RegressionSettings) -> None:
        self._design, self._fit = design, fit
        if fit.smoothing:
            settings = settings.model_copy(update={"bandwidth": fit.smoothing.bandwidth})
        self._exogenous = design.matrix(design.exogenous)
        self._inside = residuals_on(design.matrix(design.endogenous), self._exogenous)
        self._inside /= np.linalg.norm(self._inside, axis=0)
        self._outside = basis_of(
            residuals_on(design.matrix(design.formula.instruments), self._exogenous)
        )
        # An instrument that fits one row exactly leaves robust errors nothing to measure there.
        alone = leverage_of(design.matrix(design.instruments)) > 1 - 1e-9
        self.rests_on_a_row = bool((alone & (leverage_of(self._exogenous) < 1 - 1e-9)).any())
        self._settings = RegressionSettings() if self.rests_on_a_row else settings
        self._explained = self._outside @ (self._outside.T @ self._inside)
        self._unexplained = self._inside - self._explained
        if np.linalg.svd(self._unexplained, compute_uv=False)[0] < 1e-7:
            names = listed([term.name for term in design.endogenous])
            raise EstimationError(
                f"the instruments make up {names} exactly, {design.span}, so 2SLS would be OLS."
            )

    def first_stages(self) -> dict[str, FirstStage]:
        inside, explained = self._inside, self._explained
        shea = np.linalg.inv(inside.T @ inside).diagonal()
        shea = shea / np.linalg.inv(explained.T @ explained).diagonal()
        stages = {}
        for place, term in enumerate(self._design.endogenous):
            f, p_value, _ = self._added(inside[:, place], self._exogenous, self._outside)
            stages[term.name] = FirstStage(
                f=f,
                p_value=p_value,
                partial_r_squared=float(explained[:, place] @ explained[:, place]),
                shea_r_squared=shea[place],
            )
        return stages

    def strength(self, stages: dict[str, FirstStage]) -> dict[str, HypothesisTest]:
        """By the smaller of the classical F and that under the equation's standard errors."""
        count, degrees = self._outside.shape[1], len(self._inside) - len(self._design.instruments)
        least_f = {
            name: min(
                each.f,
                degrees / count * each.partial_r_squared / max(1 - each.partial_r_squared, 1e-16),
            )
            for name, each in stages.items()
        }
        name = min(least_f, key=least_f.__getitem__)
        tests = {
            "first_stage_f": _of_strength(
                "First-stage F",
                stages[name].f,
                stages[name].p_value,
                f"F({count}, {degrees})",
                f"for {name} (partial R² {stages[name].partial_r_squared:.3f})",
                least_f[name],
            )
        }
        if len(stages) > 1:
            least = np.linalg.svd(self._outside.T @ basis_of(self._inside), compute_uv=False)[-1]
            ratio, spare = degrees * least**2 / max(1 - least**2, 1e-16), count - len(stages) + 1
            tests["cragg_donald"] = _of_strength(
                "Cragg-Donald",
                ratio / count,
                chi_squared(ratio, spare)[0],
                f"chi-squared({spare}) / {count}",
                "in telling the endogenous regressors apart",
            )
        return tests

    def endogeneity(self) -> dict[str, HypothesisTest]:
        """Hausman's contrast takes OLS's variance for both, so that it is never negative."""
        design = self._design
        regressors, target = design.matrix(design.formula.free), design.target
        left, values, _ = np.linalg.svd(self._unexplained, full_matrices=False)
        controls = left[:, values > 1e-7]
        plain = residuals_on(target, regressors)
        gain = np.sum((basis_of(residuals_on(controls, regressors)).T @ plain) ** 2)
        contrast, count = float(gain / (plain @ plain)) * self._fit.degrees, controls.shape[1]
        return {
            "hausman": HypothesisTest.of(
                "Hausman",
                contrast,
                *chi_squared(contrast, count),
                _ENDOGENOUS,
                _EXOGENOUS,
                None,
            ),
            "durbin_wu_hausman": HypothesisTest.of(
                "Durbin-Wu-Hausman",
                *self._added(target, regressors, controls),
                _ENDOGENOUS,
                _EXOGENOUS,
                None,
            ),
        }

    def validity(self) -> dict[str, HypothesisTest]:
        """Hansen's J is that of two-step GMM, with HAC weights where the errors are HAC."""
        from linearmodels.iv import IVGMM

        residuals, smoothing = self._fit.residuals, self._fit.smoothing
        if not (spare := self._outside.shape[1] - self._inside.shape[1]):
            return {}
        explained = float(np.sum((self._outside.T @ residuals) ** 2) / (residuals @ residuals))
        statistics = {"sargan": ("Sargan", len(residuals) * explained)}
        weights: dict[str, object] = {"weight_type": "robust"}
        if smoothing:
            weights = {"weight_type": "kernel", "kernel": smoothing.library_name}
            weights["bandwidth"] = smoothing.bandwidth
        scaled = residuals / np.linalg.norm(residuals)
        # A dummy among the instruments can leave the weights singular.
        if np.linalg.cond(self._outside * scaled[:, None]) < 1e6:
            model = IVGMM(scaled, None, self._inside, self._outside, **weights)
            statistics["hansen_j"] = ("Hansen's J", model.fit(iter_limit=2).j_stat.stat)
        return {
            name: HypothesisTest.of(title, value, *chi_squared(value, spare), _INVALID, _VALID)
            for name, (title, value) in statistics.items()
        }

    def _added(self, target: Floats, kept: Floats, added: Floats) -> tuple[float, float, str]:
        """The F test of added regressors, under the equation's kind of standard error."""
        fit = least_squares(target, np.hstack([kept, added]), self._settings)
        return fit.wald(list(range(kept.shape[1], len(fit.coefficients))))


def _of_strength(
    title: str,
    statistic: float,
    p_value: float,
    distribution: str,
    subject: str,
    least: float = np.inf,
) -> HypothesisTest:
    is_weak = bool(min(statistic, least) < STRONG)
    found = f"statistic is {statistic:.2f}" if statistic < STRONG else f"classical F is {least:.2f}"
    meaning = (
        f"The instruments are weak {subject}: the {found}, below "
        f"{STRONG:g}. 2SLS is then biased towards OLS, and its standard errors mislead."
        if is_weak
        else f"The instruments are strong {subject}: the statistic is above {STRONG:g}."
    )
    return HypothesisTest(
        title=title,
        statistic=statistic,
        p_value=p_value,
        distribution=distribution,
        meaning=meaning,
        is_concern=is_weak,
    )
