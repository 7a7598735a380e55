"""Refusing a scenario that only shocks far beyond any in the data could bring about."""

from macrodesk.errors import ScenarioError
from macrodesk.forecasting.results import Forecast, Preview
from macrodesk.forecasting.scenarios import ForecastSettings

# In standard deviations.
IMPLAUSIBLE = 12.0


def require_plausible(found: Forecast | Preview, settings: ForecastSettings) -> None:
    """An instrument that hardly moves its variable needs such shocks too."""
    for scenario in (each for each in settings.scenarios if not each.insist):
        shocks = found.scenarios[scenario.name].shocks
        paths = shocks.paths.items() if shocks else ()
        sizes = [(abs(size), t, name) for name, path in paths for t, size in enumerate(path)]
        for size, t, name in (each for each in sorted(sizes)[-1:] if each[0] >= IMPLAUSIBLE):
            raise ScenarioError(
                f"Scenario '{scenario.name}' takes a shock ({found.shocks.get(name, name)}) of "
                f"{size:.0f} standard deviations in {found.periods[t]}, so its figures would mean "
                "little. Check the unit, reach the path by a ramp, or let all shocks deliver it. "
                "For a devaluation, a peg or the budget, the projection model oil_exporter_qpm is "
                "the one to ask. To see it anyway, set 'insist'."
            )
