"""The replication report."""

from macrodesk.charts.decomposition import decomposition_chart
from macrodesk.charts.fans import fan_chart
from macrodesk.charts.pages import render_page
from macrodesk.charts.panels import observables_chart, response_chart
from macrodesk.charts.style import caveat
from macrodesk.forecasting.estimated import Estimation
from macrodesk.forecasting.replication import Replication
from macrodesk.forecasting.results import Forecast

_FANS_SHOWN = 3


def replication_report(
    paper: Replication,
    estimation: Estimation,
    forecast: Forecast,
    data_name: str,
    simulated: bool,
    seed: int,
) -> bytes:
    legend, responses = estimation.legend(), estimation.responses()
    decomposition = estimation.decomposition()
    note = caveat(simulated, estimation.summary.converged)
    return render_page(
        "replication.html",
        paper=paper,
        summary=estimation.summary,
        forecast=forecast,
        data_name=data_name,
        simulated=simulated,
        seed=seed,
        fans={
            variable: [fan_chart(forecast, variable, name, note) for name in forecast.scenarios]
            for variable in list(forecast.variables)[:_FANS_SHOWN]
        },
        responses=[
            response_chart(responses, legend, shock, legend.main_variables, note)
            for shock in paper.shocks_shown
        ],
        decompositions=[
            decomposition_chart(decomposition, legend, variable, note)
            for variable in paper.variables_decomposed
        ],
        observables=observables_chart(estimation.observables(), legend, note),
    )
