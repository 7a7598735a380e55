"""A replication's report, with the paper's figures beside ours."""

from collections.abc import Mapping

from macrodesk.charts.document import Section, Table
from macrodesk.charts.dynamics import dynamics_chart
from macrodesk.charts.series import diagnostics_chart
from macrodesk.charts.style import caveat
from macrodesk.families.dsge.estimation import DsgeEstimation
from macrodesk.forecasting.comparison import ESTIMATORS, compare_models
from macrodesk.forecasting.results import Forecast
from macrodesk.replication.dsge import DsgeExercises, Exercised, Variant
from macrodesk.replication.papers import Replication
from macrodesk.reports import estimation as parts
from macrodesk.reports.cells import DASH, banded, figure
from macrodesk.reports.comparison import settling_table, volatility_table
from macrodesk.reports.validation import evaluation_section, moments_section, stability_section
from macrodesk.series.diagnostics import diagnose
from macrodesk.series.series import Series
from macrodesk.validation.results import Evaluation


def estimate_sections(
    exercises: DsgeExercises, variants: Mapping[str, Variant], simulated: bool
) -> list[Section]:
    """The first variant is the paper's main model."""
    paper, estimation = exercises.paper, next(iter(variants.values())).estimation
    assert estimation is not None
    note, dsge = caveat(simulated, estimation.summary.converged), estimation.dsge
    overview = parts.estimation_section(estimation.summary, exercises.seed, note)
    overview.facts += paper.remarks
    forecast = estimation.forecast(exercises.forecast)
    title = "Oil-price scenarios" if paper.forecast.scenarios else "Forecast"
    outlook = parts.forecast_section(forecast, note, title)
    outlook.parts += [_forecasts(paper, forecast)] * bool(paper.published_forecasts)
    responses = parts.responses_section(dsge.responses(), dsge.legend(), paper.shocks_shown, note)
    responses.parts.append(_responses(exercises, variants))
    sections = [
        overview,
        outlook,
        parts.parameters_section(estimation.summary, paper.published_estimates),
        parts.diagnostics_section(estimation.diagnostics(), note),
        responses,
    ]
    if dsge is not estimation:
        responses.title, title = "Responses of the DSGE model", "Responses of the DSGE-VAR"
        found, legend = estimation.responses(), estimation.legend()
        sections.append(parts.responses_section(found, legend, paper.shocks_shown, note, title))
    if len(variants) > 1:
        sections.append(_comparison(paper, variants, simulated))
    sections.append(parts.decomposition_section(estimation, paper.variables_decomposed, note))
    if paper.series_diagnosed:
        sections.append(_series(paper, estimation, note))
    return [*sections, parts.data_section(estimation, note)]


def exercise_sections(
    paper: Replication, done: Exercised, simulated: bool, converged: bool
) -> list[Section]:
    sections, note = [], caveat(simulated, True)
    if done.stability:
        sections.append(stability_section(done.stability, note, paper.parameters_followed))
        sections[-1].facts += _claims(paper, "stability")
    for rank, moments in enumerate(done.moments):
        title = f"Moments to {moments.last_period}"
        sections.append(moments_section(moments, caveat(simulated, converged or bool(rank)), title))
        sections[-1].facts += _claims(paper, "earlier_moments" if rank else "moments")
        sections[-1].facts += ["The model is at its mode on this shorter sample."] * bool(rank)
    for evaluation in done.evaluations:
        way = (
            "as in the paper, looking ahead" if evaluation.looks_ahead else "without looking ahead"
        )
        section = evaluation_section(
            evaluation,
            caveat(simulated, True, evaluation.looks_ahead),
            f"Forecast evaluation, {way}",
        )
        section.parts.insert(0, _accuracy(paper, evaluation))
        sections.append(section)
    return sections + [Section(title, failure=reason) for title, reason in done.failures.items()]


def _claims(paper: Replication, topic: str) -> list[str]:
    return [f"The paper: {paper.findings[topic]}"] if topic in paper.findings else []


def _forecasts(paper: Replication, forecast: Forecast) -> Table:
    rows = []
    for each in paper.published_forecasts:
        variable, scenario = forecast.variables[each.variable], forecast.scenarios[each.scenario]
        bands, at = scenario.bands[each.variable], variable.periods.index(each.period)
        ours = banded(bands.median[at], bands.p05[at], bands.p95[at], ".1f")
        rows.append(
            [f"{variable.label} in {each.period}, {scenario.title}", f"{each.value:g}", ours]
        )
    return Table("", "Beside the paper", ["Forecast", "Paper", "Here (90% band)"], rows, labels=1)


def _responses(exercises: DsgeExercises, variants: Mapping[str, Variant]) -> Table:
    """For each variant of the paper's own model: as estimated here, and at the paper's values."""
    mine = {title: each for title, each in variants.items() if each.model == exercises.name}
    main = next(iter(mine.values())).estimation
    assert main is not None
    legend, header = main.dsge.legend(), ["Shock", "Variable", "Paper"]
    published = [
        (shock, name, value)
        for shock, values in exercises.paper.published_responses.items()
        for name, value in values.items()
    ]
    rows = [
        [legend.shocks[s], legend.variables[n], v if isinstance(v, str) else f"{v:g}"]
        for s, n, v in published
    ]
    for variant in mine.values():
        closure = (
            f", {variant.defines['closure']} closure".replace('"', "") if variant.defines else ""
        )
        header += [f"Estimated{closure}", f"As calibrated{closure}"]
        bands = variant.estimation.dsge.responses(1).bands if variant.estimation else {}
        for row, (shock, name, _) in zip(rows, published, strict=True):
            estimated = bands[shock][name].median[0] if bands else None
            calibrated = variant.calibrated[shock][name][0] if variant.calibrated else None
            row += [
                figure(
                    v and round(legend.scale * v, 10),
                    ".2g" if v and abs(legend.scale * v) < 10 else ".0f",
                )
                for v in (estimated, calibrated)
            ]
    note = (
        f"{legend.unit}, after one standard deviation. Estimates are medians. The calibration "
        "is the model file's, from the paper. A dash is where the model has no unique solution."
    )
    return Table("impact", "On impact, beside the paper", header, rows, note, labels=2)


def _comparison(paper: Replication, variants: Mapping[str, Variant], simulated: bool) -> Section:
    section = Section("The rules compared", facts=_claims(paper, "rules"))
    section.warnings = [
        f"{title}: {each.failure}" for title, each in variants.items() if each.failure
    ]
    estimated = {title: each.estimation for title, each in variants.items() if each.estimation}
    summaries = {title: each.summary for title, each in estimated.items()}
    if len(summaries) > 1:
        comparison = compare_models(summaries)
        section.warnings += comparison.warnings
        rows = [
            [
                row.name,
                _weight(estimated[row.name]),
                f"{row.log_marginal_likelihood:.2f}",
                figure(row.standard_error, ".2f"),
                f"{row.probability:.3f}",
            ]
            for row in comparison.models
        ]
        header = ["Model", "Best weight", "Log marginal likelihood", "Error", "Probability"]
        note = f"Of each DSGE-VAR at its best weight, by {ESTIMATORS[comparison.estimator]}."
        section.parts.append(
            Table("marginal_likelihood", "Marginal density", header, rows, note, labels=1)
        )
    dynamics = {title: each.dsge.dynamics() for title, each in estimated.items()}
    legend = next(iter(estimated.values())).dsge.legend()
    variables, note = (
        legend.main_variables[:4],
        caveat(simulated, all(s.converged for s in summaries.values())),
    )
    settling = settling_table(dynamics, legend, paper.shocks_shown, variables)
    published = [
        [*row[:2], paper.published_settling.get(shock, {}).get(name, DASH), *row[2:]]
        for row, (shock, name) in zip(
            settling.rows, [(s, n) for s in paper.shocks_shown for n in variables], strict=True
        )
    ]
    header = [*settling.header[:2], "Paper: current, forward", *settling.header[2:]]
    section.parts += [
        "Volatility and the time to settle are those of the DSGE models, at their posterior draws.",
        volatility_table(dynamics, legend, variables),
        Table(
            "settling",
            settling.title,
            header,
            published,
            settling.note + " The paper reads its times off charts, and states no rule.",
            labels=2,
        ),
        [dynamics_chart(dynamics, legend, variables, paper.shocks_shown[0], note)],
    ]
    return section


def _weight(estimation: DsgeEstimation) -> str:
    details = estimation.summary.autoregression
    return figure(details.hyperparameters.get("weight"), "g", "\N{INFINITY}") if details else DASH


def _series(paper: Replication, estimation: DsgeEstimation, note: str) -> Section:
    section, problem = Section("Single series", facts=_claims(paper, "series")), estimation.problem
    for name, transform in paper.series_diagnosed.items():
        series = Series.of(problem.model.label(name), 100 * problem.observables[name])
        found = diagnose(series, transform)
        correlations, garch = found.autocorrelations, found.garch
        section.facts.append(
            f"{series.name}, {'the change in ' * (transform != 'level')}its gap: the first "
            f"autocorrelation is {correlations.total[0]:.2f}, and Ljung and Box's test over four "
            f"lags has p = {correlations.ljung_box_p[3]:.3f}."
            + (
                f" GARCH(1,1) has alpha {garch.alpha:.2f} and beta {garch.beta:.2f}."
                if garch
                else ""
            )
        )
        section.warnings += [f"{series.name}: {warning}" for warning in found.warnings]
        section.charts.append(diagnostics_chart(found, series, note))
    return section


def _accuracy(paper: Replication, evaluation: Evaluation) -> Table:
    rows = []
    for name, by_model in paper.published_accuracy.items():
        variable = evaluation.variables[name]
        for rank, (model, published) in enumerate(by_model.items()):
            ours = [score.relative_rmsfe for score in variable.scores.get(model, [])]
            cells = [
                f"{figure(mine, '.2f')} ({theirs:.2f})"
                for mine, theirs in zip(ours or [None] * len(published), published, strict=True)
            ]
            rows.append([variable.label if rank == 0 else "", evaluation.titles[model], *cells])
    header = ["Here (paper)", "Model", *(f"{h} ahead" for h in evaluation.settings.horizons)]
    note = paper.findings.get("accuracy_ahead" if evaluation.looks_ahead else "accuracy", "")
    return Table("", "RMSFE over the random walk's, beside the paper", header, rows, note, labels=2)
