"""A country's indicators as its recipe has them, and their nowcasts of its output."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.country.recipes import INDICATOR_PREFIX, MONTHLY
from macrodesk.errors import DataError, listed, suggestion
from macrodesk.families.time_series.panel import Panel
from macrodesk.families.time_series.settings import NowcastSettings
from macrodesk.nowcasting.indicators import Indicator, Observations
from macrodesk.nowcasting.nowcaster import Design, Method, Reading
from macrodesk.nowcasting.preparation import Choices
from macrodesk.series.maker import Maker
from macrodesk.series.recipe import Recipe
from macrodesk.series.series import Series
from macrodesk.statistical.system import mirrored

TARGETS = ("real_gdp", "real_non_oil_gdp")
_MARKETS = ("brent", "exchange_rate", "food_price_index")


def indicator_names(recipe: Recipe) -> dict[str, str]:
    """The recipe's series behind each label."""
    markets = {role: role + MONTHLY for role in _MARKETS if role + MONTHLY in recipe.series}
    own = (name for name in recipe.series if name.startswith(INDICATOR_PREFIX))
    return {recipe.series[n].label or n.removeprefix(INDICATOR_PREFIX): n for n in own} | markets


def indicators_of(recipe: Recipe, maker: Maker) -> dict[str, Indicator]:
    """One that cannot be made, or is neither monthly nor quarterly, has no values."""
    found = {}
    for label, name in indicator_names(recipe).items():
        series = Series(label, "monthly", 0, np.zeros(0))
        with suppress(DataError):
            made = maker.series(name)[-1].series
            series = made.trimmed() if made.frequency in ("monthly", "quarterly") else series
        found[label] = Indicator(series, is_market=not name.startswith(INDICATOR_PREFIX))
    return found


def design_of(settings: NowcastSettings, method: Method, known: Mapping[str, str]) -> Design:
    chosen = {*settings.transformations, *settings.seasonal}
    in_blocks = (name for names in settings.blocks.values() for name in names)
    for name in (n for n in (*settings.leave_out, *sorted(chosen), *in_blocks) if n not in known):
        hint = suggestion(name, known) or f" They are {listed(list(known), 12)}."
        raise DataError(f"The nowcast's settings name '{name}', which is no indicator.{hint}")
    choices = {
        n: Choices(settings.transformations.get(n), settings.seasonal.get(n)) for n in chosen
    }
    return Design(method, settings.blocks, settings.factors, settings.lags, choices)


def observations_of(panel: Panel, role: str) -> Observations:
    target = Series(role, "quarterly", panel.start, np.exp(panel.quarters[role] / 100))
    return Observations(target, panel.nowcast_inputs)


def has_activity(found: Observations, since: int = -(10**6)) -> bool:
    """Whether an indicator of activity has a value in the quarter `since`, or later."""
    return any(
        len(each.series.values)
        and each.series.stop > since * (3 if each.series.frequency == "monthly" else 1)
        for each in found.indicators.values()
        if not each.is_market
    )


def drawn_levels(
    reading: Reading, quarters: int, stop: int, count: int, random: np.random.Generator | None
) -> Floats:
    """`[draw, quarter]` of 100 times the log up to `stop`, in the first of the open `quarters`, and
    NaN in any other."""
    chosen = reading.open_quarters[:quarters]
    chosen, levels = chosen[chosen < stop], np.full((count, stop), np.nan)
    levels[:, chosen] = reading.levels(reading.target)[chosen]
    if random is not None:
        errors = mirrored(random.standard_normal(((count + 1) // 2, len(chosen))), count)
        levels[:, chosen] += (errors * reading.deviations[: len(chosen)]).cumsum(axis=1)
    return levels


def without(indicators: Mapping[str, Indicator], names: tuple[str, ...]) -> dict[str, Indicator]:
    return {name: each for name, each in indicators.items() if name not in names}
