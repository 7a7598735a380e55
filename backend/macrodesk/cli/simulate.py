"""What only an equation system has: `simulate`, `converge`, its `irf` and its paper."""

import sys
import tomllib
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from macrodesk.charts.document import Section
from macrodesk.charts.style import caveat
from macrodesk.cli.inputs import Inputs, Request
from macrodesk.cli.messages import warn
from macrodesk.cli.progress import progress_bar, require_writable, warn_of, write_report
from macrodesk.equations.export import convergence_rows, simulation_rows
from macrodesk.equations.systems.responses import deviations
from macrodesk.equations.systems.settings import ConvergenceSettings, SimulationSettings
from macrodesk.equations.systems.system import System
from macrodesk.errors import DataError, listed
from macrodesk.families.equation_system.estimation import SystemEstimation
from macrodesk.families.equation_system.model import SystemModel
from macrodesk.families.equation_system.problem import SystemProblem
from macrodesk.forecasting.export import csv_table
from macrodesk.forecasting.library import read_text
from macrodesk.replication.equation_system import SystemExercises
from macrodesk.replication.papers import system_replications
from macrodesk.reports.folder import write_sections
from macrodesk.reports.system import convergence_section, simulation_section
from macrodesk.reports.system_paper import paper_sections

_USUAL_PERIODS = 40


class Flags(NamedTuple):
    """Each is a list of NAME=VALUES, but for the instruments' names."""

    paths: Sequence[str]
    add_factors: Sequence[str]
    targets: Sequence[str]
    instruments: Sequence[str]
    growth: Sequence[str]
    solver: str | None

    def added_to(self, settings: dict[str, Any], system: System) -> dict[str, Any]:
        if len(self.targets) != len(self.instruments):
            raise DataError("Give --instrument once for each --target.")
        paths = [_path(text, hold=True) for text in self.paths]
        targets = zip(self.targets, self.instruments, strict=True)
        lists = {
            "paths": [path for path in paths if path["variable"] not in system.equations],
            "fixed": [path for path in paths if path["variable"] in system.equations],
            "add_factors": [_path(text) for text in self.add_factors],
            "targets": [_path(text, hold=True, instrument=name) for text, name in targets],
        }
        growth = dict(text.partition("=")[::2] for text in self.growth)
        try:
            return settings | {
                "growth": {**settings.get("growth", {}), **growth},
                "solver": {
                    **settings.get("solver", {}),
                    **({"method": self.solver} if self.solver else {}),
                },
                **{key: [*settings.get(key, []), *more] for key, more in lists.items()},
            }
        except TypeError:
            return settings


def simulate_system(
    request: Request,
    asked: Mapping[str, Any],
    flags: Flags,
    file: Path | None,
    out: Path | None,
    as_json: bool,
) -> None:
    model, inputs, estimation = _estimated(request, out)
    settings = flags.added_to(_settings_in(file) | dict(asked), model.system)
    with progress_bar() as on_progress:
        found = estimation.simulate(
            SimulationSettings.checked("Simulation", **settings), partial(on_progress, "Simulating")
        )
    warn(found.warnings)
    print(*(f"note: {fact}" for fact in found.facts), sep="\n", file=sys.stderr)
    if out:
        section = simulation_section(found, caveat(inputs.simulated, True))
        _write(out, request.title(model), inputs, estimation, section)
    if as_json or not out:
        sys.stdout.write(
            f"{found.model_dump_json()}\n"
            if as_json
            else csv_table(*simulation_rows(found)).decode()
        )


def check_convergence(
    request: Request,
    asked: Mapping[str, Any],
    flags: Flags,
    file: Path | None,
    out: Path | None,
    as_json: bool,
) -> None:
    model, inputs, estimation = _estimated(request, out)
    settings = flags.added_to(_settings_in(file) | dict(asked), model.system)
    found = estimation.convergence(ConvergenceSettings.checked("Convergence", **settings))
    warn(found.warnings)
    if out:
        section = convergence_section(found, caveat(inputs.simulated, True))
        _write(out, request.title(model), inputs, estimation, section)
    table = csv_table(*convergence_rows(found)).decode() * bool(found.variables and not out)
    sys.stdout.write(f"{found.model_dump_json()}\n" if as_json else f"{found.verdict}\n{table}")


def system_responses(request: Request, periods: int | None) -> dict[str, dict[str, list[float]]]:
    _, _, estimation = _estimated(request, None, with_tests=False)
    found = deviations(estimation.fitted, periods or _USUAL_PERIODS)
    warn([*estimation.equations.warnings, *found.warnings])
    others = [name for name, is_share in found.in_percent.items() if not is_share]
    print(
        f"note: From {found.first_period}, in % of the baseline"
        + f", but as differences for {listed(others, 20)}" * bool(others)
        + ".",
        file=sys.stderr,
    )
    return {
        shock: dict(zip(found.in_percent, paths[..., 0].tolist(), strict=True))
        for shock, paths in found.paths.items()
    }


def replicate_system(request: Request, out: Path, quick: bool, seed: int) -> None:
    paper, (model, inputs) = system_replications()[request.model], _loaded(request)
    with progress_bar() as on_progress:
        exercises = SystemExercises(paper, model, inputs.bank, quick, seed)
        sections = paper_sections(exercises, inputs.simulated, on_progress)
    warn_of(sections)
    subtitle = f"After {paper.paper}. {_subtitle(inputs, exercises.estimation)}"
    write_report(out, paper.title, subtitle, sections, [], inputs.simulated)


def _loaded(request: Request) -> tuple[SystemModel, Inputs]:
    (model,) = request.models().values()
    if not isinstance(model, SystemModel):
        raise DataError(f"{request.model} is no equation system. Those are .eqs files, and forsaz.")
    return model, request.inputs([model])


def _estimated(
    request: Request, out: Path | None, with_tests: bool = True
) -> tuple[SystemModel, Inputs, SystemEstimation]:
    if out:
        require_writable(out)
    model, inputs = _loaded(request)
    warn(["The data is simulated."] * (inputs.simulated and request.data is not None))
    problem = SystemProblem(model, inputs.bank, request.start, request.end)
    return model, inputs, SystemEstimation.of(problem, with_tests=with_tests)


def _write(
    out: Path, title: str, inputs: Inputs, estimation: SystemEstimation, section: Section
) -> None:
    """Standard output is left to the result."""
    stale = write_sections(
        out, title, _subtitle(inputs, estimation), [section], [], inputs.simulated
    )
    warn([f"{out} also holds files of an earlier run: {listed(stale)}."] * bool(stale))
    print(f"Wrote report.html and the tables to {out}", file=sys.stderr)


def _subtitle(inputs: Inputs, estimation: SystemEstimation) -> str:
    sample = estimation.problem.sample
    return f"{inputs.names}, {sample[0]} to {sample[-1]}."


def _settings_in(file: Path | None) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(file, "settings")) if file else {}
    except tomllib.TOMLDecodeError as error:
        raise DataError(f"{file}: {error}") from None


def _path(text: str, **more: object) -> dict[str, Any]:
    name, sign, values = text.partition("=")
    if not (sign and values.strip()):
        raise DataError(f"A path is like brent=60,50,40, not '{text[:40]}'.")
    numbers = [value.strip() or None for value in values.split(",")]
    return {"variable": name.strip(), "values": numbers, **more}
