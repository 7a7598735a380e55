"""The factor model beside statsmodels', and an update's time: `python -m benchmarks.nowcast`.

The data is simulated: 240 months, with one quarterly series.
"""

import time
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from macrodesk.country.proposal import propose
from macrodesk.country.recipes import databank_for
from macrodesk.families.from_files import ForecastRequest, datasets_of
from macrodesk.nowcasting.em import estimate_factors
from macrodesk.nowcasting.news import news_of
from macrodesk.nowcasting.nowcaster import Reading
from macrodesk.nowcasting.summary import summary_of
from tests.nowcasting.panels import economy, factor_data, in_statsmodels


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    began = time.process_time()
    found = work()
    return time.process_time() - began, found


def estimation(series: int, blocks: int, against: bool) -> None:
    data, loads = factor_data(series, 240, blocks=blocks)
    data[-2:, ::2] = np.nan
    ours = partial(estimate_factors, data, np.arange(series + 1) == series, loads, range(blocks))
    ours(most=1)
    seconds, found = timed(ours)
    tracemalloc.start()
    ours(most=2)
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    print(
        f"{series} series, {blocks} block(s): {seconds:.3f} s in {found.iterations} iterations, "
        f"{megabytes:.1f} MB, log likelihood {found.log_likelihood:.1f}"
    )
    if against:
        theirs, fitted = timed(lambda: in_statsmodels(data, loads).fit(disp=False))
        fit = in_statsmodels(data, loads).loglike(fitted.params)
        print(f"  statsmodels: {theirs / seconds:.0f} times as long, log likelihood {fit:.1f}")


def update(series: int) -> None:
    """Every series gets a month, from reading the recipe to the news."""
    gdp, monthly = economy(indicators=series)
    request, old, new = (
        ForecastRequest(model="nowcast"),
        *(datasets_of([gdp, monthly[:n]])[0] for n in (-2, -1)),
    )
    problem = request.problem(country := request.country(propose(old)), old)
    whole, before = timed(lambda: problem.nowcasts["gdp_growth"])

    def updated() -> None:
        after = Reading(
            before.nowcaster, problem.observations(databank_for(country, new))["gdp_growth"]
        )
        summary_of(after, "GDP", "%")
        news_of(before, after, before.period, "GDP")

    updated()
    print(
        f"{series} series: estimating all models {whole:.2f} s, an update {timed(updated)[0]:.2f} s"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with threadpool_limits(1):
        for size in (30, 120):
            estimation(size, 1, True)
        estimation(30, 3, True)
        estimation(480, 1, False)
        for size in (30, 120):
            update(size)
