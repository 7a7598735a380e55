"""Each component has the monthly equation of trend inflation. Their weighted sum sets the centre of
the headline index, whose own equation gives the bands, since their shocks go together."""

from collections.abc import Mapping
from dataclasses import replace
from typing import get_args

import numpy as np
from scipy.optimize import nnls

from macrodesk.arrays import Floats
from macrodesk.country.roles import GROWTH_UNIT, ROLES
from macrodesk.errors import DataError, listed
from macrodesk.families.inflation_components.settings import Component, InflationComponents
from macrodesk.families.time_series.block import Block, Sampler, filled
from macrodesk.families.time_series.inflation import add_trend_inflation
from macrodesk.families.time_series.markets import add_markets
from macrodesk.families.time_series.panel import Panel, quarterly_mean
from macrodesk.families.time_series.systems import Systems
from macrodesk.families.trend_inflation.problem import TrendInflationProblem
from macrodesk.forecasting import results
from macrodesk.forecasting.scenarios import MAX_HORIZON
from macrodesk.series.periods import label_of, parse_period
from macrodesk.statistical.system import differences

_PLACES, _MONTHS_FOR_WEIGHTS = np.arange(100) / 100, 60
# Components may leave out, or overshoot, so many per cent of the basket by rounding.
_ROUNDING = 1.0
_REST = "rest"


class ComponentsProblem(TrendInflationProblem):
    """What the components leave of the basket is one more. With none, it is trend inflation."""

    form: InflationComponents
    further_months = get_args(Component)

    def require_estimable(self, sampling: object = None) -> None:
        self._basket(self.panel)

    def equations(self, panel: Panel, sampler: Sampler) -> Systems:
        systems = super().equations(panel, sampler)
        if "cpi" not in systems.monthly:
            return systems
        known, stop = len(panel.months["cpi"]), 3 * (panel.past + MAX_HORIZON + 4)
        own = np.diff(_expected(systems.monthly, stop))[known - 1 :]
        basket, paths = self._basket(panel), {}
        for role, (weight, months) in basket.items():
            block = Block(replace(panel, months={**panel.months, "cpi": months}), 12, _for(sampler))
            add_markets(block)
            add_trend_inflation(block)
            paths[role] = _expected(block, stop) + self._tariffs(panel, role, stop) / weight
        changes = sum(basket[role][0] * np.diff(path) for role, path in paths.items())
        wanted = np.asarray(changes)[known - 1 :] if basket else own
        others = self._tariffs(panel, None, stop) - sum(
            self._tariffs(panel, r, stop) for r in basket
        )
        systems.monthly.drifts["cpi"] = wanted + np.diff(others)[known - 1 :] - own
        return replace(systems, components={r: (basket[r][0], p) for r, p in paths.items()})

    def described(self, forecast: results.Forecast, systems: Systems) -> results.Forecast:
        past, count, components = len(self.sample), len(forecast.periods), {}
        for role, (weight, months) in systems.components.items():
            growth = 100 * np.expm1(differences(quarterly_mean(months, role), 4) / 100)
            components[role] = results.PriceComponent(
                label=ROLES[role].title if role in ROLES else "Other consumer prices",
                unit=GROWTH_UNIT,
                weight=100 * weight,
                median=growth[past : past + count].tolist(),
            )
        baseline, said = forecast.scenarios["baseline"], []
        last = 3 * self.panel.start + len(self.panel.months.get("cpi", ())) - 1
        for each in self.form.tariffs:
            if parse_period(each.month).ordinal <= last:
                baseline.warnings.append(
                    f"The change of tariffs in {each.month} is in the data, which runs to "
                    f"{label_of(last, 'monthly')}, so it is no longer added."
                )
            else:
                said.append(
                    f"Judgement by {each.author}: a price with {each.share:g}% of the basket "
                    f"changes by {each.change:g}% in {each.month}: {each.reason.rstrip('.')}."
                )
        baseline.warnings.extend([_NO_COMPONENTS] * (not components))
        description = " ".join([baseline.description, *said])
        forecast.scenarios["baseline"] = baseline.model_copy(update={"description": description})
        return forecast.model_copy(update={"components": components})

    def _tariffs(self, panel: Panel, role: str | None, stop: int) -> Floats:
        """What they add to the headline by each month. A past origin knew nothing of them."""
        steps = np.zeros(stop)
        for each in self.form.tariffs * (panel.past == self.panel.past and self.ends_with_data):
            month = parse_period(each.month).ordinal - 3 * panel.start
            if len(panel.months["cpi"]) <= month < stop and role in (None, each.component):
                steps[month] += 100 * np.log1p(each.share * each.change / 1e4)
        return steps.cumsum()

    def _basket(self, panel: Panel) -> dict[str, tuple[float, Floats]]:
        """Each component's share, and its months."""
        if "cpi" not in panel.months:
            if self.form.tariffs or self.form.weights:
                raise DataError("Components and tariffs need consumer prices by month.")
            return {}
        headline = panel.months["cpi"]
        months = {r: v for r, v in panel.further.items() if len(v) >= len(headline) - 3}
        given = {str(role): each / 100 for role, each in self.form.weights.items()}
        if lacking := [role for role in given if role not in months]:
            if panel is self.panel:
                raise DataError(f"No recent monthly series has the role {listed(lacking)}.")
            return {}
        if sum(given.values()) > 1 + _ROUNDING / 100:
            raise DataError(f"The weights add up to {100 * sum(given.values()):g}%, over 100.")
        weights = given or _fitted_weights(headline, months)
        if (left := 1 - sum(weights.values())) <= _ROUNDING / 100 or not weights:
            return {r: (w / (1 - left), months[r]) for r, w in weights.items()}
        count = min(len(headline), *(len(months[role]) for role in weights))
        rest = (headline[:count] - sum(w * months[r][:count] for r, w in weights.items())) / left
        return {**{r: (w, months[r]) for r, w in weights.items()}, _REST: (left, rest)}


_NO_COMPONENTS = (
    "No monthly series has the role food_cpi, non_food_cpi or services_cpi, so this is the "
    "forecast of the headline index alone."
)


def _for(sampler: Sampler) -> Sampler:
    """With equations of its own."""
    return Sampler(min(sampler.draws, 400), sampler.seed)


def _expected(block: Block, stop: int) -> Floats:
    return np.asarray(block.system.simulate(stop, _PLACES, None).levels["cpi"].mean(axis=0))


def _fitted_weights(headline: Floats, months: Mapping[str, Floats]) -> dict[str, float]:
    if not months:
        return {}
    count = min(map(len, (headline, *months.values())))
    changes = np.diff([filled(each[:count], 12) for each in (headline, *months.values())]).T
    changes = changes[np.isfinite(changes).all(axis=1)][-_MONTHS_FOR_WEIGHTS:]
    if len(months) < len(get_args(Component)):
        changes = changes - changes.mean(axis=0)
    weights = nnls(changes[:, 1:], changes[:, 0])[0]
    total = (
        weights.sum() if len(months) == len(get_args(Component)) else max(weights.sum() / 0.9, 1)
    )
    return {role: each / total for role, each in zip(months, weights, strict=True) if each > 0.01}
