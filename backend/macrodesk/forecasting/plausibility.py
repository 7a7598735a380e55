"""Refusing a scenario whose shocks, or whose effects, lie far beyond anything in the data."""

from collections.abc import Mapping, Sequence

import numpy as np

from macrodesk.errors import ScenarioError
from macrodesk.forecasting.conditional.results import ImpliedShocks
from macrodesk.forecasting.results import Forecast, ForecastVariable, Preview
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.results import Bands

# In standard deviations.
IMPLAUSIBLE = 12.0
# An effect on growth is implausible beyond so many points, and so many of the data's deviations.
_LARGE_EFFECT, _DEVIATIONS = 12.0, 1.5
_GROWTH = ("gdp_growth", "non_oil_gdp_growth")

ASK_THE_PROJECTION_MODEL = (
    "For the oil price, a devaluation, a peg or the budget, the projection model oil_exporter_qpm "
    "is the one to ask."
)


def large_shock(
    shocks: ImpliedShocks | None, labels: Mapping[str, str], periods: Sequence[str]
) -> str:
    paths = shocks.paths.items() if shocks else ()
    sizes = [(abs(size), t, name) for name, path in paths for t, size in enumerate(path)]
    for size, t, name in (each for each in sorted(sizes)[-1:] if each[0] >= IMPLAUSIBLE):
        label = labels.get(name, name)
        return f"takes a shock ({label}) of {size:.0f} standard deviations in {periods[t]}"
    return ""


def large_effect(variables: Mapping[str, ForecastVariable], difference: Mapping[str, Bands]) -> str:
    """On the growth of output. That of prices may rightly be of any size."""
    for name in (name for name in _GROWTH if name in difference):
        variable, effects = variables[name], np.array(difference[name].median)
        usual, t = np.nanstd(np.array(variable.history, float)), int(np.abs(effects).argmax())
        if abs(effects[t]) > max(_LARGE_EFFECT, _DEVIATIONS * usual):
            return (
                f"moves {variable.label} by {effects[t]:+.0f} points in {variable.periods[t]}, "
                f"where the data's standard deviation is {usual:.1f}"
            )
    return ""


def refusal_of(fault: str, advice: Sequence[str]) -> str:
    """It reads on from the scenario's name."""
    usual = "Check the unit, or reach the path by a ramp."
    return fault and " ".join(
        filter(None, [f"{fault}, so its figures would mean little.", usual, *advice])
    )


def refusals(found: Forecast | Preview, settings: ForecastSettings) -> dict[str, str]:
    """By name, for each scenario on which the analyst does not insist."""
    return {
        each.name: f"Scenario '{each.name}' {refusal} To see it anyway, set 'insist'."
        for each in settings.scenarios
        if not each.insist and (refusal := found.scenarios[each.name].refusal)
    }


def require_plausible(found: Forecast | Preview, settings: ForecastSettings) -> None:
    for refusal in refusals(found, settings).values():
        raise ScenarioError(refusal)


def without_implausible(found: Forecast, settings: ForecastSettings) -> Forecast:
    """For the forecast that ends an estimation, which one scenario must not bring down."""
    refused = refusals(found, settings)
    kept = {name: each for name, each in found.scenarios.items() if name not in refused}
    warnings = [*(f"{each} It is left out." for each in refused.values())]
    kept["baseline"] = kept["baseline"].model_copy(
        update={"warnings": [*warnings, *kept["baseline"].warnings]}
    )
    return found.model_copy(update={"scenarios": kept})
