"""The stages of a DSGE model's estimation: the mode and the chains, or populations and the mode."""

from dataclasses import asdict

from macrodesk.bayes.metropolis import Sampling, run_chain
from macrodesk.bayes.mode import Mode
from macrodesk.bayes.smc import run_population
from macrodesk.dsge.estimation import mode_among, posterior_mode
from macrodesk.dsge.posterior import Posterior
from macrodesk.families.stages import Stage, StageJob, Stored, stored_chains


def sampling_stages(sampling: Sampling, weight: float = 0.75) -> list[Stage]:
    """`weight` is that of the chains."""
    mode = Stage("mode", "Finding the mode", 1, 0.1)
    chains = Stage("chain", "Sampling", sampling.chains, weight)
    return (
        [chains._replace(name="population"), mode] if sampling.method == "smc" else [mode, chains]
    )


def run_sampling_job(posterior: Posterior, job: StageJob, known: Mode | None = None) -> Stored:
    """A mode that is `known` is not sought again."""
    sampling, on_progress = job.sampling, job.on_progress
    if job.stage == "mode":
        if sampling.method == "smc":
            known = mode_among(posterior, stored_chains(job.stored, sampling.chains), on_progress)
        return {"mode": asdict(known or posterior_mode(posterior, on_progress))}
    if job.stage == "population":
        chain = run_population(posterior, sampling, job.position, on_progress)
    else:
        density, space, mode = posterior.log_density, posterior.space, stored_mode(job.stored)
        chain = run_chain(
            density, space, mode, sampling, job.position, on_progress, job.checkpoints
        )
    return {f"chain_{job.position}": asdict(chain)}


def stored_mode(stored: Stored, name: str = "mode") -> Mode:
    """A field that an earlier release did not store takes its default."""
    fields = dict(stored[name])
    return Mode(**fields | {"warnings": tuple(map(str, fields["warnings"]))})
