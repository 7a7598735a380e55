"""The sections on scenarios, judgement and the track record, and the annex."""

import numpy as np

from macrodesk.charts.fans import comparison_chart
from macrodesk.forecasting.results import ScenarioForecast
from macrodesk.forecasting.scenarios import HistoryJudgement, Judgement
from macrodesk.pack.document import Grid, PackSection, Plots
from macrodesk.pack.inputs import INFLATION, by_period, by_year, is_rate
from macrodesk.pack.outlook import in_words
from macrodesk.pack.plots import plot_of
from macrodesk.pack.writer import Writer
from macrodesk.results import PERCENTILES

_STOCKS = ("exchange_rate", "policy_rate", "reserves", "oil_fund")
_HORIZONS = (1, 2, 4, 8)
_IN_REGIME = {
    "peg": "The exchange rate is pegged.",
    "managed": "The exchange rate is managed.",
    "float": "The exchange rate floats.",
}


def scenarios(w: Writer) -> PackSection | None:
    say, inputs, found = w.say, w.inputs, w.forecast.scenarios
    chances = _chances(w)
    if len(found) == 1 and not chances.rows:
        return None
    asked = {each.name: each for each in inputs.settings.scenarios}
    text, caveats, rows, minor = list[str](), list[str](), list[list[str]](), list[int]()
    for key, outcome in list(found.items())[1:]:
        own, title = asked.get(key), say.name(outcome.title)
        said = [in_words(w, each) for each in (own.conditions if own else ())]
        said += [say(_IN_REGIME[own.regime.to])] if own and own.regime else []
        text.append(
            " ".join(
                [f"{title}.", *said, *(_effect(w, outcome, n) for n in inputs.headlines)]
            ).strip()
        )
        caveats += [f"{title}: {each}" for each in _caveats(w, outcome)]
    for name in (n for n in dict.fromkeys([*inputs.headlines, *_STOCKS]) if n in w.variables):
        rows.append(w.row(w.with_unit(name), name, by_year(w.forecast, name), w.years))
        for key in list(found)[1:]:
            minor.append(len(rows))
            rows.append(
                w.row(say.name(found[key].title), name, by_year(w.forecast, name, key), w.years)
            )
    plots = [
        plot_of(
            comparison_chart(w.forecast, n),
            say("{label}, by scenario", label=w.label(n)),
            w.unit(n),
            say,
            inputs.bank,
            w.target_of(n),
        )
        for n in inputs.headlines
    ]
    table = Grid(
        title=say("The baseline and the scenarios, by calendar year"),
        header=["", *w.years],
        rows=rows,
        minor=minor,
    )
    parts: list[Grid | Plots] = (
        [Plots(plots=plots), *[table] * bool(w.years)] if len(found) > 1 else []
    )
    parts += [chances] * bool(chances.rows)
    return PackSection(
        key="scenarios", title=say("Scenarios and risks"), text=text, caveats=caveats, parts=parts
    )


def _effect(w: Writer, outcome: ScenarioForecast, name: str) -> str:
    if name not in outcome.difference:
        return ""
    effects = outcome.difference[name].median
    at = int(np.abs(effects).argmax())
    if w.figure(name, effects[at]) == w.figure(name, 0.0):
        return w.say("{label} hardly changes.", label=w.label(name))
    return w.say(
        "{label} differs most in {period}, by {value} ({unit}).",
        label=w.label(name),
        period=w.say.period(w.variables[name].periods[at]),
        value=w.figure(name, effects[at], True),
        unit=w.change_unit(name),
    )


def _caveats(w: Writer, outcome: ScenarioForecast) -> list[str]:
    if outcome.refusal:
        return [w.say("This lies far outside the model's experience, so its figures mean little.")]
    large = [each for each in outcome.warnings if "standard deviations" in each]
    said = w.say(
        "A move this large is rare in the data, so its effects are less certain than they look."
    )
    return [said] * bool(large) + w.remarks(each for each in outcome.warnings if each not in large)


def _chances(w: Writer) -> Grid:
    """At the end of each year, and at any time."""
    say, rows, minor = w.say, list[list[str]](), list[int]()
    ends = [p for p in w.forecast.periods if p[4:] in ("", "Q4", "-12")][:3] or w.forecast.periods[
        -1:
    ]

    def add(title: str, cells: dict[str, list[str]]) -> None:
        for key, own in cells.items():
            minor.extend([len(rows)] * (key != "baseline"))
            rows.append(
                [title if key == "baseline" else say.name(w.forecast.scenarios[key].title), *own]
            )

    if (target := w.inputs.target) is not None and INFLATION in w.variables:
        places, cells = [w.variables[INFLATION].periods.index(p) for p in ends], {}
        for key, outcome in w.forecast.scenarios.items():
            bands = np.array([getattr(outcome.bands[INFLATION], each) for each in PERCENTILES])
            shares = [
                100 - np.interp(target, bands[:, at], list(PERCENTILES.values()), 0, 100)
                for at in places
            ]
            cells[key] = [
                ">95" if s > 95 else "<5" if s < 5 else say.number(5 * round(s / 5), 0)
                for s in shares
            ]
            cells[key].append(say.number(None))
        add(say("Inflation above the target"), cells)
    for place, event in enumerate(w.inputs.settings.events):
        places = [w.variables[event.variable].periods.index(p) for p in ends]
        bounds = [
            say(words, value=w.figure(event.variable, bound))
            for words, bound in (("above {value}", event.above), ("below {value}", event.below))
            if bound is not None
        ]
        add(
            f"{w.label(event.variable)} {', '.join(bounds)}",
            {
                key: [
                    say.number(100 * share, 0)
                    for share in (*(c.by_period[at] for at in places), c.at_any_time)
                ]
                for key, outcome in w.forecast.scenarios.items()
                for c in outcome.chances[place : place + 1]
            },
        )
    note = say("The chance of inflation above the target is read off the bands, to the nearest 5%.")
    header = ["", *map(say.period, ends), say("At any time")]
    return Grid(
        title=say("Chances, %"),
        header=header,
        rows=rows,
        minor=minor,
        note=note * (target is not None),
    )


def judgement(w: Writer) -> PackSection:
    say, inputs, rows = w.say, w.inputs, list[list[str]]()
    judged: list[tuple[str, Judgement | HistoryJudgement]] = [
        ("", each) for each in inputs.settings.history
    ]
    judged += [
        (s.title or s.name, each) for s in inputs.settings.all_scenarios() for each in s.judgement
    ]
    for scenario, each in judged:
        name = each.shock or each.variable or ""
        sizes = "; ".join(
            say.number(value, 2 - (value is None or round(value, 1) == value))
            for value in each.values
        )
        if isinstance(each, HistoryJudgement):
            unit = (
                say("times its usual size")
                if each.shock
                else w.unit(name)
                if name in w.variables
                else ""
            )
        else:
            unit = (
                say("standard deviations")
                if each.shock
                else w.change_unit(name)
                if name in w.variables
                else ""
            )
            sizes += say(", and held") * each.hold
        reason = each.reason
        if reason in inputs.reviews:
            reviewer = inputs.reviews[reason]
            kept = say("carried over, and kept by {name}", name=reviewer)
            reason += f" ({kept if reviewer else say('carried over, and not yet reviewed')})"
        subject = f"{w.label(name)} ({say.name(scenario or 'History')})"
        rows.append(
            [
                subject,
                say.period(each.start or w.forecast.periods[0]),
                f"{sizes} ({unit})" if unit else sizes,
                each.author,
                reason,
            ]
        )
    if not rows:
        return PackSection(
            key="judgement", title=say("Judgement"), text=[say("The forecast has no judgement.")]
        )
    header = [say("What"), say("From"), say("Size"), say("Author"), say("Reason")]
    parts, text = (
        [Grid(title=say("The analysts' judgement"), header=header, rows=rows, words=5)],
        [],
    )
    if unjudged := inputs.unjudged:
        lines = []
        for name in inputs.headlines:
            own, alone = by_period(w.forecast, name), by_period(unjudged, name)
            lines += [
                w.row(w.label(name), name, own, w.periods),
                w.row(say("without judgement"), name, alone, w.periods),
            ]
            period = max(w.periods, key=lambda p: abs((own.get(p) or 0.0) - (alone.get(p) or 0.0)))
            old, new = (
                w.figure(name, e.get(period)) + "%" * is_rate(w.variables[name])
                for e in (alone, own)
            )
            said = "Without judgement, {label} would be {old} in {period}, and not {new}."
            text += [
                say(said, label=w.label(name), old=old, new=new, period=say.period(period))
            ] * (old != new)
        parts.append(
            w.by_periods(
                say("The baseline with and without judgement"), lines, [1, 3][: len(lines) // 2]
            )
        )
    return PackSection(key="judgement", title=say("Judgement"), text=text, parts=[*parts])


def track_record(w: Writer) -> PackSection:
    say, names, text, parts = w.say, w.inputs.headlines, list[str](), list[Grid | Plots]()
    header = ["", say("Periods ahead"), say("Forecasts"), say("Typical error")]
    rows = [
        [
            w.label(e.variable),
            str(e.horizon),
            str(e.count),
            *(w.figure(e.variable, v) for v in (e.rmsfe, e.bias)),
            say.number(100 * e.coverage_90, 0),
        ]
        for e in w.inputs.accuracy
        if e.variable in names and e.horizon in _HORIZONS
    ]
    if rows:
        title = say("The published forecasts")
        parts.append(
            Grid(
                title=title,
                header=[*header, say("Mean error"), say("In the 90% band, %")],
                rows=rows,
            )
        )
    else:
        text.append(say("No published forecast has an outturn yet."))
    scores = w.forecast.track_record.scores if w.forecast.track_record else {}
    rows = [
        [
            w.label(name),
            str(e.horizon),
            str(e.count),
            w.figure(name, e.rmsfe),
            w.figure(name, e.no_change_rmsfe),
            say.number(100 * e.coverage_90, 0),
        ]
        for name in names
        for e in scores.get(name, ())
    ]
    for name, score in ((n, e) for n in names for e in scores.get(n, ()) if e.horizon == 4):
        text.append(
            say(
                "{label}: a year ahead, the model's typical error has been {error} points, "
                "against {other} for assuming no change.",
                label=w.label(name),
                error=w.figure(name, score.rmsfe),
                other=w.figure(name, score.no_change_rmsfe),
            )
        )
    if rows:
        note = say(
            "The model is run again from past dates, on today's revised data. The error is the "
            "root mean square."
        )
        columns = [*header, say("That of no change"), say("In the 90% band, %")]
        parts.append(
            Grid(
                title=say("The model on this country's past"), header=columns, rows=rows, note=note
            )
        )
    return PackSection(key="track_record", title=say("Track record"), text=text, parts=parts)


def annex(w: Writer) -> PackSection:
    say, inputs = w.say, w.inputs
    text = [say("The model: {name}.", name=say.name(inputs.model))] * bool(inputs.model)
    text.append(
        say(
            "Figures are medians. A figure for a year is its average, or the growth of that "
            "average."
        )
    )
    text.append(say.sentences(w.forecast.uncertainty))
    technical = [
        (each.title, " ".join([each.description, *each.warnings]))
        for each in w.forecast.scenarios.values()
    ]
    tables = {
        say("How each forecast was made"): technical,
        say("Provenance and diagnostics"): inputs.record,
    }
    parts = [
        Grid(
            title=title,
            header=[say("Item"), say("Record")],
            words=2,
            rows=[[say.name(a), b] for a, b in rows if b],
        )
        for title, rows in tables.items()
    ]
    return PackSection(
        key="annex",
        title=say("Annex: methods and provenance"),
        text=text,
        parts=[each for each in parts if each.rows],
    )
