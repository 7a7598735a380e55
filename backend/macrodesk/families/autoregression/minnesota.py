"""The BVAR with the conjugate Minnesota prior and Sims's two kinds of dummy observation.

The prior is laid out as in Giannone, Lenza and Primiceri (2015). With s[j] the residual deviation
of an AR(1) in series j, lag l of that series has the prior deviation

    tightness / l^decay / s[j]

times that of the equation's error. The errors' covariance has the prior mean diag(s^2).
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from scipy import optimize

from macrodesk.arrays import Floats
from macrodesk.families.autoregression.fit import VarFit
from macrodesk.families.autoregression.settings import Bvar
from macrodesk.var.conjugate import Conjugate
from macrodesk.var.draws import VarDraws
from macrodesk.var.regression import (
    blocks_of,
    complete_rows,
    joined,
    require_periods,
    require_variation,
    triangle,
)

# The prior deviation of a constant, over that of its equation's error, unless the means need more.
_LOOSE = 1e3
_FEWEST_PERIODS = 8
_RANGES = {
    "tightness": (0.01, 5.0),
    "sum_of_coefficients": (0.01, 50.0),
    "initial_observation": (0.01, 50.0),
}
_STARTS = (0.05, 0.3, 2.0)


class Minnesota:
    """The prior and posterior for one sample, as functions of the hyperparameters."""

    def __init__(
        self, data: Floats, lags: int, persistence: Floats, exogenous: int = 0, decay: float = 1.0
    ) -> None:
        size, rows = data.shape[1], complete_rows(data, lags)
        self.blocks, self._persistence = blocks_of(size, lags, exogenous), persistence
        self.prior_mean = np.eye(size * lags + 1, size) * persistence
        self._level = rows[0, : size * lags].reshape(lags, size).mean(axis=0)
        own = (rows[:, [i, size * lags, i - size]] for i in range(size))
        self._scales = np.array([triangle(each)[-1, -1] for each in own]) / math.sqrt(len(rows) - 2)
        self._by_lag = np.outer(np.arange(1, lags + 1) ** decay, self._scales).ravel()
        self._on_constant = 1 / max(_LOOSE, 10 * np.abs(self._level / self._scales).max())
        self._rows = self._centred(rows)

    def update(self, chosen: Mapping[str, float]) -> tuple[list[Conjugate], float]:
        """Each block's posterior, and the log marginal likelihood."""
        weights = np.concatenate(
            [self._by_lag / chosen["tightness"], [self._on_constant], self._scales]
        )
        dummies, posteriors, evidence = self._centred(self._dummies(chosen)), [], 0.0
        for block in self.blocks:
            root, mine = np.diag(weights[block.columns]), dummies[:, block.columns]
            prior = Conjugate(root, len(block.regressors), len(block.equations) + 2)
            prior = prior.after(mine[mine.any(axis=1)])
            posteriors.append(prior.after(self._rows[:, block.columns]))
            evidence += posteriors[-1].log_evidence(prior)
        return posteriors, evidence

    def best(self, fixed: Mapping[str, float], free: Sequence[str]) -> dict[str, float]:
        def with_free(logs: Floats) -> dict[str, float]:
            return {**fixed, **dict(zip(free, np.exp(logs).tolist(), strict=True))}

        if not free:
            return dict(fixed)
        bounds = [np.log(_RANGES[name]) for name in free]
        searches = [
            optimize.minimize(
                lambda logs: -self.update(with_free(logs))[1],
                np.full(len(free), math.log(start)),
                method="L-BFGS-B",
                bounds=bounds,
                options={"eps": 1e-6},
            )
            for start in _STARTS
        ]
        return with_free(min(searches, key=lambda search: search.fun).x)

    def _dummies(self, chosen: Mapping[str, float]) -> Floats:
        """Periods in which nothing changes: in each persistent series alone, and in all at once."""
        size, lags = len(self._level), len(self._by_lag) // len(self._level)
        rows = [np.zeros((0, self._rows.shape[1]))]
        if looseness := chosen.get("sum_of_coefficients"):
            alone = np.diag(self._level)[self._persistence != 0]
            resting = [np.tile(alone, lags), np.zeros((len(alone), 1)), alone * self._persistence]
            rows.append(np.hstack(resting) / looseness)
        if looseness := chosen.get("initial_observation"):
            rows.append(np.insert(np.tile(self._level, lags + 1), size * lags, 1.0) / looseness)
        return np.vstack(rows)

    def _centred(self, rows: Floats) -> Floats:
        """Less what the prior mean predicts, so that every coefficient's prior mean is zero."""
        width = len(self.prior_mean)
        return np.hstack([rows[:, :width], rows[:, width:] - rows[:, :width] @ self.prior_mean])


def fit_bvar(
    form: Bvar, data: Floats, names: Sequence[str], year: int, count: int, seed: int
) -> VarFit:
    lags = form.lags or max(year, 2)
    require_periods(data, names, lags, _FEWEST_PERIODS, "a BVAR", "Use fewer lags or more data.")
    require_variation(data, names, lags)
    persistence = np.array([form.persistence.get(name, 1.0) for name in names])
    prior = Minnesota(data, lags, persistence, len(form.exogenous), form.decay)
    asked = {name: getattr(form, name) for name in _RANGES if getattr(form, name) != "off"}
    facts, warnings = [f"{count:,} independent draws from the exact posterior."], []
    if not persistence.any() and asked.pop("sum_of_coefficients", None):
        facts.append("No series has a persistent prior, so there is no sum-of-coefficients dummy.")
    free = [name for name, value in asked.items() if value == "auto"]
    chosen = prior.best({name: asked[name] for name in asked if name not in free}, free)
    if "tightness" in free and not 0.0101 < chosen["tightness"] < 4.95:
        warnings.append(
            f"The marginal likelihood is highest at a tightness of {chosen['tightness']:.2g}, the "
            "end of its range. Check that each series' 'persistence' suits it."
        )
    posteriors, evidence = prior.update(chosen)
    random = np.random.default_rng(seed)
    draws = joined(prior.blocks, [posterior.draw(count, random) for posterior in posteriors])
    means = [(p.mean()[None], np.eye(len(p.root) - p.regressors)) for p in posteriors]
    return VarFit(
        joined(prior.blocks, means).coefficients[0] + prior.prior_mean,
        VarDraws(draws.coefficients + prior.prior_mean, draws.impact),
        facts,
        warnings,
        hyperparameters={name: chosen[name] for name in asked},
        prior_mean=prior.prior_mean,
        log_evidence=evidence,
    )
