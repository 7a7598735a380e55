import json
import time
from collections.abc import Sequence
from pathlib import Path

from macrodesk.cli.messages import warn
from macrodesk.families.dsge.model import load_model
from macrodesk.families.dsge.problem import DsgeProblem
from macrodesk.forecasting.joins import read_joined
from macrodesk.forecasting.library import is_simulated_sample
from macrodesk.series.published.reader import Reading
from macrodesk.series.table import read_content


def print_log_likelihood(
    name: str,
    data: Path,
    start: str | None,
    end: str | None,
    repeat: int,
    as_json: bool,
    defines: dict[str, str] | None = None,
    joins: Sequence[str] = (),
) -> None:
    linked = load_model(name, defines=defines)
    warn(linked.model.warnings)
    content = read_content(data)

    def join(names: list[str]) -> dict[str, Reading]:
        joined = read_joined(names, joins, data, is_simulated_sample(content))
        warn(joined.remarks)
        return joined.readings

    problem = DsgeProblem.of_any(linked, linked.read_series(content, data.name), start, end, join)
    warn(problem.warnings)
    posterior = problem.posterior
    # This first evaluation also loads the kernels, so it is not timed.
    evaluation = posterior.evaluate(posterior.initial)
    began = time.perf_counter()
    for _ in range(repeat):
        posterior.evaluate(posterior.initial)
    figures = {
        "log_likelihood": evaluation.log_likelihood,
        "log_prior": evaluation.log_prior,
        "log_posterior": evaluation.log_posterior,
        "seconds_per_evaluation": (time.perf_counter() - began) / repeat,
    }
    if as_json:
        print(json.dumps(figures))
    else:
        print("\n".join(f"{key:<24}{value:>16.6f}" for key, value in figures.items()))
