"""The stages of each kind of run, and how far a run has come through them."""

from macrodesk.families.stages import Stage
from macrodesk.service.broker import Queue
from macrodesk.service.families.schemas import FamilyBrief
from macrodesk.service.runs.schemas import RunDetail, RunRecord, RunSettings, Step
from macrodesk.service.runs.tables import Job, Run


def stages_of(run: Run) -> list[Stage]:
    settings = RunSettings.model_validate(run.settings)
    if run.kind in ("forecast", "moments", "simulation", "convergence"):
        return [Stage(run.kind, "Forecasting" if run.kind == "forecast" else "Simulating", 1, 1.0)]
    if run.kind != "estimation":
        origins = Stage("origin", "Estimating", settings.jobs, 0.95)
        return [origins, Stage("scores", "Computing results", 1, 0.05)]
    stages = settings.family.stages(settings.sampling, settings.jobs)
    left = round(1 - sum(stage.weight for stage in stages), 6)
    return [*stages, Stage("results", "Computing results", 1, left)]


def queue_next_stage(run: Run) -> bool:
    """Adds the jobs of the first stage that has none; False if no stage is left."""
    begun, stages = {job.stage for job in run.jobs}, stages_of(run)
    # The last stage takes seconds: a forecast, a simulation, or an estimation's results.
    queue: Queue = "scenarios" if all(stage.is_quick for stage in stages[:-1]) else "estimations"
    for stage in stages:
        if stage.name not in begun:
            run.jobs += [Job(stage=stage.name, position=i, queue=queue) for i in range(stage.jobs)]
            return True
    return False


def describe(run: Run) -> RunDetail:
    jobs = {(job.stage, job.position): job for job in run.jobs}
    steps, progress = [], 0.0
    for stage in stages_of(run):
        for position in range(stage.jobs):
            job = jobs.get((stage.name, position))
            step = {
                "stage": stage.label,
                "label": stage.label + f", {stage.name} {position + 1}" * (stage.jobs > 1),
                "status": job.status if job else "waiting",
                "progress": job.progress if job else 0.0,
            }
            steps.append(Step.model_validate(step))
            progress += steps[-1].progress * stage.weight / stage.jobs
    settings = (record := RunRecord.model_validate(run)).settings
    # What the jobs stored for each other has a number in its name, or is named after its stage.
    passed_on = {stage.name for stage in settings.family.stages(settings.sampling, 0)}
    return RunDetail(
        **dict(record),
        family=FamilyBrief.of(settings.family),
        progress=round(progress, 4),
        steps=steps,
        results=[name for name in run.artifacts if name.isalpha() and name not in passed_on],
    )
