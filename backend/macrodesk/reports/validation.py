"""Forecast evaluations, parameter stability and moments, as sections of a report."""

from collections.abc import Callable, Sequence

from macrodesk.charts.document import Section, Table
from macrodesk.charts.validation import (
    accuracy_chart,
    moment_title,
    moments_chart,
    parameters_shown,
    past_forecasts_chart,
    stability_chart,
)
from macrodesk.errors import counted
from macrodesk.reports.cells import figure, spread_text
from macrodesk.reports.estimation import as_file
from macrodesk.validation import export
from macrodesk.validation.evaluation import pool_description
from macrodesk.validation.results import Evaluation, Moments, Score, Stability

_VARIABLES_UNFOLDED = 2
_TESTS = (
    "p is that of the Diebold-Mariano test of equal accuracy, and of no bias. A test needs five "
    "forecasts, and twice the horizon. A higher log score and a lower CRPS are better."
)
_MEASURES: dict[str, Callable[[Score], str]] = {
    "Forecasts": lambda s: str(s.count),
    "RMSFE": lambda s: figure(s.rmsfe),
    "Over benchmark": lambda s: figure(s.relative_rmsfe, ".2f"),
    "p, equal": lambda s: figure(s.diebold_mariano_p, ".3f"),
    "Bias": lambda s: figure(s.bias),
    "p, no bias": lambda s: figure(s.bias_p, ".3f"),
    "Log score": lambda s: figure(s.log_score, ".2f"),
    "CRPS": lambda s: figure(s.crps),
    "In 90% band": lambda s: figure(s.coverage_90, ".0%"),
    "In 60% band": lambda s: figure(s.coverage_60, ".0%"),
}


def evaluation_facts(evaluation: Evaluation) -> list[str]:
    settings, origins = evaluation.settings, evaluation.origins
    scored = origins[:-1]
    window = f"a rolling window of {settings.window}" if settings.window else "an expanding window"
    real = sum(origin.vintage is not None for origin in scored)
    facts = []
    if scored:
        facts.append(
            f"{len(scored)} origins from {scored[0].period} to {scored[-1].period}, on {window}. "
            f"The benchmark is: {evaluation.titles[settings.benchmark]}. "
            + ("" if evaluation.looks_ahead else "Each origin redoes the recipe's filters. ")
            + (
                f"{real} use real vintages."
                if real
                else "The data is one vintage, cut off at each."
            )
            + " Outturns are first releases." * (settings.outturns == "first")
        )
    if (months := settings.months_after) is not None:
        facts.append(
            f"Each forecast is made {counted(months, 'month')} after its origin. Without a real "
            "vintage, each monthly series is then as far behind as it is today."
        )
    every = settings.reestimate_every
    source = f"{settings.draws:,} draws" if settings.draws else "its mode"
    if evaluation.has_dsge:
        facts.append(
            f"A DSGE model forecasts from {source}, estimated anew every "
            f"{f'{every} origins' if every > 1 else 'origin'}."
            + " So its bands leave out the doubt about its own parameters."
            * (not settings.draws)
        )
    if evaluation.pooled:
        titles = [evaluation.titles[name] for name in evaluation.pooled]
        facts.append(pool_description(titles, settings.pool))
    return facts


def evaluation_section(
    evaluation: Evaluation, note: str, title: str = "Forecast evaluation"
) -> Section:
    files = {
        "scores.csv": export.scores_csv(evaluation),
        "past_forecasts.csv": export.past_forecasts_csv(evaluation),
    }
    section = Section(
        title,
        facts=evaluation_facts(evaluation),
        warnings=list(evaluation.warnings),
        files=files | as_file(evaluation),
    )
    if len(evaluation.origins) < 2:
        return section
    section.parts.append([accuracy_chart(evaluation, note)])
    for rank, (name, variable) in enumerate(evaluation.variables.items()):
        chart = past_forecasts_chart(evaluation, name, None, note)
        if rank >= _VARIABLES_UNFOLDED:
            section.folded.append((f"Past forecasts: {variable.label}", chart))
            continue
        rows = [
            [
                evaluation.titles[model],
                str(scores[i].horizon),
                *(m(scores[i]) for m in _MEASURES.values()),
            ]
            for i in range(len(set(evaluation.settings.horizons)))
            for model, scores in variable.scores.items()
        ]
        caption, header = f"{variable.label}, {variable.unit}", ["Model", "Ahead", *_MEASURES]
        section.parts += [[chart], Table("", caption, header, rows, _TESTS, labels=1)]
    return section


def stability_section(stability: Stability, note: str, shown: Sequence[str] = ()) -> Section:
    paths, origins = stability.parameters, stability.origins
    names = parameters_shown(stability, shown)
    drifting = sum(path.drifts for path in paths.values())
    fact = (
        f"{len(origins)} samples that end from {origins[0].period} to {origins[-1].period}, each "
        f"with the recipe's filters redone. For {drifting} of {len(paths)} parameters, the last "
        "estimate lies outside an earlier 90% band."
    )
    return Section(
        "Parameter stability",
        facts=[fact + f" The chart shows {len(names)}." * (len(names) < len(paths))],
        warnings=list(stability.warnings),
        charts=[stability_chart(stability, names, note)],
        files={"stability.csv": export.stability_csv(stability)},
    )


def moments_section(moments: Moments, note: str, title: str = "Moments") -> Section:
    kinds = [kind for kind, found in moments.moments.items() if found]
    header, rows = ["Median (90% band)", "", "Data", "Model", "Overlap"], list[list[str]]()
    flagged: list[int] = []
    for kind in kinds:
        for rank, (name, each) in enumerate(moments.moments[kind].items()):
            flagged += [len(rows)] * each.apart
            rows.append(
                [
                    moment_title(moments, kind) if rank == 0 else "",
                    moments.labels[name],
                    spread_text(each.data),
                    spread_text(each.model),
                    f"{each.overlap:.0%}",
                ]
            )
    fact = (
        f"A VAR to lag {moments.lags} is fitted to {moments.replications:,} bootstrap samples of "
        f"the data from {moments.first_period} to {moments.last_period}, and to as many samples "
        "of that length from the model. These are the moments that the VARs imply, in model units."
    )
    remark = "Overlap is the area that the two densities share. A marked row's bands do not meet."
    charts = [(moment_title(moments, kind), moments_chart(moments, kind, note)) for kind in kinds]
    return Section(
        title,
        facts=[fact],
        warnings=list(moments.warnings),
        parts=[[charts[0][1]], Table("", "", header, rows, remark, flagged=flagged, labels=2)],
        folded=charts[1:],
        files={"moments.csv": export.moments_csv(moments)},
    )
