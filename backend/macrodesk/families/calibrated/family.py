from macrodesk.families.calibrated.problem import CalibratedDsge
from macrodesk.families.calibrated.settings import Calibration
from macrodesk.families.dsge.family import DSGE
from macrodesk.families.family import Family

FAMILIES = [
    Family(
        "calibrated",
        "Calibrated model",
        "A Dynare file's own values, filtered and forecast with no sampling.",
        DSGE.model,
        CalibratedDsge,
        form=Calibration,
        base=DSGE.kind,
        sampling="none",
        analyses=("priors", "sliders", "checks", "moments", "calibration"),
        looks_forward=True,
        supports=DSGE.supports,
    )
]
