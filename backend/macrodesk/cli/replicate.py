from collections.abc import Sequence
from functools import partial
from pathlib import Path

from macrodesk.bayes.parallel import started
from macrodesk.cli.inputs import Request
from macrodesk.cli.messages import warn
from macrodesk.cli.progress import progress_bar, require_writable, warn_of, write_report
from macrodesk.cli.simulate import replicate_system
from macrodesk.families.dsge.model import load_model
from macrodesk.replication.dsge import DsgeExercises
from macrodesk.replication.papers import replication_of, system_replications
from macrodesk.reports.paper import estimate_sections, exercise_sections

# The exercises take the cores that the estimation leaves idle.
_NICENESS = 15


def replicate_paper(
    name: str, data: Path | None, out: Path, quick: bool, seed: int, joins: Sequence[str] = ()
) -> None:
    require_writable(out)
    if name in system_replications():
        replicate_system(Request(name, data, joins), out, quick, seed)
        return
    paper = replication_of(name)
    inputs = Request(name, data, joins).inputs([load_model(name)])
    exercises, simulated = DsgeExercises(name, inputs.bank, quick, seed), inputs.simulated
    with started(exercises.run, exercises.jobs, _NICENESS) as jobs, progress_bar() as on_progress:
        variants = exercises.estimate(on_progress)
        on_progress("Writing the report", 0.0)
        *sections, last = estimate_sections(exercises, variants, simulated)
        estimation = next(iter(variants.values())).estimation
        assert estimation is not None
        done = exercises.gather(estimation, jobs(partial(on_progress, "The other exercises")))
        sections += [*exercise_sections(paper, done, simulated, estimation.summary.converged), last]
    summary = estimation.summary
    warn_of(sections)
    warn(f"{title}: {reason}" for title, reason in done.failures.items())
    if summary.converged:
        print(summary.verdict)
    subtitle = (
        f"After {paper.paper}. {inputs.names}, {summary.first_period} to {summary.last_period}."
    )
    write_report(out, paper.title, subtitle, sections, [], simulated)
