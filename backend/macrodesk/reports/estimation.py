"""An estimated model of any kind, as sections of a report."""

from collections.abc import Mapping, Sequence

from macrodesk.charts.curves import DIAGNOSTICS, curves_chart, diagnostic_chart
from macrodesk.charts.decomposition import decomposition_chart
from macrodesk.charts.document import Section, Table
from macrodesk.charts.dynamics import variance_chart, weight_chart
from macrodesk.charts.fans import fan_chart
from macrodesk.charts.panels import observables_chart, response_chart
from macrodesk.families.interface import (
    FittedModel,
)
from macrodesk.forecasting import export
from macrodesk.forecasting.comparison import ESTIMATORS
from macrodesk.forecasting.results import (
    Autoregression,
    Diagnostics,
    Forecast,
    Legend,
    Responses,
    Summary,
)
from macrodesk.replication.papers import PublishedEstimate
from macrodesk.reports.cells import DASH, banded, figure
from macrodesk.results import Result

_FANS_SHOWN, _MOST_PANELS = 3, 16


def as_file(result: Result) -> dict[str, bytes]:
    return {f"{type(result).__name__.lower()}.json": result.model_dump_json().encode()}


def estimation_section(summary: Summary, seed: int, note: str) -> Section:
    section = Section("Estimation", warnings=list(summary.warnings), files=as_file(summary))
    chains = f" in {summary.chains} chains" * (summary.chains > 1)
    drawn = f"{summary.draws:,} draws{chains}, seed {seed}."
    section.facts.append(drawn if summary.draws else summary.verdict)
    if not summary.converged:
        section.warnings.insert(0, summary.verdict)
    elif summary.chains > 1 or summary.method == "gibbs":
        section.facts.append(summary.verdict)
    if summary.autoregression:
        add_autoregression(summary.autoregression, section, note)
    if summary.evidence:
        found, ways = summary.evidence.model_dump(), ESTIMATORS | {"exact": "its exact formula"}
        estimates = [f"{found[k]:.2f} by {way}" for k, way in ways.items() if found[k] is not None]
        section.facts += [f"The log marginal likelihood is {', '.join(estimates)}."] * bool(
            estimates
        )
    return section


def add_autoregression(details: Autoregression, section: Section, note: str) -> None:
    section.facts.append(
        f"{details.title} in {len(details.variables)} series, to lag {details.lags}, on "
        f"{details.periods} periods. " + " ".join(details.facts)
    )
    if details.hyperparameters and not details.weights:
        chosen = (
            f"{name.replace('_', ' ')} {v:.3g}" for name, v in details.hyperparameters.items()
        )
        section.facts.append(f"The prior's settings: {', '.join(chosen)}.")
    if details.criteria:
        rows = [
            [lags, *row] for lags, row in enumerate(zip(*details.criteria.values(), strict=True), 1)
        ]
        header = ["lags", *details.criteria]
        section.parts.append(
            Table("lags", "Information criteria", header, rows, "Lower is better.")
        )
    if details.weights:
        rows = [
            [t.weight or float("inf"), t.log_marginal_likelihood, t.chosen] for t in details.weights
        ]
        header = ["weight", "log_marginal_likelihood", "chosen"]
        section.parts += [
            [weight_chart(details.weights, note)],
            Table("weights", "", header, rows, shown=False),
        ]


def forecast_section(
    forecast: Forecast, note: str, title: str = "Forecast", alone: bool = True
) -> Section:
    """Unless it stands `alone`, scenarios are described elsewhere, but warned of here too."""
    fact = f"Medians with 30%, 60% and 90% bands. {forecast.uncertainty}"
    section = Section(title, facts=[fact], files={"forecast.csv": export.forecast_csv(forecast)})
    for key, scenario in forecast.scenarios.items():
        if scenario.description and (alone or key == "baseline"):
            section.facts.append(f"{scenario.title}. {scenario.description}")
        section.warnings += [f"{scenario.title}: {warning}" for warning in scenario.warnings]
    if len(forecast.scenarios) == 1:
        (only,), shown = forecast.scenarios, list(forecast.variables)[: 2 * _FANS_SHOWN]
        section.parts.append([fan_chart(forecast, name, only, note) for name in shown])
        columns = {forecast.variables[name].label: (name, only) for name in shown}
        section.parts.append(_bands_table(forecast, "Median (90% band)", columns))
    for name in list(forecast.variables)[: _FANS_SHOWN * (len(forecast.scenarios) > 1)]:
        mine = {key: each for key, each in forecast.scenarios.items() if name in each.bands}
        section.parts.append([fan_chart(forecast, name, key, note) for key in mine])
        section.parts.append(scenario_table(forecast, name))
    if forecast.trends:
        paces = (each.words for each in forecast.trends.values())
        section.parts.append(f"Trends past the sample: {'; '.join(paces)}.")
    return section


def scenario_table(forecast: Forecast, name: str) -> Table:
    variable = forecast.variables[name]
    columns = {
        each.title: (name, key) for key, each in forecast.scenarios.items() if name in each.bands
    }
    return _bands_table(forecast, f"{variable.label}, {variable.unit}: median (90% band)", columns)


def parameters_section(
    summary: Summary, published: Mapping[str, PublishedEstimate] | None = None
) -> Section:
    has_chains, rows = summary.chains > 1, []
    for each in summary.parameters:
        spread = figure(each.prior_deviation, "g", "\N{INFINITY}") if has_chains else ""
        moments = ", ".join(filter(None, (figure(each.prior_mean, "g", ""), spread)))
        row = [each.label, each.prior + f" ({moments})" * bool(moments)]
        row += [figure(value) for value in (each.mode, each.mean, each.p05, each.p95)]
        mixing = [figure(each.r_hat, ".3f", "stuck"), f"{min(each.ess_bulk, each.ess_tail):.0f}"]
        rows.append(row + mixing * has_chains + _published(published, each.name))
    header = ["Parameter", "Prior", "Mode" if has_chains else "Estimate", "Mean", "5%", "95%"]
    header += ["R\N{NON-BREAKING HYPHEN}hat", "ESS"] * has_chains
    if published:
        has_modes = any(each.mode is not None for each in published.values())
        header += ["Paper's mode", "Paper's 90%"] if has_modes else ["Paper's mean"]
    note = "A prior shows its mean and deviation. ESS is the smaller of the bulk and tail sizes."
    rough = [i for i, each in enumerate(summary.parameters) if not each.converged]
    return Section(
        "Prior and posterior" if has_chains else "Coefficients",
        parts=[Table("", "", header, rows, note * has_chains, flagged=rough, labels=2)],
        files={"parameters.csv": export.parameters_csv(summary)},
    )


def diagnostics_section(diagnostics: Diagnostics, note: str) -> Section:
    section = Section("Convergence")
    if diagnostics.overall:
        titles = (
            "Brooks-Gelman, for the log posterior",
            "By kept draw. The lines should meet and level off",
        )
        section.charts.append(curves_chart(diagnostics.overall, "brooks_gelman", note, titles))
    for kind, (title, _) in DIAGNOSTICS.items():
        section.folded.append((title, diagnostic_chart(diagnostics, kind, note)))
    return section


def responses_section(
    responses: Responses,
    legend: Legend,
    shocks: Sequence[str],
    note: str,
    title: str = "Impulse responses",
) -> Section:
    shown, section = legend.main_variables[:_MOST_PANELS], Section(title)
    section.warnings += responses.warnings
    for rank, shock in enumerate(shocks):
        chart = response_chart(responses, legend, shock, shown, note)
        if rank < _FANS_SHOWN:
            section.charts.append(chart)
        else:
            section.folded.append((legend.shocks[shock], chart))
    section.files["responses.csv"] = export.responses_csv(responses)
    return section


def decomposition_section(estimation: FittedModel, variables: Sequence[str], note: str) -> Section:
    legend, history = estimation.legend(), estimation.result("decomposition")
    variances = estimation.result("variances")
    return Section(
        "Decompositions",
        charts=[
            *(decomposition_chart(history, legend, name, note) for name in variables),
            variance_chart(variances, legend, legend.main_variables[:_MOST_PANELS], note),
        ],
        files={"variances.csv": export.variances_csv(variances)} | as_file(history),
    )


def data_section(estimation: FittedModel, note: str) -> Section:
    observables = estimation.observables()
    return Section(
        "Data",
        charts=[observables_chart(observables, estimation.legend(), note)],
        files={"observables.csv": export.observables_csv(observables)},
    )


def _bands_table(forecast: Forecast, title: str, columns: Mapping[str, tuple[str, str]]) -> Table:
    """Each column is a variable in a scenario. The rows begin at the ragged edge."""
    cells = []
    periods = max((forecast.variables[name].periods for name, _ in columns.values()), key=len)
    for name, scenario in columns.values():
        bands = forecast.scenarios[scenario].bands[name]
        size = max(map(abs, bands.p05 + bands.p95))
        form = ",.0f" if size >= 1000 else ".1f" if size >= 2 else ".3g"
        rows = zip(bands.median, bands.p05, bands.p95, strict=True)
        known = [DASH] * (len(periods) - len(bands.median))
        cells.append(known + [banded(*row, form) for row in rows])
    return Table("", title, ["Period", *columns], list(zip(periods, *cells, strict=True)), labels=1)


def _published(published: Mapping[str, PublishedEstimate] | None, name: str) -> list[str]:
    if not published:
        return []
    paper = published.get(name, PublishedEstimate())
    if all(each.mode is None for each in published.values()):
        return [figure(paper.mean, "g")]
    interval = DASH if paper.p05 is None else f"{paper.p05:g} to {paper.p95:g}"
    return [figure(paper.mode, "g"), interval]
