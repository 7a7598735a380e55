from typing import Annotated

from fastapi import APIRouter, Depends, Response

from macrodesk.charts.regression import RegressionChart, regression_chart
from macrodesk.charts.style import caveat
from macrodesk.equations import export
from macrodesk.equations.formula import parse_formula
from macrodesk.equations.regression import regress_on, series_needed
from macrodesk.forecasting.export import csv_table
from macrodesk.forecasting.library import is_simulated_sample
from macrodesk.series.observations import read_observations
from macrodesk.series.published.options import ReadOptions
from macrodesk.series.series import Series
from macrodesk.service.accounts.scopes import READ
from macrodesk.service.datasets.schemas import VintageBrief
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.datasets.vintages import series_of
from macrodesk.service.lookup import find
from macrodesk.service.regressions.schemas import NewRegression, Regressed
from macrodesk.service.web import CurrentHome, Figure, Reading, download

router = APIRouter(prefix="/regressions", tags=["regressions"])


class _Stored:
    def __init__(self, series: list[Series]) -> None:
        self.series = series


def _regressed(new: NewRegression, home: CurrentHome, session: Reading) -> Regressed:
    formula, brief, remarks = parse_formula(new.formula), None, list[str]()
    if file := new.file:
        content, options = file.decoded(), ReadOptions(sheets=(file.sheet,) if file.sheet else ())
        names, simulated = series_needed(formula, new), is_simulated_sample(content)
        data, remarks = read_observations(content, file.name, names, options, file.cross_section)
        found = regress_on(formula, data, new)
    else:
        vintage = find(session, Vintage, new.vintage_id or 0)
        brief, simulated = VintageBrief.model_validate(vintage), vintage.simulated
        series = [s for s in series_of(home, vintage) if new.frequency in (None, s.frequency)]
        found = regress_on(formula, _Stored(series), new)
    fields = dict(found) | {"warnings": [*remarks, *found.warnings]}
    return Regressed(**fields, vintage=brief, simulated=simulated)


Found = Annotated[Regressed, Depends(_regressed)]


@router.post("", openapi_extra=READ)
def regress(found: Found) -> Regressed:
    """Estimates and tests one equation. Nothing is stored."""
    return found


@router.post("/coefficients.csv", response_class=Response, openapi_extra=READ)
def download_coefficients(found: Found) -> Response:
    name = f"coefficients{'-simulated' * found.simulated}.csv"
    return download(csv_table(*export.coefficient_rows(found)), name)


@router.post("/chart", openapi_extra=READ)
def chart_regression(found: Found, kind: RegressionChart = "fit") -> Figure:
    data = found.vintage and f"{found.vintage.dataset_name}, vintage {found.vintage.number}"
    figure = regression_chart(found, kind, caveat(found.simulated, True))
    return Figure.of(figure, f"{found.formula}; {data or 'an uploaded file'}")
