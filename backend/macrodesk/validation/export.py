"""The validations' results as CSV."""

from macrodesk.forecasting.export import csv_table
from macrodesk.validation.results import Evaluation, Moments, Score, Stability


def scores_csv(evaluation: Evaluation) -> bytes:
    rows = (
        (name, model, *score.model_dump().values(), evaluation.looks_ahead)
        for name, variable in evaluation.variables.items()
        for model, scores in variable.scores.items()
        for score in scores
    )
    return csv_table(("variable", "model", *Score.model_fields, "looks_ahead"), rows)


def past_forecasts_csv(evaluation: Evaluation) -> bytes:
    periods = [*evaluation.periods, *(evaluation.forecast.periods if evaluation.forecast else [])]
    rows = []
    for name, variable in evaluation.variables.items():
        outturns = dict(zip(periods, variable.outturns, strict=False))
        for model, forecasts in variable.forecasts.items():
            for each in forecasts:
                due = periods[periods.index(each.origin) + 1 :]
                bands = zip(due, each.median, each.p05, each.p95, strict=False)
                rows += [
                    (
                        name,
                        model,
                        each.origin,
                        ahead,
                        *band,
                        outturns.get(band[0]),
                        evaluation.looks_ahead,
                    )
                    for ahead, band in enumerate(bands, 1)
                ]
    header = "variable model origin horizon period median p05 p95 outturn looks_ahead"
    return csv_table(header.split(), rows)


def stability_csv(stability: Stability) -> bytes:
    origins = [origin.period for origin in stability.origins]
    rows = (
        (name, *row)
        for name, path in stability.parameters.items()
        for row in zip(origins, path.estimate, path.p05, path.p95, strict=True)
    )
    return csv_table(("parameter", "last_period", "estimate", "p05", "p95"), rows)


def moments_csv(moments: Moments) -> bytes:
    rows = (
        (kind, name, side, spread.median, spread.p05, spread.p95, each.overlap)
        for kind, found in moments.moments.items()
        for name, each in found.items()
        for side, spread in (("data", each.data), ("model", each.model))
    )
    return csv_table(("moment", "variable", "side", "median", "p05", "p95", "overlap"), rows)
