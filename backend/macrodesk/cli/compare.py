from pathlib import Path

from macrodesk.cli.messages import print_table, warn
from macrodesk.dynare.folder import read_estimation, read_result
from macrodesk.errors import MacrodeskError
from macrodesk.forecasting.comparison import ESTIMATORS, compare_models
from macrodesk.forecasting.results import Dynamics, Legend
from macrodesk.reports.comparison import settling_table, volatility_table


def print_comparison(
    folders: list[Path], odds: list[float], estimator: str | None, as_json: bool
) -> None:
    if odds and len(odds) != len(folders):
        raise MacrodeskError("Give --odds once for each folder, or not at all.")
    comparison = compare_models(
        {str(folder): read_estimation(folder) for folder in folders},
        dict(zip(map(str, folders), odds, strict=False)),
        estimator,
    )
    warn(comparison.warnings)
    if as_json:
        print(comparison.model_dump_json())
        return
    width = max(len(model.name) for model in comparison.models)
    print(f"Log marginal likelihoods by {ESTIMATORS.get(comparison.estimator, 'exact formula')}")
    print(f"{'':<{width}}{'value':>12}{'error':>8}{'log Bayes factor':>18}{'probability':>13}")
    for model in comparison.models:
        error = "" if model.standard_error is None else f"{model.standard_error:.2f}"
        print(
            f"{model.name:<{width}}{model.log_marginal_likelihood:>12.2f}{error:>8}"
            f"{model.log_bayes_factor:>18.2f}{model.probability:>13.3f}"
            + "  not converged"
            * (not model.converged)
        )
    _print_dynamics(folders)


def _print_dynamics(folders: list[Path]) -> None:
    """Only `estimate` stores them."""
    stored = {str(folder): read_result(folder, Dynamics) for folder in folders}
    models = {name: dynamics for name, dynamics in stored.items() if dynamics}
    if len(models) == len(stored) and (legend := read_result(folders[0], Legend)):
        variables, shocks = legend.main_variables[:4], list(legend.shocks)[:3]
        print_table(volatility_table(models, legend, variables))
        print_table(settling_table(models, legend, shocks, variables))
