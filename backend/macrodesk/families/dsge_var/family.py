from dataclasses import replace

from macrodesk.bayes.metropolis import Sampling
from macrodesk.families.dsge.family import DSGE
from macrodesk.families.dsge.stages import sampling_stages
from macrodesk.families.dsge_var.problem import DsgeVarProblem
from macrodesk.families.dsge_var.settings import DsgeVar
from macrodesk.families.stages import Stage


def _stages(sampling: Sampling, grid_size: int) -> list[Stage]:
    if not grid_size:
        return sampling_stages(sampling)
    return [Stage("weight", "Trying the grid", grid_size, 0.3), *sampling_stages(sampling, 0.45)]


FAMILIES = [
    replace(
        DSGE,
        kind="dsge_var",
        title="DSGE-VAR",
        description="A VAR that has a DSGE model for its prior.",
        problem=DsgeVarProblem,
        form=DsgeVar,
        suffix="",
        base=DSGE.kind,
        stages=_stages,
        looks_forward=False,
        # A year of lags is more than most samples can bear with a DSGE model's many observables.
        suggested={"lags": 1},
    )
]
