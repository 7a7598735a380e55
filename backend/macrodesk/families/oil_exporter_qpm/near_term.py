"""The pool's first quarters, as the projection model takes them."""

import numpy as np

from macrodesk.bayes.metropolis import Sampling
from macrodesk.families.pool.problem import PoolProblem
from macrodesk.forecasting.scenarios import Condition, ForecastSettings
from macrodesk.series.recipe import Recipe

_DRAWS, _CURVE = 400, 20
# A surprise in the near term is partly one-off, and partly lasts.
_SHOCKS = {"output": ("e_demand", "e_potential"), "cpi": ("e_core", "e_price"), "gdp": ("e_gdp",)}
_MARKETS = ("brent", "exchange_rate", "policy_rate")


def near_term_of(pool: PoolProblem, recipe: Recipe, quarters: int) -> tuple[Condition, ...]:
    """Growth and inflation for so many quarters, and the markets as far as their months are known.
    Oil follows any futures curve. A quarter that is nowcast has that one's standard deviation."""
    if not quarters:
        return ()
    fitted = pool.fitted(Sampling().model_copy(update={"draws": _DRAWS}), {})
    preview, panel = fitted.preview(ForecastSettings(horizon=_CURVE)), pool.panel
    conditions = []
    for name, output in recipe.outputs.items():
        if (variable := output.observable) in _MARKETS:
            known = max(-(-len(panel.months.get(variable, ())) // 3), len(panel.quarters[variable]))
            # One more, which is all at the last month's price.
            ahead = known - panel.past + (variable == "brent")
            ahead = _CURVE if variable == "brent" and panel.futures is not None else ahead
        elif variable in _SHOCKS:
            ahead = quarters
        else:
            continue
        periods, path = preview.variables[name].periods, preview.scenarios["baseline"].paths[name]
        if values := tuple(path[: max(len(periods) - _CURVE + ahead, 0)]):
            shared = Condition(
                variable=name, values=values, shocks=_SHOCKS.get(variable, ()), unit=output.unit
            )
            nowcast = pool.nowcasts.get(name)
            errors = nowcast.deviations[: nowcast.quarters_begun] if nowcast else np.zeros(0)
            parts = [
                {"start": periods[i], "values": values[i : i + 1], "deviation": deviation}
                for i, deviation in enumerate(np.sqrt(np.cumsum(errors**2)).tolist())
            ]
            parts.append({"start": periods[len(errors)], "values": values[len(errors) :]})
            conditions += [shared.model_copy(update=each) for each in parts if each["values"]]
    return tuple(conditions)
