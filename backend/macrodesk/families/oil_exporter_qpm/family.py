from macrodesk.families.family import STATE_SPACE_RESULTS, Family
from macrodesk.families.oil_exporter_qpm.forecast import QpmForecaster
from macrodesk.families.oil_exporter_qpm.model import NAME, QpmModel
from macrodesk.families.oil_exporter_qpm.problem import QpmProblem
from macrodesk.families.oil_exporter_qpm.settings import OilExporterQpm

FAMILIES = [
    Family(
        NAME,
        "Projection model",
        "A policy model, with the exchange rate, the budget, the oil fund and reserves.",
        QpmModel,
        QpmProblem,
        form=OilExporterQpm,
        sampling="none",
        usual_horizon=12,
        results=tuple(name for name in STATE_SPACE_RESULTS if name != "dynamics"),
        analyses=("calibration",),
        refusals={"moments": "Its series have unit roots, so it has no moments to compare."},
        looks_forward=True,
        supports=QpmForecaster.supports,
    )
]
