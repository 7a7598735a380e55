"""Every number of a forecast and of its revision, as long tables for CSV and spreadsheets."""

from collections.abc import Iterator, Mapping, Sequence

from macrodesk.charts.document import Table
from macrodesk.forecasting.conditional.results import Revision
from macrodesk.forecasting.results import Decomposition, Forecast, PastScore
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.results import PERCENTILES, Bands

Row = Sequence[object]
_BANDS = ("variable", "period", *PERCENTILES)


def forecast_tables(forecast: Forecast) -> list[Table]:
    scenarios, variables = forecast.scenarios.items(), forecast.variables
    fields = {"forecast": "bands", "annual": "annual", "difference": "difference"}
    tables = [
        _table(
            name,
            ("scenario", *_BANDS),
            [
                (key, *row)
                for key, each in scenarios
                for row in _band_rows(forecast, getattr(each, field), "annual" in name)
            ],
        )
        for name, field in (fields | {"annual_difference": "annual_difference"}).items()
    ]
    chances = [
        (key, chance.title, period, share)
        for key, each in scenarios
        for chance in each.chances
        for period, share in zip(
            [*variables[chance.variable].periods, *variables[chance.variable].years, "any period"],
            [*chance.by_period, *chance.by_year, chance.at_any_time],
            strict=True,
        )
    ]
    contributions = [
        (key, name, part, period, value)
        for key, each in scenarios
        for name, found in each.contributions.items()
        for part, path in (*found.parts.items(), ("total", found.total))
        for period, value in zip(variables[name].periods, path, strict=True)
    ]
    shocks = [
        (key, name, period, size)
        for key, each in scenarios
        for name, path in (each.shocks.paths.items() if each.shocks else ())
        for period, size in zip(forecast.periods, path, strict=True)
    ]
    history = [
        (name, each.label, each.unit, period, value)
        for name, each in variables.items()
        for period, value in zip(
            each.history_periods + each.history_years,
            each.history + each.annual_history,
            strict=True,
        )
    ]
    remarks = [
        (
            key,
            each.title,
            each.description,
            " ".join(each.warnings),
            *(
                (s.verdict, s.chi_square, s.degrees, s.p_value)
                if (s := each.shocks)
                else [None] * 4
            ),
        )
        for key, each in scenarios
    ]
    told = (
        "scenario",
        "title",
        "description",
        "warnings",
        "verdict",
        "chi_square",
        "degrees",
        "p_value",
    )
    trends = [
        (name, t.label, t.change_a_year, t.unit, t.chosen, t.long_run)
        for name, t in forecast.trends.items()
    ]
    return [
        *tables,
        _table("probabilities", ("scenario", "event", "period", "probability"), chances),
        _table(
            "contributions", ("scenario", "variable", "shock", "period", "value"), contributions
        ),
        _table("implied_shocks", ("scenario", "shock", "period", "standard_deviations"), shocks),
        _table("sweep", ("value", *_BANDS), list(_sweep_rows(forecast))),
        _table("history", ("variable", "label", "unit", "period", "value"), history),
        _table("trends", ("observable", "label", "change", "unit", "chosen", "long_run"), trends),
        *_accuracy_tables(forecast),
        _table("scenarios", told, remarks),
    ]


def _accuracy_tables(forecast: Forecast) -> list[Table]:
    members = [
        (key, each.weights[name], name, *row)
        for key, each in forecast.members.items()
        for name, bands in each.bands.items()
        for row in zip(forecast.periods, *(getattr(bands, p) for p in PERCENTILES), strict=True)
    ]
    scores = [
        (name, *score.model_dump().values())
        for name, own in (forecast.track_record.scores if forecast.track_record else {}).items()
        for score in own
    ]
    tables = (
        _table("members", ("member", "weight", *_BANDS), members),
        _table("track_record", ("variable", *PastScore.model_fields), scores),
    )
    return [table for table in tables if table.rows]


def assumption_table(settings: ForecastSettings) -> Table:
    """Each condition and judgement as it was given."""
    rows = [
        (
            scenario.name,
            type(each).__name__.lower(),
            getattr(each, "author", None),
            getattr(each, "reason", None),
            each.model_dump_json(exclude_defaults=True, exclude={"author", "reason"}),
        )
        for scenario in settings.all_scenarios()
        for each in (*scenario.conditions, *scenario.judgement)
    ]
    return _table("assumptions", ("scenario", "kind", "author", "reason", "given"), rows)


def revision_table(revision: Revision) -> Table:
    rows = [
        (name, *row)
        for name, each in revision.variables.items()
        for row in zip(
            each.periods, each.before, *each.parts.values(), each.now, each.is_outturn, strict=True
        )
    ]
    header = ("variable", "period", "before", *revision.labels, "now", "is_outturn")
    return _table("revision", header, rows)


def _table(name: str, header: Sequence[str], rows: Sequence[Row]) -> Table:
    return Table(name, "", header, rows, shown=False)


def _band_rows(forecast: Forecast, bands: Mapping[str, Bands], annual: bool) -> Iterator[Row]:
    for name, each in bands.items():
        variable, columns = forecast.variables[name], (getattr(each, p) for p in PERCENTILES)
        for row in zip(variable.years if annual else variable.periods, *columns, strict=True):
            yield name, *row


def _sweep_rows(forecast: Forecast) -> Iterator[Row]:
    if sweep := forecast.sweep:
        for place, value in enumerate(sweep.values):
            for found, annual in ((sweep.bands, False), (sweep.annual, True)):
                bands = {name: each[place] for name, each in found.items()}
                yield from ((value, *row) for row in _band_rows(forecast, bands, annual))


def decomposition_table(decomposition: Decomposition) -> Table:
    rows = []
    for name, each in decomposition.variables.items():
        others = each.model_dump(exclude={"shocks"})
        others["steady_state"] = [each.steady_state] * len(decomposition.periods)
        for part, path in (*each.shocks.items(), *others.items()):
            rows += [(name, part, *pair) for pair in zip(decomposition.periods, path, strict=False)]
    return _table("decomposition", ("variable", "part", "period", "value"), rows)
