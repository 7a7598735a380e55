"""A forecast for the policy committee: the baseline, each scenario against it, and what changed."""

from collections.abc import Mapping, Sequence

from macrodesk.charts import scenarios as charts
from macrodesk.charts.decomposition import explanation_chart
from macrodesk.charts.document import Section, Table
from macrodesk.charts.fans import fan_chart
from macrodesk.forecasting.conditional.results import Revision
from macrodesk.forecasting.results import Forecast, Legend, ScenarioForecast
from macrodesk.reports.accuracy import accuracy_sections
from macrodesk.reports.cells import DASH
from macrodesk.results import Bands

_HEADLINES, _MOST_FANS, _MOST_COLUMNS, _PAST_YEARS = 2, 8, 8, 1


def outlook_sections(
    forecast: Forecast, revision: Revision | None, note: str, legend: Legend | None = None
) -> list[Section]:
    return [
        _baseline(forecast, note, legend),
        *([_revision(revision, note)] if revision else []),
        *scenario_sections(forecast, note, legend),
        *accuracy_sections(forecast),
    ]


def scenario_sections(forecast: Forecast, note: str, legend: Legend | None = None) -> list[Section]:
    sections = [_scenario(forecast, name, note, legend) for name in list(forecast.scenarios)[1:]]
    if found := forecast.explanation:
        shown = list(found.causes.values())[: _HEADLINES + 1]
        figures = [explanation_chart(found.periods, each, "by its causes", note) for each in shown]
        sections.insert(0, Section("Why?", charts=figures))
    return sections + ([_sweep(forecast, note)] if forecast.sweep else [])


def _baseline(forecast: Forecast, note: str, legend: Legend | None) -> Section:
    baseline, section = forecast.scenarios["baseline"], _opened(forecast, "baseline")
    names = list(forecast.variables)
    section.parts += [
        _annual(forecast, baseline.annual, "Year by year: median (90% band)", _PAST_YEARS),
        *_chances(forecast, baseline),
        [fan_chart(forecast, name, "baseline", note) for name in names[:_MOST_FANS]],
        f"Medians with 30%, 60% and 90% bands. {forecast.uncertainty}",
    ]
    if baseline.contributions:
        shown = names[:_HEADLINES]
        section.parts.append(
            [charts.contribution_chart(forecast, n, "baseline", note, legend) for n in shown]
        )
    paces = [each.words for each in forecast.trends.values()]
    section.parts += [f"Trends past the sample: {'; '.join(paces)}."] * bool(paces)
    return section


def _scenario(forecast: Forecast, name: str, note: str, legend: Legend | None) -> Section:
    outcome, section = forecast.scenarios[name], _opened(forecast, name)
    shown = list(forecast.variables)[:_HEADLINES]
    title = "Difference from the baseline: median (90% band)"
    section.parts += [
        _annual(forecast, outcome.annual, "Year by year: median (90% band)", 0),
        _annual(forecast, outcome.annual_difference, title, 0),
        *_chances(forecast, outcome),
        [fan_chart(forecast, variable, name, note) for variable in shown],
    ]
    if outcome.difference:
        section.parts.append([charts.difference_chart(forecast, n, name, note) for n in shown])
    if outcome.contributions:
        section.parts.append(
            [charts.contribution_chart(forecast, n, name, note, legend) for n in shown]
        )
    return section


def _opened(forecast: Forecast, name: str) -> Section:
    outcome = forecast.scenarios[name]
    facts = [outcome.description, *([outcome.shocks.verdict] if outcome.shocks else [])]
    return Section(outcome.title, facts=facts, warnings=list(outcome.warnings))


def _sweep(forecast: Forecast, note: str) -> Section:
    sweep, shown = forecast.sweep, list(forecast.variables)[:_HEADLINES]
    assert sweep is not None
    section = Section(f"Outcomes against {sweep.label}", facts=[sweep.description])
    section.warnings += dict.fromkeys(sweep.warnings[:1] + sweep.warnings[-1:])
    section.parts.append([charts.sweep_chart(forecast, name, None, note) for name in shown])
    for name in shown:
        variable = forecast.variables[name]
        labels, found = (
            (variable.years, sweep.annual) if variable.years else (variable.periods, sweep.bands)
        )
        rows = [
            [f"{value:g}", *(_banded(bands, place) for place in range(len(labels)))]
            for value, bands in zip(sweep.values, found[name], strict=True)
        ]
        title = f"{variable.label}, {variable.unit}: median (90% band)"
        section.parts.append(Table("", title, [sweep.label, *labels], rows, labels=1))
    return section


def _revision(revision: Revision, note: str) -> Section:
    fact = (
        "One thing is changed at a time, in the order of the rows, so the parts add up. An "
        "asterisk marks a period that has data by now."
    )
    section = Section("What changed", facts=[fact], warnings=list(revision.warnings))
    shown = {n: v for n, v in list(revision.variables.items())[:_HEADLINES] if v.periods}
    section.parts.append([charts.revision_chart(revision, name, note) for name in shown])
    for each in shown.values():
        paths = {revision.labels[name]: part for name, part in each.parts.items()}
        rows = [
            [label, *(_number(value, 2) for value in path[:_MOST_COLUMNS])]
            for label, path in ({"Before": each.before} | paths | {"Now": each.now}).items()
        ]
        marked = [
            p + "*" * is_data for p, is_data in zip(each.periods, each.is_outturn, strict=True)
        ]
        header = ["", *marked[:_MOST_COLUMNS]]
        section.parts.append(Table("", f"{each.label}, {each.unit}", header, rows, labels=1))
    return section


def _annual(forecast: Forecast, bands: Mapping[str, Bands], title: str, past: int) -> Table:
    variables = {name: forecast.variables[name] for name in bands}
    years = sorted({year for each in variables.values() for year in each.years})
    years = [str(int(years[0]) - back) for back in range(past, 0, -1)] + years if years else []
    rows = []
    for name, each in variables.items():
        known = zip(each.history_years, each.annual_history, strict=True)
        cells = {year: _number(value) for year, value in known if past and value is not None}
        cells |= {year: _banded(bands[name], place) for place, year in enumerate(each.years)}
        rows.append([f"{each.label}, {each.unit}", *(cells.get(year, DASH) for year in years)])
    return Table("", title, ["", *years], rows, labels=1, wraps=True, shown=bool(years))


def _chances(forecast: Forecast, outcome: ScenarioForecast) -> Sequence[Table]:
    years = sorted({y for each in outcome.chances for y in forecast.variables[each.variable].years})
    rows = []
    for each in outcome.chances:
        shares = dict(zip(forecast.variables[each.variable].years, each.by_year, strict=True))
        cells = [_share(shares[year]) if year in shares else DASH for year in years]
        rows.append([each.title, *cells, _share(each.at_any_time)])
    return [Table("", "Probabilities", ["", *years, "In any period"], rows, labels=1)] * bool(rows)


def _share(share: float) -> str:
    """Draws cannot show that something is impossible, or certain."""
    return "under 1%" if share < 0.005 else "over 99%" if share > 0.995 else f"{share:.0%}"


def _banded(bands: Bands, place: int) -> str:
    values = bands.median[place], bands.p05[place], bands.p95[place]
    largest = max(map(abs, values))
    digits = 3 if 1e-9 < largest < 0.2 else 2 if 1e-9 < largest < 2 else 1
    median, low, high = (_number(value, digits) for value in values)
    return median if low == high else f"{median} ({low} to {high})"


def _number(value: float, digits: int = 1) -> str:
    return f"{value:z,.{digits}f}"
