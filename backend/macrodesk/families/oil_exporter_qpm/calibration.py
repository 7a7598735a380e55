"""What the projection model takes from a country's data: long-run values, shares and shocks."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.country.definition import Regime
from macrodesk.families.oil_exporter_qpm.settings import OilExporterQpm
from macrodesk.statistical.system import differences, robust_scale

# By name, over the sample and with NaN for a gap.
Columns = Mapping[str, Floats]

REGIMES: dict[Regime, dict[str, float]] = {
    "float": {"control": 0.0, "pegged": 0.0},
    "managed": {"control": 0.5, "pegged": 0.0},
    "peg": {"control": 1.0, "pegged": 1.0},
}
_RECENT, _LATEST = 40, 8
# For each series: the robust deviation of its quarterly change that the file's shocks suit, and
# those shocks. They are scaled to the country's.
_SHOCKS_BEHIND = {
    "output": (0.9, ("e_demand", "e_noise", "e_potential")),
    "cpi": (0.7, ("e_core", "e_price", "e_target")),
    "food_cpi": (1.2, ("e_harvest", "e_food_trend")),
    "oil_production": (1.5, ("e_oil_production",)),
    "spending": (3.0, ("e_spending",)),
}
# A change beyond so many robust deviations is put down to a larger shock of these kinds.
_OUTLIER = 3.0
_WIDENED = {
    "output": ("e_demand", "e_noise"),
    "cpi": ("e_price",),
    "food_cpi": ("e_harvest",),
    "policy_rate": ("e_policy",),
    "exchange_rate": ("e_devaluation",),
}


def long_run_values(
    observed: Columns, levels: Columns, form: OilExporterQpm, regime: Regime, us_inflation: float
) -> dict[str, float]:
    """`observed` is in the model's units, and `levels` has the budget's series in their own."""

    def yearly(name: str, usual: float) -> float:
        return (
            _median(differences(observed[name], 4)[-_RECENT:], usual) if name in observed else usual
        )

    def given(per_cent: float | None, otherwise: float) -> float:
        return otherwise if per_cent is None else 100 * math.log1p(per_cent / 100)

    def share(part: str, whole: str, usual: float) -> float:
        if not {part, whole} <= levels.keys():
            return usual
        known = np.flatnonzero(np.isfinite(levels[part] + levels[whole]))[-_LATEST:]
        found = levels[part][known].sum() / levels[whole][known].sum() if len(known) else usual
        # Any other is a matter of units.
        return float(found) if 0.001 < found <= 1 else usual

    inflation = given(form.inflation_target, max(yearly("cpi", 4.0), 1.5))
    real_rate = 2.0
    if "policy_rate" in observed:
        real_rate = _median(
            (observed["policy_rate"] - differences(observed["cpi"], 4))[-_RECENT:], 2.0
        )
    has_non_oil = "gdp" in observed
    output = "nominal_non_oil_gdp" if has_non_oil else "nominal_gdp"
    spending = share("government_spending", output, 0.25)
    transfers = share("oil_fund_transfers", output, 0.1)
    return REGIMES[regime] | {
        # Half way to 3%, as a decade's growth says only so much of the next.
        "growth_ss": given(
            form.long_run_growth, (float(np.clip(yearly("output", 3.0), 0, 8)) + 3) / 2
        ),
        "inflation_ss": inflation,
        "real_rate_ss": float(np.clip(real_rate, 0, 5))
        if form.neutral_real_rate is None
        else form.neutral_real_rate,
        # Under a peg, inflation that lasts above America's is a real appreciation.
        "real_depreciation_ss": (us_inflation - inflation) * (regime == "peg"),
        "oil_growth_ss": float(np.clip(yearly("oil_production", 0.0), -6, 4)) / 2,
        "oil_share": 1 - share("nominal_non_oil_gdp", "nominal_gdp", 0.65),
        "oil_in_output": 0.15 * (not has_non_oil and "oil_production" in observed),
        "spending_share": spending * ("spending" in observed),
        "transfer_share": transfers * ("transfers" in observed),
        "transfers_in_spending": 0.5 * min(transfers / spending, 1.0),
    }


def changed_to(regime: Regime, values: Mapping[str, float]) -> dict[str, float]:
    """A new peg is half believed: half of the old drift leaves inflation, and markets expect a
    devaluation to make up for that."""
    drift = values["inflation_ss"] - values["us_inflation_ss"] + values["real_depreciation_ss"]
    if regime != "peg":
        return REGIMES[regime]
    changes = {
        "real_depreciation_ss": values["real_depreciation_ss"] - drift / 2,
        "distrust": drift / 2,
    }
    return REGIMES[regime] | changes


def shock_sizes(observed: Columns, usual: Mapping[str, float]) -> dict[str, float]:
    sizes = dict(usual)
    for name, (suited, shocks) in _SHOCKS_BEHIND.items():
        if name in observed:
            factor = max(usual_change(observed[name]) / suited, 0.3)
            sizes |= {shock: factor * usual[shock] for shock in shocks}
    # A stated change of policy is judged by these, so a calm past does not shrink them.
    for name, shock in (
        ("policy_rate", "e_policy"),
        ("exchange_rate", "e_devaluation"),
        ("transfers", "e_transfers"),
    ):
        if name in observed:
            sizes[shock] = max(usual[shock], usual_change(observed[name]))
    return sizes


def widening(observed: Columns, shocks: Sequence[str], periods: int) -> Floats:
    """As `StateSpace` takes it, so that a collapse or a jump in prices bends no trend."""
    sizes = np.zeros((periods, len(shocks)))
    for name in _WIDENED.keys() & observed.keys():
        changes = differences(observed[name], 1)
        distances = np.nan_to_num(np.abs(changes - _median(changes, 0.0)))
        is_outlier = distances > max(_OUTLIER * usual_change(observed[name]), 1.0)
        for shock in _WIDENED[name]:
            sizes[:, shocks.index(shock)] = distances * is_outlier
    return sizes


def usual_change(levels: Floats) -> float:
    changes = np.diff(levels)
    return robust_scale(changes[np.isfinite(changes)][-_RECENT:])


def _median(values: Floats, otherwise: float) -> float:
    return float(np.nanmedian(values)) if np.isfinite(values).any() else otherwise
