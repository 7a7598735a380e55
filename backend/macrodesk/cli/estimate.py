"""`estimate`, which takes a model of any family."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from macrodesk.bayes.metropolis import Sampling
from macrodesk.cli.inputs import Request
from macrodesk.cli.progress import progress_bar, require_writable
from macrodesk.forecasting.library import scenarios_named
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.reports.results import result_sections


def estimate_model(
    request: Request,
    out: Path,
    sampling: Mapping[str, Any],
    horizon: int,
    scenarios: Sequence[str],
    insist: bool = False,
) -> None:
    require_writable(out)
    (model,) = request.models().values()
    inputs = request.inputs([model])
    seed = sampling["seed"]
    settings = ForecastSettings.checked(
        "Forecast",
        horizon=horizon,
        seed=seed,
        scenarios=scenarios_named(scenarios, insist),
    )
    family = model.family
    if family.sampling != "chains" and "draws" in sampling:
        settings = settings.model_copy(update={"draws": min(max(sampling["draws"], 100), 20_000)})
    checked = Sampling.checked(
        "Sampling", **({"seed": seed} if family.sampling == "none" else sampling)
    )
    problem = model.problem(inputs.bank, request.start, request.end)
    problem.check_names(settings)
    with progress_bar() as on_progress:
        estimation = problem.estimate(checked, on_progress)
        on_progress("Writing the report", 0.0)
        sections = result_sections(estimation, settings, inputs.simulated)
    request.report(model, inputs, sections, out, str(problem.sample[0]), str(problem.sample[-1]))
