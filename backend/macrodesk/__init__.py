"""Macrodesk: forecasting for the central banks of oil exporters."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from macrodesk.errors import MacrodeskError

if TYPE_CHECKING:
    from macrodesk.equations.regression import regress
    from macrodesk.equations.results import Regression
    from macrodesk.equations.systems.settings import ConvergenceSettings, SimulationSettings
    from macrodesk.families.arima.settings import Arima
    from macrodesk.families.autoregression.estimation import VarEstimation
    from macrodesk.families.autoregression.settings import BestAr, Bvar, RandomWalk, Var
    from macrodesk.families.calibrated.settings import Calibration
    from macrodesk.families.dsge.estimation import Estimation
    from macrodesk.families.dsge.model import load_model
    from macrodesk.families.dsge_var.settings import DsgeVar
    from macrodesk.families.equation_system.estimation import SystemEstimation
    from macrodesk.families.equation_system.model import load_system
    from macrodesk.families.estimate import check_estimation, estimate
    from macrodesk.families.from_files import forecast
    from macrodesk.families.inflation_components.settings import InflationComponents
    from macrodesk.families.loading import load_var
    from macrodesk.families.nowcast.settings import (
        BridgeEquations,
        CombinedNowcast,
        DynamicFactorModel,
    )
    from macrodesk.families.nowcast_from_files import nowcast
    from macrodesk.families.oil_exporter_qpm.settings import OilExporterQpm
    from macrodesk.families.pool.settings import Member, Pool
    from macrodesk.families.trend_bvar.settings import TrendBvar
    from macrodesk.families.trend_inflation.settings import TrendInflation
    from macrodesk.forecasting.comparison import compare_models
    from macrodesk.forecasting.scenarios import (
        Assumptions,
        Condition,
        Event,
        ForecastSettings,
        Judgement,
        Ramp,
        Scenario,
        Sweep,
    )
    from macrodesk.pack.document import Bank
    from macrodesk.pack.formats import write_pack
    from macrodesk.series.table import read_data, read_file
    from macrodesk.validation.interface import check_stability, compare_moments, evaluate
    from macrodesk.validation.settings import EvaluationSettings, MomentSettings, StabilitySettings

__version__ = "0.1.0"
__all__ = [
    "Arima",
    "Assumptions",
    "Bank",
    "BestAr",
    "BridgeEquations",
    "Bvar",
    "Calibration",
    "CombinedNowcast",
    "Condition",
    "ConvergenceSettings",
    "DsgeVar",
    "DynamicFactorModel",
    "Estimation",
    "EvaluationSettings",
    "Event",
    "ForecastSettings",
    "InflationComponents",
    "Judgement",
    "MacrodeskError",
    "Member",
    "MomentSettings",
    "OilExporterQpm",
    "Pool",
    "Ramp",
    "RandomWalk",
    "Regression",
    "Scenario",
    "SimulationSettings",
    "StabilitySettings",
    "Sweep",
    "SystemEstimation",
    "TrendBvar",
    "TrendInflation",
    "Var",
    "VarEstimation",
    "check_estimation",
    "check_stability",
    "compare_models",
    "compare_moments",
    "estimate",
    "evaluate",
    "forecast",
    "load_model",
    "load_system",
    "load_var",
    "nowcast",
    "read_data",
    "read_file",
    "regress",
    "write_pack",
]

# Imported on first use, so that a command loads only what it needs.
_HOMES = {
    "forecast": "families.from_files",
    "nowcast": "families.nowcast_from_files",
    "BridgeEquations": "families.nowcast.settings",
    "CombinedNowcast": "families.nowcast.settings",
    "DynamicFactorModel": "families.nowcast.settings",
    "InflationComponents": "families.inflation_components.settings",
    "Bank": "pack.document",
    "write_pack": "pack.formats",
    "Arima": "families.arima.settings",
    "Member": "families.pool.settings",
    "Calibration": "families.calibrated.settings",
    "OilExporterQpm": "families.oil_exporter_qpm.settings",
    "Pool": "families.pool.settings",
    "TrendBvar": "families.trend_bvar.settings",
    "TrendInflation": "families.trend_inflation.settings",
    "Condition": "forecasting.scenarios",
    "Assumptions": "forecasting.scenarios",
    "Event": "forecasting.scenarios",
    "Judgement": "forecasting.scenarios",
    "Ramp": "forecasting.scenarios",
    "Sweep": "forecasting.scenarios",
    "Estimation": "families.dsge.estimation",
    "ForecastSettings": "forecasting.scenarios",
    "Scenario": "forecasting.scenarios",
    "check_estimation": "families.estimate",
    "compare_models": "forecasting.comparison",
    "estimate": "families.estimate",
    "load_model": "families.dsge.model",
    "read_data": "series.table",
    "read_file": "series.table",
    "BestAr": "families.autoregression.settings",
    "Bvar": "families.autoregression.settings",
    "DsgeVar": "families.dsge_var.settings",
    "RandomWalk": "families.autoregression.settings",
    "Var": "families.autoregression.settings",
    "EvaluationSettings": "validation.settings",
    "MomentSettings": "validation.settings",
    "StabilitySettings": "validation.settings",
    "VarEstimation": "families.autoregression.estimation",
    "check_stability": "validation.interface",
    "compare_moments": "validation.interface",
    "evaluate": "validation.interface",
    "load_var": "families.loading",
    "ConvergenceSettings": "equations.systems.settings",
    "SimulationSettings": "equations.systems.settings",
    "SystemEstimation": "families.equation_system.estimation",
    "load_system": "families.equation_system.model",
    "regress": "equations.regression",
    "Regression": "equations.results",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'macrodesk' has no attribute '{name}'")
    return getattr(import_module(f"macrodesk.{_HOMES[name]}"), name)
