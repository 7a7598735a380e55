"""`data prepare` and `data diagnose`, which work on files."""

from collections.abc import Sequence
from pathlib import Path

from macrodesk.charts.document import Section, commands_report
from macrodesk.charts.series import steps_chart
from macrodesk.charts.style import caveat
from macrodesk.cli.data_files import Overrides, options_of, read
from macrodesk.cli.messages import warn
from macrodesk.files import write_together
from macrodesk.forecasting.joins import read_joined
from macrodesk.forecasting.library import is_simulated_sample, named_recipe, read_recipe
from macrodesk.series.databank import Databank
from macrodesk.series.diagnostics import Deterministic, Transform, diagnose
from macrodesk.series.export import exported
from macrodesk.series.series import pick
from macrodesk.series.tracing import trace


def prepare_files(
    name: str,
    data: Path,
    joins: Sequence[str],
    out: Path,
    start: str | None,
    end: str | None,
    overrides: Overrides,
) -> None:
    recipe, (content, reading) = read_recipe(named_recipe(name)), read(data, overrides)
    joined = read_joined(recipe.joins(), joins, data, is_simulated_sample(content))
    warnings = [*(f"{data.name}: {warning}" for warning in reading.warnings), *joined.remarks]
    simulated = is_simulated_sample(content) or joined.simulated
    warn([*warnings, *["The data is simulated."] * simulated])
    bank = Databank.of(reading, joined.readings)
    traces = trace(recipe, bank, start, end)
    sections = [
        Section(
            each.name,
            "observable" if each.is_observable else "series",
            charts=[steps_chart(each, caveat(simulated, True))],
        )
        for each in traces
    ]
    sources = ", ".join([data.name, *joined.files])
    written = {
        "report.html": commands_report(
            Path(name).stem, f"From {sources}.", sections, warnings, simulated
        )
    }
    for suffix in ("csv", "xlsx"):
        written[f"series.{suffix}"] = exported(
            [each.result for each in traces], suffix, [("Data", sources)], simulated
        )
    write_together(out, written)
    print(f"Wrote {', '.join(written)} to {out}")


def print_diagnostics(
    file: Path,
    name: str,
    transform: Transform,
    deterministic: Deterministic,
    as_json: bool,
    overrides: Overrides,
) -> None:
    _, reading = read(file, overrides)
    found = diagnose(
        pick(reading.series, name, options_of(overrides).frequency), transform, deterministic
    )
    warn([*reading.warnings, *found.warnings])
    if as_json:
        print(found.model_dump_json())
        return
    print(f"{name}, {transform.replace('_', ' ')}, {found.periods[0]} to {found.periods[-1]}\n")
    print(f"{'Test':<26}{'Null':<12}{'Statistic':>10}{'5% value':>10}{'p':>8}{'Lags':>6}")
    for test in found.unit_roots:
        print(
            f"{test.name:<26}{test.null:<12}{test.statistic:>10.3f}{test.critical_5:>10.3f}{test.p_value:>8.3f}{test.lags:>6}"
        )
    print(f"{found.verdict}\n\n{'Lag':>3}{'Autocorrelation':>17}{'Partial':>9}{'Ljung-Box p':>13}")
    correlations = found.autocorrelations
    for lag, row in enumerate(
        zip(correlations.total, correlations.partial, correlations.ljung_box_p, strict=True), 1
    ):
        print("{:>3}{:>17.3f}{:>9.3f}{:>13.3f}".format(lag, *row))
    if garch := found.garch:
        print(
            f"\nGARCH(1,1): omega {garch.omega:.4g}, alpha {garch.alpha:.3f}, beta "
            f"{garch.beta:.3f}; "
            f"the last standard deviation is {garch.volatility[-1]:.4g}."
        )
