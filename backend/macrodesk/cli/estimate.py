"""`estimate`, `evaluate`, `stability` and `moments`, which take any kind of model."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from macrodesk.bayes.metropolis import Sampling
from macrodesk.charts.document import Section
from macrodesk.charts.style import caveat
from macrodesk.cli.data_files import read
from macrodesk.cli.inputs import Inputs, Request
from macrodesk.cli.progress import progress_bar, require_writable, warn_of, write_report
from macrodesk.cli.simulate import report_system
from macrodesk.errors import DataError
from macrodesk.forecasting.conditional.forecast import ConditionalForecast
from macrodesk.forecasting.dsge_estimation import Estimation
from macrodesk.forecasting.estimated import Progress, estimate_problem
from macrodesk.forecasting.hybrid_estimation import DsgeVarEstimation
from macrodesk.forecasting.linked import DsgeModel, read_text
from macrodesk.forecasting.linked_system import SystemModel
from macrodesk.forecasting.netcdf import draws_netcdf
from macrodesk.forecasting.problem import DsgeProblem
from macrodesk.forecasting.scenarios import ForecastSettings, Scenario
from macrodesk.forecasting.var_estimation import VarEstimation
from macrodesk.forecasting.var_problem import VarModel, VarProblem
from macrodesk.reports import estimation as parts
from macrodesk.reports.cells import figure
from macrodesk.reports.comparison import settling_table, volatility_table
from macrodesk.reports.outlook import scenario_sections
from macrodesk.reports.validation import evaluation_section, moments_section, stability_section
from macrodesk.resources import SEED_DATA
from macrodesk.validation.interface import check_stability, compare_moments, evaluate
from macrodesk.validation.moments import NO_MOMENTS, chosen_data
from macrodesk.validation.origins import AnyModel
from macrodesk.validation.results import Evaluation
from macrodesk.validation.settings import EvaluationSettings, MomentSettings, StabilitySettings

_MOST_SHOWN = 4


def estimate_model(
    request: Request, out: Path, sampling: Mapping[str, Any], horizon: int, scenarios: Sequence[str]
) -> None:
    require_writable(out)
    (model,) = request.models().values()
    inputs = request.inputs([model])
    seed = sampling["seed"]
    settings = ForecastSettings.checked(
        "Forecast", horizon=horizon, seed=seed, scenarios=[_scenario(name) for name in scenarios]
    )
    if not isinstance(model, DsgeModel) and "draws" in sampling:
        settings = settings.model_copy(update={"draws": min(max(sampling["draws"], 100), 20_000)})
    if isinstance(model, SystemModel):
        report_system(request, model, inputs, settings, out)
        return
    problem = _problem(model, inputs, request)
    ConditionalForecast(problem, settings, looks_forward=isinstance(problem, DsgeProblem))
    with progress_bar() as on_progress:
        estimation = _estimated(problem, sampling, on_progress)
        on_progress("Writing the report", 0.0)
        summary, legend = estimation.summary, estimation.legend()
        note = caveat(inputs.simulated, summary.converged)
        sections = [
            parts.estimation_section(summary, seed, note),
            parts.forecast_section(forecast := estimation.forecast(settings), note, alone=False),
            *scenario_sections(forecast, note, legend),
            parts.responses_section(estimation.responses(), legend, list(legend.shocks), note),
            parts.decomposition_section(estimation, legend.main_variables[:_MOST_SHOWN], note),
            _dynamics_section(estimation),
            parts.parameters_section(summary),
            parts.data_section(estimation, note),
        ]
        sections[0].files["draws.nc"] = draws_netcdf(summary, estimation.chains, inputs.simulated)
        if isinstance(estimation, Estimation):
            sections.insert(-1, parts.diagnostics_section(estimation.diagnostics(), note))
    _finish(request, model, inputs, sections, out, summary.first_period, summary.last_period)


def evaluate_models(
    request: Request,
    out: Path,
    against: Sequence[str],
    vintages: Sequence[str],
    asked: Mapping[str, Any],
) -> None:
    require_writable(out)
    settings, models = EvaluationSettings.checked("Evaluation", **asked), request.models(against)
    inputs, dated = request.inputs(models.values()), {}
    for each in vintages:
        day, sign, file = each.partition("=")
        if not sign:
            raise DataError(f"--vintage takes DATE=FILE, such as 2015-02-15=old.csv, not '{each}'.")
        dated[day] = read(Path(file), {})[1]
    with progress_bar() as on_progress:
        found = evaluate(
            models, inputs.reading, settings, joined=inputs.joined, vintages=dated,
            start=request.start, end=request.end, on_progress=partial(on_progress, "Forecasting"),
        )  # fmt: skip
    note = caveat(inputs.simulated, True, found.looks_ahead)
    sections = [evaluation_section(found, note)]
    if found.forecast:
        sections.append(parts.forecast_section(found.forecast, note, "From the end of the data"))
    _print_accuracy(found)
    _finish(
        request,
        next(iter(models.values())),
        inputs,
        sections,
        out,
        *found.periods[:: len(found.periods) - 1],
    )


def follow_parameters(request: Request, out: Path, asked: Mapping[str, Any]) -> None:
    require_writable(out)
    settings, (model,) = StabilitySettings.checked("Stability", **asked), request.models().values()
    inputs = request.inputs([model])
    with progress_bar() as on_progress:
        found = check_stability(
            model, inputs.reading, settings, joined=inputs.joined, start=request.start,
            end=request.end, on_progress=partial(on_progress, "Estimating"),
        )  # fmt: skip
    section = stability_section(found, caveat(inputs.simulated, True))
    span = found.origins[0].first_period, found.origins[-1].period
    _finish(request, model, inputs, [section], out, *span)


def compare_with_var(
    request: Request, out: Path, sampling: Mapping[str, Any], asked: Mapping[str, Any]
) -> None:
    require_writable(out)
    settings, (model,) = MomentSettings.checked("Moments", **asked), request.models().values()
    inputs = request.inputs([model])
    problem = _problem(model, inputs, request)
    chosen_data(problem, settings)
    with progress_bar() as on_progress:
        estimation = _estimated(problem, sampling, on_progress)
        found, summary = compare_moments(estimation, settings), estimation.summary
    note = caveat(inputs.simulated, summary.converged)
    sections = [
        parts.estimation_section(summary, settings.seed, note),
        moments_section(found, note),
    ]
    _finish(request, model, inputs, sections, out, summary.first_period, summary.last_period)


def _problem(model: AnyModel, inputs: Inputs, request: Request) -> DsgeProblem | VarProblem:
    if isinstance(model, SystemModel):
        raise DataError(NO_MOMENTS)
    if isinstance(model, VarModel):
        return VarProblem(model, inputs.bank, request.start, request.end)
    return DsgeProblem(model, inputs.bank, request.start, request.end)


def _estimated(
    problem: DsgeProblem | VarProblem, sampling: Mapping[str, Any], on_progress: Progress
) -> Estimation | VarEstimation:
    checked = Sampling.checked("Sampling", **sampling)
    if isinstance(problem, VarProblem):
        return VarEstimation.of(problem, sampling.get("draws"), checked.seed)
    return estimate_problem(problem, checked, on_progress)


def _scenario(name: str) -> Scenario:
    shipped = {path.stem: path for path in (SEED_DATA / "scenarios").glob("*.toml")}
    path = shipped.get(name, Path(name))
    return Scenario.from_toml(read_text(path, "scenario"), path.name)


def _dynamics_section(estimation: Estimation | VarEstimation) -> Section:
    dynamics, legend = estimation.dynamics(), estimation.legend()
    models, variables = {"This model": dynamics}, legend.main_variables
    side = " They are the VAR's." * isinstance(estimation, DsgeVarEstimation)
    return Section(
        "Volatility and time to settle",
        facts=["'macrodesk compare' sets these beside another estimation's." + side],
        parts=[
            volatility_table(models, legend, variables),
            settling_table(models, legend, list(legend.shocks)[:3], variables[:_MOST_SHOWN]),
        ],
        files=parts.as_file(dynamics) | parts.as_file(legend),
    )


def _print_accuracy(evaluation: Evaluation) -> None:
    width = max(map(len, evaluation.titles.values())) + 2
    for variable in evaluation.variables.values() if len(evaluation.origins) > 1 else ():
        print(f"{variable.label}: RMSFE over the benchmark's (share inside the 90% band)")
        print(
            " " * (width + 2)
            + "".join(f"{h:>7} ahead" for h in sorted(set(evaluation.settings.horizons)))
        )
        for model, scores in variable.scores.items():
            cells = (
                f"{figure(s.relative_rmsfe, '.2f')} ({figure(s.coverage_90, '.0%')})"
                for s in scores
            )
            print(
                f"  {evaluation.titles[model]:<{width}}" + "".join(f"{cell:>13}" for cell in cells)
            )


def _finish(
    request: Request,
    model: AnyModel,
    inputs: Inputs,
    sections: Sequence[Section],
    out: Path,
    *span: str,
) -> None:
    warn_of(sections)
    subtitle = f"{inputs.names}, {span[0]} to {span[-1]}."
    write_report(out, request.title(model), subtitle, sections, [], inputs.simulated)
