"""`evaluate`, `stability` and `moments`, which take a model of any family."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from macrodesk.bayes.metropolis import Sampling
from macrodesk.charts.style import caveat
from macrodesk.cli.data_files import read
from macrodesk.cli.inputs import Request
from macrodesk.cli.progress import progress_bar, require_writable
from macrodesk.errors import DataError
from macrodesk.reports import estimation as parts
from macrodesk.reports.cells import figure
from macrodesk.reports.validation import evaluation_section, moments_section, stability_section
from macrodesk.validation.interface import check_stability, compare_moments, evaluate
from macrodesk.validation.moments import chosen_data
from macrodesk.validation.results import Evaluation
from macrodesk.validation.settings import EvaluationSettings, MomentSettings, StabilitySettings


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
            models,
            inputs.reading,
            settings,
            joined=inputs.joined,
            vintages=dated,
            start=request.start,
            end=request.end,
            on_progress=partial(on_progress, "Forecasting"),
        )
    note = caveat(inputs.simulated, True, found.looks_ahead)
    sections = [evaluation_section(found, note)]
    if found.forecast:
        sections.append(parts.forecast_section(found.forecast, note, "From the end of the data"))
    _print_accuracy(found)
    request.report(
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
            model,
            inputs.reading,
            settings,
            joined=inputs.joined,
            start=request.start,
            end=request.end,
            on_progress=partial(on_progress, "Estimating"),
        )
    section = stability_section(found, caveat(inputs.simulated, True))
    span = found.origins[0].first_period, found.origins[-1].period
    request.report(model, inputs, [section], out, *span)


def compare_with_var(
    request: Request, out: Path, sampling: Mapping[str, Any], asked: Mapping[str, Any]
) -> None:
    require_writable(out)
    settings, (model,) = MomentSettings.checked("Moments", **asked), request.models().values()
    inputs = request.inputs([model])
    model.family.require("moments")
    problem = model.problem(inputs.bank, request.start, request.end)
    chosen_data(problem, settings)
    with progress_bar() as on_progress:
        estimation = problem.estimate(Sampling.checked("Sampling", **sampling), on_progress)
        found, summary = compare_moments(estimation, settings), estimation.summary
    note = caveat(inputs.simulated, summary.converged)
    sections = [
        parts.estimation_section(summary, settings.seed, note),
        moments_section(found, note),
    ]
    request.report(model, inputs, sections, out, summary.first_period, summary.last_period)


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
