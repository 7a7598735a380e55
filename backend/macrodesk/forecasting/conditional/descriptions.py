"""What a scenario's reader is told of how it was made, and of how unusual it is."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from macrodesk.arrays import Floats
from macrodesk.forecasting.conditional.plans import DatedJudgement, Plan
from macrodesk.forecasting.conditional.restrictions import Restriction
from macrodesk.forecasting.conditional.results import ImpliedShocks
from macrodesk.forecasting.conditional.stacked_restrictions import FLOOR

NOTHING = "No conditions: every variable follows the model."
# In standard deviations. Beyond it, a linear model is far from anything it was estimated on.
UNUSUAL_SHOCK = 4.0


def describe(
    plan: Plan,
    means: Callable[[Restriction], str],
    label: Callable[[DatedJudgement], str],
    future: pd.PeriodIndex,
) -> str:
    """`means` says how a condition is delivered, and `label` what a judgement acts on."""
    sentences = [f"{_held(each)} {means(each)}".strip() for each in plan.restrictions]
    if change := plan.scenario.regime:
        words = {"float": "floats", "managed": "is managed", "peg": "is pegged"}[change.to]
        sentences.insert(
            0, f"The exchange rate {words} from {change.start or future[0]}, unannounced."
        )
    for each in plan.judged:
        judgement, given = each.judgement, [*each.earlier, *map(str, future[each.path != 0])]
        span = " to ".join(dict.fromkeys([given[0], given[-1]])) if given else "no period"
        sentences.append(
            f"Judgement by {judgement.author} for {span}, as {label(each)}: "
            f"{judgement.reason.rstrip('.')}."
        )
    return " ".join(dict.fromkeys(sentences)) or NOTHING


def _held(restriction: Restriction) -> str:
    condition, label = restriction.condition, restriction.reported.label
    if restriction.is_inherited:
        span = " to ".join(dict.fromkeys(restriction.labels[[0, -1]]))
        return f"{label} is as in the baseline in {span}."
    what = f"The {'yearly average' if condition.annual else 'path'} of {label}"
    what += ", as a change from the baseline," * (condition.how != "level")
    source = f" Its values are those of {condition.series.read}." if condition.series else ""
    if condition.annual and not restriction.covers[:, -1].any():
        source += f" It is free after {restriction.labels[-1]}."
    if len(edge := restriction.labels[restriction.is_at_edge]):
        source += f" It has no data from {edge[0]}, so that is assumed too."
    if condition.deviation:
        return f"{what} is soft, with a standard deviation of {condition.deviation:g}.{source}"
    return f"{what} {'stays within its range' if condition.is_range else 'holds exactly'}.{source}"


def implied_shocks(
    sizes: Floats, names: Sequence[str], degrees: int, correlation: Floats | None = None
) -> ImpliedShocks | None:
    """`sizes[period, shock]` are in standard deviations, and zero where the scenario sets none.

    Only so many `degrees` of them are free, as the rest follow from being the likeliest.
    """
    if not sizes.any():
        return None
    correlation = np.eye(len(names)) if correlation is None else correlation
    statistic = sum(
        row[row != 0] @ np.linalg.pinv(correlation[np.ix_(row != 0, row != 0)]) @ row[row != 0]
        for row in sizes
        if row.any()
    )
    degrees = max(min(degrees, int(np.count_nonzero(sizes))), 1)
    p_value, largest = float(chdtrc(degrees, statistic)), np.abs(sizes).max()
    word = "ordinary" if p_value >= 0.1 else "unusual" if p_value >= 0.01 else "very unusual"
    chance = "less than 0.1%" if p_value < 0.001 else f"{p_value:.1%}"
    return ImpliedShocks(
        paths={
            name: path.tolist() for name, path in zip(names, sizes.T, strict=True) if path.any()
        },
        chi_square=statistic,
        degrees=degrees,
        p_value=p_value,
        verdict=f"Taken together its shocks are {word}: the model gives shocks at least as large a "
        f"chance of {chance}. The largest is {largest:.1f} standard deviations.",
    )


def unusual_shock(
    shocks: ImpliedShocks | None,
    labels: Mapping[str, str],
    future: pd.PeriodIndex,
    least: float = UNUSUAL_SHOCK,
) -> list[str]:
    paths = shocks.paths if shocks else {}
    sizes = [(abs(size), t, name) for name, path in paths.items() for t, size in enumerate(path)]
    return [
        f"In {future[period]} this takes a shock ({labels[name]}) of {size:.1f} standard "
        "deviations. The model's bands do not allow for being this far from its sample."
        for size, period, name in sorted(sizes)[-1:]
        if size >= least
    ]


def weak_instrument(spread: Floats, labels: Sequence[str], future: pd.PeriodIndex) -> list[str]:
    """`spread[period, shock]` is the standard deviation across draws, of which the usual is one."""
    period, shock = np.unravel_index(spread.argmax(), spread.shape)
    remark = (
        f"In {future[period]} a shock ({labels[int(shock)]}) varies {spread.max():.1f} times "
        "as much as usual across the draws, which widens the other bands. It is a weak instrument, "
        "or its effect is poorly estimated."
    )
    return [remark] if spread.max() >= UNUSUAL_SHOCK else []


def floor_warning(share: float) -> list[str]:
    remark = (
        f"In up to {share:.1%} of the draws the change would take a positive series to zero or "
        f"near it, so there it stops at {FLOOR:.0%} of the baseline. A change in 'percent' "
        "avoids this."
    )
    return [remark] if share > 0 else []
