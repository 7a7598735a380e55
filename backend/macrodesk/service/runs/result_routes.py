from fastapi import APIRouter, Response

from macrodesk.forecasting import export, results
from macrodesk.forecasting.netcdf import draws_netcdf
from macrodesk.service.accounts.scopes import PUBLISHED
from macrodesk.service.runs.schemas import Provenance
from macrodesk.service.runs.stored import Results, require_known
from macrodesk.service.web import download

router = APIRouter(prefix="/runs/{run_id}", tags=["results"])


class RunSummary(results.Summary):
    provenance: Provenance


class RunResponses(results.Responses):
    provenance: Provenance


class RunDecomposition(results.Decomposition):
    provenance: Provenance


class RunForecast(results.Forecast):
    provenance: Provenance


class RunDiagnostics(results.Diagnostics):
    provenance: Provenance


class RunVariances(results.Variances):
    provenance: Provenance


class RunDynamics(results.Dynamics):
    provenance: Provenance


@router.get("/summary", openapi_extra=PUBLISHED)
def get_summary(run: Results) -> RunSummary:
    """The prior and posterior table, and the verdict on convergence."""
    return RunSummary(**dict(run.load(results.Summary)), provenance=run.provenance)


@router.get("/diagnostics")
def get_diagnostics(run: Results) -> RunDiagnostics:
    return RunDiagnostics(**dict(run.load(results.Diagnostics)), provenance=run.provenance)


@router.get("/legend")
def get_legend(run: Results) -> results.Legend:
    return run.load(results.Legend)


@router.get("/responses")
def get_responses(run: Results, shock: str | None = None) -> RunResponses:
    bands = (whole := run.load(results.Responses)).bands
    if shock is not None:
        bands = {shock: bands[require_known("shock", shock, bands)]}
    return RunResponses(
        bands=bands, units=whole.units, warnings=whole.warnings, provenance=run.provenance
    )


@router.get("/decomposition")
def get_decomposition(run: Results, variable: str | None = None) -> RunDecomposition:
    whole = run.load(results.Decomposition)
    variables = whole.variables
    if variable is not None:
        variables = {variable: variables[require_known("variable", variable, variables)]}
    return RunDecomposition(periods=whole.periods, variables=variables, provenance=run.provenance)


@router.get("/variances")
def get_variances(run: Results) -> RunVariances:
    """The forecast-error variance decomposition."""
    return RunVariances(**dict(run.load(results.Variances)), provenance=run.provenance)


@router.get("/dynamics")
def get_dynamics(run: Results) -> RunDynamics:
    """Each variable's volatility, and its time to settle after each shock."""
    return RunDynamics(**dict(run.load(results.Dynamics)), provenance=run.provenance)


@router.get("/variances.csv", response_class=Response)
def download_variances(run: Results) -> Response:
    return run.as_csv("variances", export.variances_csv(run.load(results.Variances)))


@router.get("/forecast", openapi_extra=PUBLISHED)
def get_forecast(run: Results) -> RunForecast:
    return RunForecast(**dict(run.load(results.Forecast)), provenance=run.provenance)


@router.get("/forecast.csv", response_class=Response, openapi_extra=PUBLISHED)
def download_forecast(run: Results) -> Response:
    return run.as_csv("forecast", export.forecast_csv(run.load(results.Forecast)))


@router.get("/parameters.csv", response_class=Response)
def download_parameters(run: Results) -> Response:
    return run.as_csv("parameters", export.parameters_csv(run.load(results.Summary)))


@router.get("/observables.csv", response_class=Response)
def download_observables(run: Results) -> Response:
    return run.as_csv("observables", export.observables_csv(run.load(results.Observables)))


@router.get("/draws.nc", response_class=Response)
def download_draws(run: Results) -> Response:
    """For `arviz.from_netcdf`."""
    content = draws_netcdf(run.load(results.Summary), run.chains(), run.provenance.simulated)
    return download(content, f"{run.file_stem('draws')}.nc", "application/x-netcdf")
