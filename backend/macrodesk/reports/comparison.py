"""Models side by side: marginal likelihood, volatility and time to settle."""

from collections.abc import Mapping, Sequence

from macrodesk.charts.document import Table
from macrodesk.forecasting.results import Dynamics, Legend
from macrodesk.reports.cells import spread_text


def volatility_table(
    models: Mapping[str, Dynamics], legend: Legend, variables: Sequence[str]
) -> Table:
    rows = [
        [
            legend.variables[name],
            *(spread_text(m.deviations.get(name), legend.scale) for m in models.values()),
        ]
        for name in variables
    ]
    title = f"Standard deviation, {legend.unit}"
    return Table("volatility", title, ["Median (90% band)", *models], rows, labels=1)


def settling_table(
    models: Mapping[str, Dynamics], legend: Legend, shocks: Sequence[str], variables: Sequence[str]
) -> Table:
    first = next(iter(models.values()))
    rows = [
        [
            legend.shocks[shock],
            legend.variables[name],
            *(
                spread_text(m.settling.get(shock, {}).get(name), form=".0f")
                for m in models.values()
            ),
        ]
        for shock in shocks
        for name in variables
    ]
    title = f"Periods until a response stays within {first.tolerance:.0%} of its peak"
    note = (
        f"Medians with 90% bands. 0 is no response, and \N{INFINITY} is not within {first.limit}."
    )
    return Table("settling", title, ["Shock", "Variable", *models], rows, note, labels=2)
