import os
from pathlib import Path

from rich.console import Console
from rich.progress import Progress

from macrodesk.bayes.metropolis import QUICK_DRAWS
from macrodesk.charts.report import replication_report
from macrodesk.cli.messages import warn
from macrodesk.errors import MacrodeskError
from macrodesk.files import write_together
from macrodesk.forecasting import export
from macrodesk.forecasting.estimated import estimate_problem
from macrodesk.forecasting.forecast import Forecaster
from macrodesk.forecasting.library import is_simulated_sample
from macrodesk.forecasting.linked import load_model
from macrodesk.forecasting.problem import Problem
from macrodesk.forecasting.replication import replication_of
from macrodesk.series.table import read_content, read_table


def replicate_paper(name: str, data: Path | None, out: Path, quick: bool, seed: int) -> None:
    paper = replication_of(name)
    _require_writable(out)
    data = data or paper.simulated_path
    content = read_content(data)
    table = read_table(content, data.name)
    problem = Problem(load_model(name), table, paper.sample.start, paper.sample.end)
    draws = QUICK_DRAWS if quick else paper.sampling.draws
    sampling = paper.sampling.model_copy(update={"draws": draws, "seed": seed})
    settings = paper.forecast.model_copy(update={"seed": seed})
    Forecaster(problem, settings).rehearse(problem.posterior.initial)
    if simulated := is_simulated_sample(content):
        warn([f"{data.name} is simulated data. Give the real series with --data."])

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        bar = progress.add_task("Starting", total=1)
        estimation = estimate_problem(
            problem,
            sampling,
            lambda stage, share: progress.update(bar, description=stage, completed=share),
        )
        progress.update(bar, description="Writing the report")
        forecast = estimation.forecast(settings)
        files = {
            "report.html": replication_report(
                paper, estimation, forecast, data.name, simulated, seed
            ),
            "forecast.csv": export.forecast_csv(forecast),
            "parameters.csv": export.parameters_csv(estimation.summary),
            "observables.csv": export.observables_csv(estimation.observables()),
        }
    write_together(out, files)

    summary = estimation.summary
    warn(summary.warnings)
    warn(f"{s.title}: {warning}" for s in forecast.scenarios.values() for warning in s.warnings)
    if summary.converged:
        print(summary.verdict)
    else:
        warn([summary.verdict])
    print(f"Wrote {', '.join(files)} to {out}")


def _require_writable(out: Path) -> None:
    """Found out now, not after minutes of sampling."""
    nearest = next(path for path in (out, *out.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise MacrodeskError(f"Cannot write to {out}: {nearest} is not a writable folder.")
