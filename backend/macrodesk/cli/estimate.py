"""`estimate`, which takes a model of any family."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from macrodesk.bayes.metropolis import Sampling
from macrodesk.cli.inputs import Request
from macrodesk.cli.progress import progress_bar, require_writable
from macrodesk.forecasting.library import read_text
from macrodesk.forecasting.scenarios import ForecastSettings, Scenario
from macrodesk.reports.results import result_sections
from macrodesk.resources import SEED_DATA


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


def _scenario(name: str) -> Scenario:
    shipped = {path.stem: path for path in (SEED_DATA / "scenarios").glob("*.toml")}
    path = shipped.get(name, Path(name))
    return Scenario.from_toml(read_text(path, "scenario"), path.name)
