from functools import partial

from macrodesk.families.autoregression.model import VarModel
from macrodesk.families.autoregression.problem import VarProblem
from macrodesk.families.autoregression.settings import BestAr, Bvar, RandomWalk, Var
from macrodesk.families.family import Family

_family = partial(Family, model=VarModel, problem=VarProblem)

FAMILIES = [
    _family("var", "VAR", "A vector autoregression, by least squares.", form=Var),
    _family(
        "bvar",
        "BVAR",
        "A VAR with the Minnesota prior. Choose its series, lags and prior in a form.",
        form=Bvar,
        usual_draws=10_000,
    ),
    _family(
        "random_walk",
        "Random walk",
        "Each output stays at its last value.",
        form=RandomWalk,
        is_benchmark=True,
    ),
    _family(
        "best_ar",
        "Best AR",
        "Each output from its own past, with lags chosen by a criterion.",
        form=BestAr,
        is_benchmark=True,
    ),
]
