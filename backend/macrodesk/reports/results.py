"""All that an estimation gives as a report, with a section for each of its family's results."""

from collections.abc import Callable

from macrodesk.charts.document import Section
from macrodesk.charts.style import caveat
from macrodesk.families.interface import FittedModel
from macrodesk.forecasting.netcdf import draws_netcdf
from macrodesk.forecasting.plausibility import without_implausible
from macrodesk.forecasting.results import Forecast
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.reports import estimation as parts
from macrodesk.reports.accuracy import accuracy_sections
from macrodesk.reports.comparison import settling_table, volatility_table
from macrodesk.reports.nowcast import nowcast_sections
from macrodesk.reports.outlook import scenario_sections
from macrodesk.reports.system import system_sections

_MOST_SHOWN = 4


def result_sections(
    estimation: FittedModel,
    settings: ForecastSettings,
    simulated: bool,
    forecast: Forecast | None = None,
) -> list[Section]:
    """`forecast` is the one for these settings, if it has been made already."""
    family, summary, legend = estimation.problem.family, estimation.summary, estimation.legend()
    note = caveat(simulated, summary.converged)
    if "equations" in family.results:
        return system_sections(estimation, settings, note)
    forecast = forecast or without_implausible(estimation.forecast(settings), settings)
    first = parts.estimation_section(summary, settings.seed, note)
    if "draws" in family.analyses:
        first.files["draws.nc"] = draws_netcdf(summary, estimation.chains, simulated)
    makers: dict[str, Callable[[], Section]] = {
        "responses": lambda: parts.responses_section(
            estimation.result("responses"), legend, list(legend.shocks), note
        ),
        "decomposition": lambda: parts.decomposition_section(
            estimation, legend.main_variables[:_MOST_SHOWN], note
        ),
        "dynamics": lambda: _dynamics_section(estimation),
        "summary": lambda: parts.parameters_section(summary),
        "diagnostics": lambda: parts.diagnostics_section(estimation.result("diagnostics"), note),
        "observables": lambda: parts.data_section(estimation, note),
    }
    return [
        first,
        parts.forecast_section(forecast, note, alone=False),
        *scenario_sections(forecast, note, legend),
        *nowcast_sections(forecast),
        *accuracy_sections(forecast),
        *(make() for name, make in makers.items() if name in family.results),
    ]


def _dynamics_section(estimation: FittedModel) -> Section:
    dynamics, legend = estimation.result("dynamics"), estimation.legend()
    models, variables = {"This model": dynamics}, legend.main_variables
    side = " They are the VAR's." * (estimation.subject is not estimation.problem)
    return Section(
        "Volatility and time to settle",
        facts=["'macrodesk compare' sets these beside another estimation's." + side],
        parts=[
            volatility_table(models, legend, variables),
            settling_table(models, legend, list(legend.shocks)[:3], variables[:_MOST_SHOWN]),
        ],
        files=parts.as_file(dynamics) | parts.as_file(legend),
    )
