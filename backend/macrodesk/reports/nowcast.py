"""A nowcast, its news and the components of prices, as tables."""

from macrodesk.charts.document import Section, Table
from macrodesk.forecasting.results import Forecast
from macrodesk.nowcasting.results import News, Nowcast, NowcastVariable, RankedIndicator
from macrodesk.reports.cells import figure

_MOST_ROWS = 15


def nowcast_tables(nowcast: Nowcast) -> list[Table]:
    return [table for each in nowcast.variables.values() for table in _tables(each) if table.rows]


def component_tables(forecast: Forecast) -> list[Table]:
    rows = [
        [each.label, f"{each.weight:.0f}%", *(figure(value, ".1f") for value in each.median[:6])]
        for each in forecast.components.values()
    ]
    header = ["Component", "Weight", *forecast.periods[:6]]
    return [
        Table("", "Inflation by component, % on a year earlier", header, rows, labels=1)
    ] * bool(rows)


def nowcast_sections(forecast: Forecast) -> list[Section]:
    sections = [
        Section("Components of inflation", parts=[each]) for each in component_tables(forecast)
    ]
    if nowcast := forecast.nowcast:
        warnings = list(dict.fromkeys(w for v in nowcast.variables.values() for w in v.warnings))
        sections.append(Section("Nowcast", warnings=warnings, parts=[*nowcast_tables(nowcast)]))
    return sections


def _tables(variable: NowcastVariable) -> list[Table]:
    def table(title: str, header: list[str], rows: list[list[str]], note: str = "") -> Table:
        return Table("", f"{variable.label}: {title}", header, rows, note, labels=1)

    models = (f"{n} {m.median:.1f} (weight {m.weight:.0%})" for n, m in variable.models.items())
    quarters = [
        [q.period, f"{q.median:.1f}", f"{q.p05:.1f} to {q.p95:.1f}", str(q.months_known)]
        for q in variable.quarters
    ]
    errors = [
        ["As now" if e.months_known is None else str(e.months_known), str(e.count)]
        + [f"{size:.2f}" for size in (e.rmsfe, e.ordinary, e.no_change_rmsfe)]
        for e in variable.past_errors
    ]
    indicators = [
        [i.name, f"{i.gain:.0f}%", i.last_period, i.transformation, _adjustments(i)]
        for i in variable.indicators[:_MOST_ROWS]
    ]
    coming = [
        [r.series, r.period, f"{r.expected:.2f}", r.unit, f"{r.usual_effect:+.2f}"]
        for r in variable.to_come[:_MOST_ROWS]
    ]
    news = variable.news
    return [
        table(
            f"nowcast, {variable.unit}",
            ["Quarter", "Median", "90% band", "Months known"],
            quarters,
            f"The last outturn is {variable.last_outturn:.1f}. {'; '.join(models)}.",
        ),
        table(
            f"news for {news.period}, from {news.before:.2f} to {news.after:.2f}" if news else "",
            ["Release", "Period", "Outturn", "Expected", "Weight", "Effect, points"],
            _news_rows(news) if news else [],
        ),
        table(
            "releases to come", ["Release", "Period", "Expected", "Unit", "Usual effect"], coming
        ),
        table(
            "indicators",
            ["Indicator", "Cut in error", "Last", "Taken as", "Adjusted for"],
            indicators,
        ),
        table(
            "past errors, in points",
            ["Months known", "Quarters", "Error (RMSFE)", "In ordinary times", "No change's"],
            errors,
        ),
    ]


def _adjustments(indicator: RankedIndicator) -> str:
    own = ["year to date"] * indicator.is_year_to_date + ["seasons"] * indicator.is_seasonal
    return ", ".join(own + indicator.calendar)


def _news_rows(news: News) -> list[list[str]]:
    rows = [
        [
            r.series,
            r.period,
            f"{r.outturn:.2f}",
            f"{r.expected:.2f}",
            f"{r.weight:.3f}",
            f"{r.effect:+.3f}",
        ]
        for r in sorted(news.releases, key=lambda each: -abs(each.effect))
    ]
    apart = {
        "Data revisions": news.revisions,
        "Outliers reassessed": news.outliers,
        "Re-estimation": news.re_estimation,
    }
    return rows + [[name, *[""] * 4, f"{effect:+.3f}"] for name, effect in apart.items()]
