from macrodesk.families.dsge.model import DsgeModel
from macrodesk.families.dsge.problem import DsgeProblem
from macrodesk.families.dsge.stages import sampling_stages
from macrodesk.families.family import STATE_SPACE_RESULTS, Family

DSGE = Family(
    "dsge",
    "DSGE",
    "Open a Dynare file, or start from a small one.",
    DsgeModel,
    DsgeProblem,
    suffix=".mod",
    sampling="chains",
    stages=lambda sampling, _: sampling_stages(sampling),
    results=(*STATE_SPACE_RESULTS[:3], "diagnostics", *STATE_SPACE_RESULTS[3:]),
    analyses=("priors", "sliders", "checks", "draws", "moments"),
    looks_forward=True,
    supports=("history", "near_term"),
)
FAMILIES = [DSGE]
