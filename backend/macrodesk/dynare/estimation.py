"""`estimation`: the mode, and then draws if the file asks for them."""

import math
from dataclasses import asdict
from functools import partial
from pathlib import PurePosixPath

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Sampling
from macrodesk.bayes.mode import Mode, given_mode
from macrodesk.charts.document import Section
from macrodesk.dsge.estimation import posterior_mode
from macrodesk.dsge.mode_file import stored_mode
from macrodesk.dsge.posterior import Posterior
from macrodesk.dynare import estimates, forecasts, posterior_results, smoothing
from macrodesk.dynare.context import Context
from macrodesk.dynare.dsge_var import add_var_results
from macrodesk.errors import ModelError
from macrodesk.language.companions import plain_name
from macrodesk.language.model import Model, Task

_LEAST_DRAWS = 2_000


def estimation(task: Task, context: Context, section: Section) -> None:
    model = context.inherited(task, section)
    earlier = context.parameter_sets.get("posterior_mode") or context.parameter_sets.get("mle_mode")
    context.parameter_sets, context.converged = {}, True
    problem = context.problem(model, section)
    posterior, names = problem.posterior, [row.name for row in model.estimated]
    if not names:
        section.facts.append("Nothing is estimated, so this only smooths.")
        systems = [smoothing.fixed_system(problem)]
        smoothing.add_smoothed(problem, systems, section)
        forecasts.add_after_estimation(problem, systems, context, section)
        return

    sampling = _sampling(model, posterior, context, section)
    checks = problem.checks_before_sampling()
    estimates.add_checks(checks, section)
    for warning in checks.warnings:
        context.on_warning(warning)
    mode = None
    if sampling is None or sampling.method != "smc":
        mode = _mode(model, posterior, sampling is not None, earlier, context, section)
    if sampling is None:
        assert mode is not None
        points = {"posterior_mode" if posterior.has_priors else "mle_mode": mode.point}
        estimates.add_mode(posterior, mode, section)
        systems, drawn = [posterior.system(mode.point)], mode.point[None]
    else:
        result = problem.estimate(
            sampling, context.on_progress, {"mode": asdict(mode)} if mode else None
        )
        context.converged, drawn = result.summary.converged, result.draws
        systems = result.dsge.systems
        context.mark(section)
        points = {
            f"posterior_{kind}": np.array([getattr(p, kind) for p in result.summary.parameters])
            for kind in ("mean", "mode", "median")
        }
        context.on_progress("Writing the results", 0.0)
        estimates.add_posterior(result, context, section)
    context.parameter_sets = {
        kind: dict(zip(names, point.tolist(), strict=True)) for kind, point in points.items()
    }
    context.setter, context.in_force = task, next(iter(context.parameter_sets.values()))
    if posterior.is_for_a_var:
        add_var_results(problem, drawn, context, section)
    smoothing.add_smoothed(problem, systems, section)
    posterior_results.add_asked(model, systems, context, section)
    forecasts.add_after_estimation(problem, systems, context, section)


def _sampling(
    model: Model, posterior: Posterior, context: Context, section: Section
) -> Sampling | None:
    task, choices = model.estimation, context.choices
    length = model.integer_option(task, "mh_replic", 20_000)
    chains = min(max(model.integer_option(task, "mh_nblocks", 2), 2), 16)
    asked = task.options.get("posterior_sampling_method", "random_walk_metropolis_hastings")
    method = choices.sampler or ("smc" if asked in ("hssmc", "dsmh") else "metropolis")
    draws = length * chains if choices.draws is None else choices.draws
    if not posterior.has_priors:
        if choices.draws or choices.sampler:
            section.warnings.append("There are no priors, so nothing is sampled.")
        return None
    if "load_mh_file" in task.options:
        if not draws and method != "smc" and choices.draws is None:
            raise model.source.error(
                "Dynare's stored draws are not read. Sample anew with --draws, or stop at the mode "
                "with --draws 0.",
                task.position,
            )
        section.warnings.append("Dynare's stored draws are not read, in spite of 'load_mh_file'.")
    if not draws and not (method == "smc" and (choices.sampler or choices.draws is None)):
        return None
    if method == "metropolis" and asked != "random_walk_metropolis_hastings":
        section.facts.append(f"In place of '{asked}', an adaptive random walk draws the posterior.")
    share = min(max(model.real_option(task, "mh_drop", 0.5), 0.05), 0.9)
    least = max(_LEAST_DRAWS, chains * math.ceil(102 / (1 - share)))
    if method == "metropolis" and draws < least:
        section.facts.append(f"The draws are raised from {draws:,} to the least, {least:,}.")
    return Sampling.checked(
        "estimation",
        draws=max(draws, least),
        chains=chains,
        warmup_share=share,
        seed=context.seed(model),
        method=method,
        particles=choices.particles,
    )


def _mode(
    model: Model,
    posterior: Posterior,
    will_sample: bool,
    earlier: dict[str, float] | None,
    context: Context,
    section: Section,
) -> Mode:
    searches = model.estimation.options.get("mode_compute") != "0"
    stored = _stored(model, posterior, searches or will_sample, earlier, section)
    if searches or (will_sample and stored is None):
        guesses = [] if stored is None else [stored]
        return posterior_mode(posterior, partial(context.on_progress, "Finding the mode"), guesses)
    point = posterior.initial if stored is None else stored
    posterior.evaluate(point)
    source = "the initial values" if stored is None else "the values in the mode file"
    section.facts.append(f"With mode_compute=0 there is no search: {source} stand for the mode.")
    names = [parameter.name for parameter in posterior.parameters]
    return given_mode(posterior.log_density, posterior.space, point, names)


def _stored(
    model: Model,
    posterior: Posterior,
    is_optional: bool,
    earlier: dict[str, float] | None,
    section: Section,
) -> Floats | None:
    name = model.estimation.options.get("mode_file")
    if not name:
        return None
    # Dynare would just have written this file, over any that is there now.
    own_file = f"{model.source.name.removesuffix('.mod')}_mode"
    if earlier and PurePosixPath(plain_name(name)).stem == own_file:
        return np.array([earlier[parameter.name] for parameter in posterior.parameters])
    try:
        point, remarks = stored_mode(model, posterior.initial)
    except ModelError as error:
        if not is_optional:
            raise
        section.warnings.append(f"{str(error).splitlines()[0]} The mode is sought without it.")
        return None
    section.warnings += remarks
    return point
