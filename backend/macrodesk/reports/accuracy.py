"""A pool's members and a model's track record, as tables."""

from macrodesk.charts.document import Section, Table
from macrodesk.forecasting.results import Forecast
from macrodesk.reports.cells import figure

_AHEAD = (1, 2, 4, 8, 12)


def member_tables(forecast: Forecast) -> list[Table]:
    """For each output, the members' medians with no assumptions."""
    places, tables = [ahead - 1 for ahead in _AHEAD if ahead <= len(forecast.periods)], []
    for name, variable in forecast.variables.items():
        rows = [
            [
                each.title,
                f"{each.weights[name]:.0%}",
                *(figure(each.bands[name].median[i], ".1f") for i in places),
            ]
            for each in forecast.members.values()
            if name in each.bands
        ]
        header = ["Member", "Weight", *(forecast.periods[i] for i in places)]
        tables += [
            Table("", f"{variable.label}: the pool's members", header, rows, labels=1)
        ] * bool(rows)
    return tables


def record_tables(forecast: Forecast) -> list[Table]:
    if not (record := forecast.track_record) or not record.scores:
        return []
    rows = [
        [
            forecast.variables[name].label,
            each.horizon,
            each.count,
            figure(each.rmsfe, ".2f"),
            figure(each.no_change_rmsfe, ".2f"),
            f"{each.coverage_90:.0%}",
        ]
        for name, scores in record.scores.items()
        for each in scores
        if name in forecast.variables
    ]
    header = [
        "Output",
        "Quarters ahead",
        "Forecasts",
        "Error (RMSFE)",
        "No change's",
        "In the 90% band",
    ]
    return [Table("", "Track record, in points", header, rows, record.description, labels=1)]


def accuracy_sections(forecast: Forecast) -> list[Section]:
    members, record = member_tables(forecast), record_tables(forecast)
    sections = [Section("The pool's members", parts=[*members])] * bool(members)
    return sections + [Section("Track record", parts=[*record])] * bool(record)
