"""Results as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence

from macrodesk.forecasting.results import (
    Forecast,
    Observables,
    ParameterEstimate,
    Responses,
    Summary,
    Variances,
)
from macrodesk.series.export import as_text


def forecast_csv(forecast: Forecast) -> bytes:
    rows = (
        (name, variable, *row)
        for name, scenario in forecast.scenarios.items()
        for variable, bands in scenario.bands.items()
        for row in zip(
            forecast.variables[variable].periods, bands.median, bands.p05, bands.p95, strict=True
        )
    )
    return csv_table(("scenario", "variable", "period", "median", "p05", "p95"), rows)


def parameters_csv(summary: Summary) -> bytes:
    rows = (list(row.model_dump().values()) for row in summary.parameters)
    return csv_table(list(ParameterEstimate.model_fields), rows)


def observables_csv(observables: Observables) -> bytes:
    """Dynare reads this as a data file."""
    columns = (
        ["NaN" if v is None else v for v in column] for column in observables.values.values()
    )
    return csv_table(["", *observables.values], zip(observables.periods, *columns, strict=True))


def responses_csv(responses: Responses) -> bytes:
    rows = (
        (shock, name, period, *row)
        for shock, variables in responses.bands.items()
        for name, bands in variables.items()
        for period, row in enumerate(zip(bands.median, bands.p05, bands.p95, strict=True), 1)
    )
    return csv_table(("shock", "variable", "period", "median", "p05", "p95"), rows)


def variances_csv(variances: Variances) -> bytes:
    rows = (
        (name, shock, horizon, share)
        for name, shocks in variances.shares.items()
        for shock, shares in shocks.items()
        for horizon, share in enumerate(shares, 1)
    )
    return csv_table(("variable", "shock", "horizon", "per_cent"), rows)


def csv_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([_cell(value) for value in row] for row in (header, *rows))
    return text.getvalue().encode()


def _cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.12g}"
    return as_text(value) if isinstance(value, str) else value
