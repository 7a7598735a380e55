from macrodesk.families.equation_system.model import SystemModel
from macrodesk.families.equation_system.problem import SystemProblem
from macrodesk.families.equation_system.settings import SystemForm
from macrodesk.families.family import Family

# A system may lack these for want of an exogenous path, and its estimates still stand.
_SOLVED = ("forecast", "responses", "decomposition")

FAMILIES = [
    Family(
        "system",
        "Equation system",
        "Identities and estimated equations.",
        SystemModel,
        SystemProblem,
        form=SystemForm,
        suffix=".eqs",
        sampling="none",
        results=("equations", "legend", "observables", *_SOLVED, "summary"),
        optional_results=_SOLVED,
        analyses=("simulation", "convergence"),
        refusals={
            "moments": "An equation system's variables trend, so it has no moments to compare.",
            "draws": "An equation system is estimated equation by equation, so it has no draws.",
        },
        conditioning="instruments",
    )
]
