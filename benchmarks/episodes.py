"""The projection model in two oil slumps: `python -m benchmarks.episodes FOLDER CHART.html`.

FOLDER holds azerbaijan_quarterly.csv and kazakhstan_quarterly.csv. The model sees the data up to
each origin, is estimated on that, and is given the oil price and the exchange rate that followed.
"""

import sys
from pathlib import Path

import numpy as np
from plotly.subplots import make_subplots

import macrodesk as md
from macrodesk.country.proposal import propose
from macrodesk.country.recipes import recipe_of
from macrodesk.results import Bands
from macrodesk.series.databank import OWN, Databank

_AHEAD = 8
# The origin, the regime then, and the series of growth, the exchange rate and the policy rate.
_EPISODES = {
    "azerbaijan": (
        "2014Q4",
        "non_oil_gdp_growth",
        "real_non_oil_gdp",
        "azn_per_usd",
        "policy_rate",
    ),
    "kazakhstan": ("2015Q2", "gdp_growth", "real_gdp", "kzt_per_usd", "tonia"),
}


def episode(folder: Path, country: str) -> dict[str, tuple[list[str], Bands, list[float]]]:
    """By output: the periods, the forecast and the outturns."""
    origin, growth, output, currency, rate = _EPISODES[country]
    table = md.read_data(folder / f"{country}_quarterly.csv")
    known, later = (
        table.loc[:origin],
        slice(len(table.loc[:origin]), len(table.loc[:origin]) + _AHEAD),
    )
    given = [
        md.Condition(variable=name, values=tuple(table[column].iloc[later]))
        for name, column in (("brent", "brent"), ("exchange_rate", currency))
    ]
    datasets = {country: Databank.of(known).dataset(OWN)}
    roles = propose(datasets, {"policy_rate": rate}).country(country)
    model = md.load_var(md.OilExporterQpm(regime="peg", estimate=True), recipe_of(roles))
    scenario = md.Scenario(name="given", conditions=tuple(given))
    settings = md.ForecastSettings(horizon=_AHEAD, scenarios=(scenario,))
    found = md.estimate(model, known).forecast(settings)
    outturns = {
        growth: 100 * table[output].pct_change(4),
        "cpi_inflation": 100 * table["cpi"].pct_change(4),
        "policy_rate": table[rate],
    }
    bands = found.scenarios["given"].bands
    return {n: (found.periods, bands[n], each.iloc[later].tolist()) for n, each in outturns.items()}


if __name__ == "__main__":
    results = {name: episode(Path(sys.argv[1]), name) for name in _EPISODES}
    titles = [f"{country}: {name}" for country, own in results.items() for name in own]
    figure = make_subplots(len(results), 3, subplot_titles=titles)
    for row, (country, own) in enumerate(results.items(), 1):
        for column, (name, (periods, bands, outturn)) in enumerate(own.items(), 1):
            lines = {
                "Outturn": (outturn, "black", "solid"),
                "Model": (bands.median, "#0072b2", "solid"),
            }
            lines |= {"5%": (bands.p05, "#0072b2", "dot"), "95%": (bands.p95, "#0072b2", "dot")}
            for title, (values, colour, dash) in lines.items():
                style = {"line": {"color": colour, "dash": dash}, "showlegend": row == column == 1}
                figure.add_scatter(
                    x=periods, y=values, name=title, mode="lines", row=row, col=column, **style
                )
            misses = np.subtract(bands.median, outturn)
            inside = np.sum((np.array(bands.p05) <= outturn) & (outturn <= np.array(bands.p95)))
            error = np.sqrt(np.mean(misses**2))
            print(f"{country} {name}: RMSE {error:.1f}, {inside} of {_AHEAD} in the band")
            print("   model  ", np.round(bands.median, 1), "\n   outturn", np.round(outturn, 1))
    figure.write_html(sys.argv[2])
