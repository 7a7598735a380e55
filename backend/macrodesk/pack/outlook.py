"""The sections on the baseline. Their sentences are made by rules from the tables' own numbers."""

import numpy as np

from macrodesk.charts.decomposition import explanation_chart
from macrodesk.charts.scenarios import causes_of, revision_chart
from macrodesk.country.roles import ROLES
from macrodesk.forecasting.scenarios import Condition
from macrodesk.pack.document import Grid, PackSection, Plots
from macrodesk.pack.inputs import ASSUMED, GROWTH, INFLATION, by_period, by_year, is_rate
from macrodesk.pack.plots import plot_of
from macrodesk.pack.writer import MOST_COLUMNS, Writer

_MOST_KEY_ROWS, _MOST_FANS = 6, 8
# In points: so near, inflation is at the target, and a revision is none.
_NEAR_TARGET, _UNCHANGED = 0.5, 0.05
_NO_CAUSE = "Trend and starting point"
_SERIES = {name: role.title for name, role in ROLES.items()}


def outlook(w: Writer) -> PackSection:
    say, inputs = w.say, w.inputs
    text = [
        " ".join(filter(None, [_path(w, name), _on_target(w, name), _revised(w, name)]))
        for name in inputs.headlines
    ]
    text += filter(None, [_largest_risk(w)])
    first = w.variables[inputs.headlines[0]]
    years, rows, minor = [*first.history_years[-1:], *w.years], list[list[str]](), list[int]()
    keys = [n for n in dict.fromkeys([*inputs.headlines, *GROWTH, *ASSUMED]) if n in w.variables]
    for name in keys[:_MOST_KEY_ROWS]:
        rows.append(w.row(w.with_unit(name), name, by_year(w.forecast, name), years))
        if before := by_year(inputs.previous, name):
            minor.append(len(rows))
            rows.append(w.row(say("last round"), name, before, years))
    table = Grid(
        title=say("Key figures, by calendar year"), header=["", *years], rows=rows, minor=minor
    )
    caveats = [
        *[say("The data is simulated, so these figures describe no real economy.")]
        * inputs.is_simulated,
        *[say("The estimation has not converged, so these figures are unreliable.")]
        * (not inputs.is_converged),
        *[say("This is a draft, and may still change.")] * inputs.is_draft,
    ]
    parts: list[Grid | Plots] = [*[table] * bool(years), *w.fans(inputs.headlines)]
    return PackSection(
        key="outlook", title=say("The outlook"), text=text, caveats=caveats, parts=parts
    )


def _path(w: Writer, name: str) -> str:
    say, variable, figures = w.say, w.variables[name], by_period(w.forecast, name)
    if name in GROWTH and w.years:
        annual = by_year(w.forecast, name)
        each = (
            say("{value}% in {year}", value=w.figure(name, annual[y]), year=y)
            for y in variable.years[:3]
        )
        return say("{label} is projected at {path}.", label=w.label(name), path=", ".join(each))
    ahead = w.forecast.periods[min(3, len(w.forecast.periods) - 1)]
    last, sign = variable.history_periods[-1], "%" * is_rate(variable)
    now, later = (w.figure(name, figures[period]) + sign for period in (last, ahead))
    fields = {
        "label": w.label(name),
        "now": now,
        "later": later,
        "last": say.period(last),
        "ahead": say.period(ahead),
    }
    if now == later:
        return say("{label} is projected to be {later} in {ahead}, as it was in {last}.", **fields)
    if (figures[ahead] or 0.0) > (figures[last] or 0.0):
        return say(
            "{label} is projected to rise from {now} in {last} to {later} in {ahead}.", **fields
        )
    return say("{label} is projected to fall from {now} in {last} to {later} in {ahead}.", **fields)


def _on_target(w: Writer, name: str) -> str:
    if name != INFLATION or (target := w.inputs.target) is None:
        return ""
    say, gaps = w.say, np.array(w.inputs.bands(name).median) - target
    shown, periods = say.number(target, 1 - float(target).is_integer()), w.variables[name].periods
    far = np.flatnonzero(np.abs(gaps) > _NEAR_TARGET)
    if not len(far) or far[-1] < len(gaps) - 1:
        period = say.period(periods[far[-1] + 1 if len(far) else 0])
        return say(
            "From {period} it is within half a point of the {target}% target.",
            period=period,
            target=shown,
        )
    fields = {
        "period": say.period(periods[-1]),
        "target": shown,
        "value": w.figure(name, gaps[-1] + target),
    }
    if gaps[-1] > 0:
        return say(
            "At {value}% in {period}, it ends the forecast above the {target}% target.", **fields
        )
    return say(
        "At {value}% in {period}, it ends the forecast below the {target}% target.", **fields
    )


def _revised(w: Writer, name: str) -> str:
    now, before = by_year(w.forecast, name), by_year(w.inputs.previous, name)
    year = next((each for each in w.variables[name].years if before.get(each) is not None), None)
    if year is None:
        return ""
    new, old = (
        w.figure(name, each[year]) + "%" * is_rate(w.variables[name]) for each in (now, before)
    )
    if new == old:
        return w.say("The figure for {year} is as in the last round.", year=year)
    return w.say(
        "For {year} it is now {new}, against {old} in the last round.", year=year, new=new, old=old
    )


def _largest_risk(w: Writer) -> str:
    name, others = w.inputs.headlines[0], list(w.forecast.scenarios)[1:]
    usual = by_year(w.forecast, name)
    changes = [
        ((value or 0.0) - (usual[year] or 0.0), scenario, year)
        for scenario in others
        for year, value in by_year(w.forecast, name, scenario).items()
        if year in w.years
    ]
    if not changes or min(changes)[0] > -_UNCHANGED:
        return ""
    _, scenario, year = min(changes)
    value = w.figure(name, by_year(w.forecast, name, scenario)[year]) + "%" * is_rate(
        w.variables[name]
    )
    return w.say(
        "The weakest of the scenarios is “{title}”. In it, {label} is {value} in {year}.",
        title=w.say.name(w.forecast.scenarios[scenario].title),
        label=w.label(name),
        value=value,
        year=year,
    )


def starting_point(w: Writer) -> PackSection:
    say, text, caveats = w.say, list[str](), list[str]()
    parts: list[Grid | Plots] = []
    for name, nowcast in w.forecast.nowcast.variables.items() if w.forecast.nowcast else ():
        now = nowcast.quarters[0]
        low, median, high = (w.figure(name, each) for each in (now.p05, now.median, now.p95))
        text += [
            say(
                "{label} in {period} is nowcast at {median}% from monthly data, with a 90% band "
                "of {low} to {high}.",
                label=w.label(name),
                period=say.period(now.period),
                median=median,
                low=low,
                high=high,
            )
        ] * bool(now.months_known)
        caveats += w.remarks(nowcast.warnings)
    if gap := w.variables.get("output_gap"):
        fields = {
            "value": w.figure("output_gap", gap.history[-1]),
            "period": say.period(gap.history_periods[-1]),
        }
        text.append(
            say(
                "The output gap is estimated at {value} in {period} ({unit}).",
                unit=w.unit("output_gap"),
                **fields,
            )
        )
    rows = [
        [w.with_unit(name), say.period(each.history_periods[-1])]
        + [w.figure(name, value) for value in [None, *each.history][:-3:-1]]
        for name, each in w.variables.items()
        if not each.is_estimate
    ]
    text.append(say("The forecast starts in {period}.", period=say.period(w.forecast.periods[0])))
    header = ["", say("Period"), say("Latest"), say("The period before")]
    parts.append(Grid(title=say("The latest releases"), header=header, rows=rows, words=2))
    parts += w.fans([n for n in ("output_gap", "potential_growth") if n in w.variables])
    return PackSection(
        key="starting_point",
        title=say("The starting point"),
        text=text,
        caveats=caveats,
        parts=parts,
    )


def assumptions(w: Writer) -> PackSection:
    say, names = w.say, [name for name in ASSUMED if name in w.variables]
    conditions = w.inputs.settings.baseline.conditions
    first, last = w.forecast.periods[0], w.forecast.periods[-1]
    text = []
    for name in names:
        start, end = (
            w.figure(name, by_period(w.forecast, name)[period]) for period in (first, last)
        )
        fields = {
            "label": w.with_unit(name),
            "start": start,
            "end": end,
            "first": say.period(first),
            "last": say.period(last),
        }
        if start == end:
            text.append(say("{label} stays at {start}.", **fields))
        else:
            text.append(say("{label} goes from {start} in {first} to {end} in {last}.", **fields))
    imposed = ", ".join(dict.fromkeys(w.label(each.variable) for each in conditions))
    text.append(
        say(
            "The analysts have set these paths: {names}. The rest is the model's own forecast.",
            names=imposed,
        )
        if imposed
        else say("No path is imposed, so these are the model's own.")
    )
    rows = [
        w.row(w.with_unit(name), name, by_period(w.forecast, name), w.periods) for name in names
    ]
    parts: list[Grid | Plots] = [
        w.by_periods(say("Oil, the exchange rate and the policy rate"), rows)
    ] * bool(rows)
    return PackSection(
        key="assumptions",
        title=say("Assumptions"),
        text=[" ".join(text)],
        parts=[*parts, *w.fans(names[:2])],
    )


def in_words(w: Writer, condition: Condition) -> str:
    say, label = w.say, w.label(condition.variable)
    given = condition.values or ([condition.ramp.to] if condition.ramp else [])
    values = [each for each in given if each is not None]
    if not values or condition.series:
        return say("{label} keeps to a given range or path.", label=label)
    shown = "; ".join(
        dict.fromkeys(
            say.number(v, 1 - float(v).is_integer(), condition.how != "level") for v in values
        )
    )
    if condition.how == "level":
        return say("{label} is set to {values}.", label=label, values=shown)
    return say(
        "{label} differs from the baseline by {values}.",
        label=label,
        values=shown + "%" * (condition.how == "percent"),
    )


def baseline(w: Writer) -> PackSection:
    say, inputs, rows, minor, text = w.say, w.inputs, list[list[str]](), list[int](), list[str]()
    for name in inputs.headlines:
        bands, periods = inputs.bands(name), w.variables[name].periods
        rows.append(w.row(w.label(name), name, by_period(w.forecast, name), w.periods))
        for title, values in ((say("90% band, from"), bands.p05), (say("90% band, to"), bands.p95)):
            minor.append(len(rows))
            rows.append(w.row(title, name, dict(zip(periods, values, strict=True)), w.periods))
        at = periods.index(w.forecast.periods[min(3, len(w.forecast.periods) - 1)])
        low, high = (w.figure(name, each[at]) for each in (bands.p05, bands.p95))
        said = say(
            "With a chance of 90%, {label} is between {low} and {high} in {period}.",
            label=w.with_unit(name),
            low=low,
            high=high,
            period=say.period(periods[at]),
        )
        text.append(" ".join([said, *_drivers(w, name, periods[at])]))
    parts: list[Grid | Plots] = [w.by_periods(say("The baseline, period by period"), rows, minor)]
    explanation = w.forecast.explanation
    for name in (n for n in inputs.headlines if explanation and n in explanation.causes):
        assert explanation is not None
        causes = [*explanation.causes.get(inputs.headlines[0], explanation.causes[name]).parts]
        figure = explanation_chart(explanation.periods, explanation.causes[name], "", "", causes)
        title = say("{label}, by its causes", label=w.label(name))
        parts.append(Plots(plots=[plot_of(figure, title, w.unit(name), say, inputs.bank)]))
    members = [
        w.row(
            f"{w.label(name)}: {say.name(each.title)}",
            name,
            dict(zip(w.forecast.periods, each.bands[name].median, strict=True)),
            w.periods,
        )
        for name in inputs.headlines
        for each in w.forecast.members.values()
        if name in each.bands
    ]
    members += [
        w.row(f"{w.label(name)}: {title}", name, by_period(other, name), w.periods)
        for name in inputs.headlines
        for title, other in inputs.others.items()
        if name in other.variables
    ]
    parts += [w.by_periods(say("What each model says"), members)] * bool(members)
    shown = {*inputs.headlines, *ASSUMED[:2], "output_gap", "potential_growth"}
    parts += w.fans([name for name in w.variables if name not in shown][:_MOST_FANS])
    own = {
        each
        for v in (w.forecast.nowcast.variables.values() if w.forecast.nowcast else ())
        for each in v.warnings
    }
    warnings = (
        e
        for e in w.forecast.scenarios["baseline"].warnings
        if e not in own and not e.startswith("The saved scenario")
    )
    return PackSection(
        key="baseline",
        title=say("The baseline"),
        text=text,
        caveats=w.remarks(warnings),
        parts=parts,
    )


def _drivers(w: Writer, name: str, period: str) -> list[str]:
    explanation = w.forecast.explanation
    if not explanation or name not in explanation.causes:
        return []
    at, said = explanation.periods.index(period), []
    parts = {n: v[at] for n, v in explanation.causes[name].parts.items() if n != _NO_CAUSE}
    if parts and max(parts.values()) > _UNCHANGED:
        cause = max(parts, key=lambda each: parts[each])
        said.append(
            w.say(
                "It is raised most by: {cause} ({value}).",
                cause=w.say.name(cause),
                value=w.figure(name, parts[cause], True),
            )
        )
    if parts and min(parts.values()) < -_UNCHANGED:
        cause = min(parts, key=lambda each: parts[each])
        said.append(
            w.say(
                "It is lowered most by: {cause} ({value}).",
                cause=w.say.name(cause),
                value=w.figure(name, parts[cause], True),
            )
        )
    return said


def changes(w: Writer) -> PackSection | None:
    say, revision, text = w.say, w.inputs.revision, list[str]()
    if revision is None:
        return None
    parts: list[Grid | Plots] = []
    for name in (
        n for n in w.inputs.headlines if n in revision.variables and revision.variables[n].periods
    ):
        shown, causes = revision.variables[name], causes_of(revision, name, _SERIES)
        at = int(np.abs(np.subtract(shown.now, shown.before))[:MOST_COLUMNS].argmax())
        old, new = (w.figure(name, each[at]) for each in (shown.before, shown.now))
        cause = max(causes, key=lambda each: causes[each][at] * (shown.now[at] - shown.before[at]))
        text.append(
            say("{label} is as in the last round.", label=w.label(name))
            if old == new
            else say(
                "{label} is revised most in {period}, from {old} to {new}. The main cause is: "
                "{cause} ({value}).",
                label=w.label(name),
                period=say.period(shown.periods[at]),
                old=old,
                new=new,
                cause=say.name(cause),
                value=w.figure(name, causes[cause][at], True),
            )
        )
        title = say("{label}: the revision, by its causes", label=w.label(name))
        parts.append(
            Plots(
                plots=[
                    plot_of(
                        revision_chart(revision, name, labels=_SERIES),
                        title,
                        w.change_unit(name),
                        say,
                        w.inputs.bank,
                    )
                ]
            )
        )
        lines = {say("Last round"): shown.before}
        lines |= {say.name(label): shown.parts[key] for key, label in revision.labels.items()}
        lines |= {say("Now"): shown.now}
        rows = [
            [title, *(w.figure(name, each) for each in values[:MOST_COLUMNS])]
            for title, values in lines.items()
        ]
        header = ["", *map(say.period, shown.periods[:MOST_COLUMNS])]
        parts.append(
            Grid(
                title=w.with_unit(name),
                header=header,
                rows=rows,
                minor=list(range(1, len(rows) - 1)),
            )
        )
    title = say("What changed since the last round")
    return PackSection(
        key="changes", title=title, text=text, caveats=w.remarks(revision.warnings), parts=parts
    )
