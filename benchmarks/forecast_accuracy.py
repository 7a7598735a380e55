"""The table of forecast accuracy in the docs: `python -m benchmarks.forecast_accuracy FOLDER`.

FOLDER holds azerbaijan_quarterly.csv, kazakhstan_quarterly.csv and kazakhstan_monthly.csv.
"""

import sys
from dataclasses import replace
from pathlib import Path

import macrodesk as md
from macrodesk.families.dsge.model import DsgeModel
from macrodesk.families.interface import ForecastModel
from macrodesk.validation.results import Evaluation

PAPERS_SEVEN = (
    "inflation",
    "output",
    "consumption",
    "gov_consumption",
    "home_inflation",
    "money",
    "interest_rate",
)


def suite(model: DsgeModel, lags: int, variables: tuple[str, ...] = ()) -> dict[str, ForecastModel]:
    model = replace(model, own_recipe=model.own_recipe and model.own_recipe.as_in_papers())
    return {
        "dsge": model,
        "dsge_var": model.using(md.DsgeVar(lags=lags)),
        "bvar": model.using(md.Bvar(variables=variables)),
        "var": model.using(md.Var(variables=variables)),
    }


def print_rows(country: str, evaluation: Evaluation) -> None:
    print(*evaluation.warnings, sep="\n", file=sys.stderr)
    for variable in evaluation.variables.values():
        for rank, (model, scores) in enumerate(variable.scores.items()):
            is_benchmark = model == evaluation.settings.benchmark
            cells = [
                f"{s.rmsfe if is_benchmark else s.relative_rmsfe:.2f}"
                + "\\*" * ((s.diebold_mariano_p or 1) < 0.05)
                + f" ({s.coverage_90:.0%})"
                for s in scores
            ]
            title = evaluation.titles[model] + ", RMSFE" * is_benchmark
            heading = f"{country}, {variable.label}" * (rank == 0)
            print(f"| {heading} | {title} | {' | '.join(cells)} |")
        print("Forecasts:", [score.count for score in scores], file=sys.stderr)


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    azerbaijan = md.evaluate(
        suite(md.load_model("azerbaijan_dsge", "azerbaijan_unadjusted"), 1, PAPERS_SEVEN),
        md.read_file(folder / "azerbaijan_quarterly.csv"),
        md.EvaluationSettings(
            first_origin="2011Q4", variables=("cpi_inflation", "non_oil_gdp_growth")
        ),
        start="2003Q1",
        end="2021Q1",
    )
    print_rows("Azerbaijan", azerbaijan)
    kazakhstan = md.evaluate(
        suite(md.load_model("kazakhstan_dsge"), 2),
        md.read_file(folder / "kazakhstan_quarterly.csv"),
        md.EvaluationSettings(first_origin="2016Q4", variables=("cpi_inflation", "gdp_growth")),
        joined={"kazakhstan_monthly": md.read_file(folder / "kazakhstan_monthly.csv")},
        start="2010Q1",
        end="2025Q1",
    )
    print_rows("Kazakhstan", kazakhstan)
