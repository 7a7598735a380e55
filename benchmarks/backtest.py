"""Forecasts out of sample, beside the IMF's World Economic Outlook.

`python -m benchmarks.backtest TOOL FOLDER STEP MODEL...`. TOOL is the scoring script, which cuts
each country's files at each origin. FOLDER holds those files and imf_forecasts.csv. A MODEL is one
that `macrodesk forecast` takes, "statsmodels" for its ARIMA, or "qpm_alone" for the projection
model without the pool's first quarters. The numbers are the command's, without its track record.
A STEP such as 3+2 knows two more months, as the tool's `--delay` does.
"""

import runpy
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import gmean
from statsmodels.tsa.statespace.sarimax import SARIMAX

from macrodesk import read_file
from macrodesk.bayes.metropolis import Sampling
from macrodesk.country.proposal import propose
from macrodesk.families.from_files import ForecastRequest

# By output and quarter: the 5th percentile, the median and the 95th.
Forecast = dict[str, dict[str, tuple[float, ...]]]

_SERIES = {"cpi_inflation": "cpi", "gdp_growth": "real_gdp"}
_AT_THE_IMF = {"cpi_inflation": "inflation", "gdp_growth": "real_gdp_growth"}
# The Outlook that comes next after an origin in this quarter, as years later and a month.
_OUTLOOKS = {4: (1, "04"), 2: (0, "10")}


def quarters(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, index_col=0)
    return table.set_axis(pd.PeriodIndex(table.index, freq="Q"))


def arima(files: list[Path]) -> Forecast:
    """(1,1,0)(0,1,1) on quarterly logs. It gives no bands."""
    found: Forecast = {}
    for name, column in _SERIES.items():
        logs = (100 * np.log(quarters(files[0])[[column]].dropna()))[column]
        fitted = SARIMAX(logs.to_numpy(), order=(1, 1, 0), seasonal_order=(0, 1, 1, 4)).fit(disp=0)
        path = np.append(logs.to_numpy()[-4:], fitted.forecast(8))
        rates = enumerate(100 * np.expm1((path[4:] - path[:-4]) / 100), 1)
        found[name] = {str(logs.index[-1] + ahead): (rate, rate, rate) for ahead, rate in rates}
    return found


def by_model(name: str, files: list[Path]) -> Forecast:
    request = ForecastRequest(model="oil_exporter_qpm" if name == "qpm_alone" else name)
    datasets = {file.stem: read_file(file).series for file in files}
    problem = request.problem(request.country(propose(datasets)), datasets)
    settings = request.settings().model_copy(
        update={"near_term": ()} if name == "qpm_alone" else {}
    )
    found = problem.fitted(problem.family.settled(Sampling()), {}).forecast(settings)
    bands = found.scenarios["baseline"].bands
    return {
        name: {
            period: (bands[name].p05[i], bands[name].median[i], bands[name].p95[i])
            for i, period in enumerate(found.variables[name].periods)
        }
        for name in _SERIES
    }


def of_country(
    script: str, step: int, delay: int, model: str, path: Path
) -> tuple[list[Any], list[Any]]:
    """The tool's cases, and the yearly errors."""
    made: list[Forecast] = []

    def kept(files: list[Path]) -> Forecast:
        made.append(arima(files) if model == "statsmodels" else by_model(model, files))
        return made[-1]

    cases = runpy.run_path(script)["cases_of"](path, step, kept, 1, delay)
    return cases, [row for each in made * (not delay) for row in yearly_errors(path, each)]


def score(script: str, folder: Path, step: int, delay: int, model: str) -> None:
    paths = sorted(set(folder.glob("*_quarterly.csv")) - {folder / "world_quarterly.csv"})
    with ProcessPoolExecutor(2) as pool:
        found = list(pool.map(partial(of_country, script, step, delay, model), paths))
    for every in (1, 3)[: 1 + (step == 1)]:
        print(f"{model}, step {step * every}")
        origins = [sorted({case["origin"] for case in cases})[::every] for cases, _ in found]
        pairs = zip(found, origins, strict=True)
        runpy.run_path(script)["show"](
            [c for (cases, _), own in pairs for c in cases if c["origin"] in own]
        )
    if errors := [row for _, rows in found for row in rows]:
        columns = ["country", "variable", "vintage", "year", "error"]
        against_imf(pd.DataFrame(errors, columns=columns), folder)


def yearly_errors(path: Path, forecast: Forecast) -> list[tuple[str, str, str, int, float]]:
    """Of the growth of a year's average, for the years that the next Outlook forecasts too."""
    rows = []
    for name, column in _SERIES.items():
        actual, origin = quarters(path)[column].dropna(), pd.Period(min(forecast[name])) - 1
        if origin.quarter not in _OUTLOOKS:
            continue
        levels = actual[actual.index <= origin].to_dict()
        for label, (_, rate, _) in sorted(forecast[name].items()):
            levels[pd.Period(label)] = levels[pd.Period(label) - 4] * (1 + rate / 100)
        errors, (later, month) = (
            _yearly(pd.Series(levels)) - _yearly(actual),
            _OUTLOOKS[origin.quarter],
        )
        country, first = path.name.removesuffix("_quarterly.csv"), origin.year + later
        rows += [
            (country, _AT_THE_IMF[name], f"{first}-{month}", year, errors.get(year, np.nan))
            for year in (first, first + 1)
        ]
    return rows


def _yearly(levels: pd.Series) -> pd.Series:
    sums = levels.groupby(pd.PeriodIndex(levels.index).year).sum(min_count=4)
    return 100 * (sums / sums.shift() - 1)


def against_imf(errors: pd.DataFrame, folder: Path) -> None:
    """The IMF is scored on its own latest outturns."""
    imf, keys = pd.read_csv(folder / "imf_forecasts.csv"), ["country", "variable", "year"]
    outturns = imf[imf.kind == "outturn"].sort_values("vintage").groupby(keys).value.last()
    both = errors.merge(imf[imf.kind == "forecast"]).join(outturns.rename("outturn"), keys).dropna()
    issued = both.vintage.str[:4].astype(int)
    both = both.assign(ours=both.error**2, theirs=(both.value - both.outturn) ** 2)
    both = both.assign(ahead=both.year - issued)
    both = both[~(both.year.isin([2020, 2021]) | issued.isin([2020, 2021]))]
    print("RMSFE over the IMF's, without 2020-21, by years ahead")
    for (name, ahead), own in both.groupby(["variable", "ahead"]):
        means = own.groupby("country")[["ours", "theirs"]].mean()
        print(f"{name} {ahead}: {gmean(means.ours / means.theirs) ** 0.5:.2f}, of {len(own)}")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    step, _, delay = sys.argv[3].partition("+")
    for each in sys.argv[4:]:
        score(sys.argv[1], Path(sys.argv[2]), int(step), int(delay or 0), each)
