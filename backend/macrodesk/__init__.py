"""Macrodesk: forecasting for the central banks of oil exporters."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from macrodesk.errors import MacrodeskError

if TYPE_CHECKING:
    from macrodesk.equations.regression import regress
    from macrodesk.equations.results import Regression
    from macrodesk.equations.systems.settings import ConvergenceSettings, SimulationSettings
    from macrodesk.forecasting.comparison import compare_models
    from macrodesk.forecasting.estimated import Estimation, check_estimation, estimate
    from macrodesk.forecasting.linked import load_model, load_var
    from macrodesk.forecasting.linked_system import load_system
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
    from macrodesk.forecasting.system_estimation import SystemEstimation
    from macrodesk.forecasting.var_estimation import VarEstimation
    from macrodesk.series.table import read_data, read_file
    from macrodesk.validation.interface import check_stability, compare_moments, evaluate
    from macrodesk.validation.settings import EvaluationSettings, MomentSettings, StabilitySettings
    from macrodesk.var.forms import BestAr, Bvar, DsgeVar, RandomWalk, Var

__version__ = "0.1.0"
__all__ = [
    "Assumptions",
    "BestAr",
    "Bvar",
    "Condition",
    "ConvergenceSettings",
    "DsgeVar",
    "Estimation",
    "EvaluationSettings",
    "Event",
    "ForecastSettings",
    "Judgement",
    "MacrodeskError",
    "MomentSettings",
    "Ramp",
    "RandomWalk",
    "Regression",
    "Scenario",
    "SimulationSettings",
    "StabilitySettings",
    "Sweep",
    "SystemEstimation",
    "Var",
    "VarEstimation",
    "check_estimation",
    "check_stability",
    "compare_models",
    "compare_moments",
    "estimate",
    "evaluate",
    "load_model",
    "load_system",
    "load_var",
    "read_data",
    "read_file",
    "regress",
]

# Imported on first use, so that a command loads only what it needs.
_HOMES = {
    "Condition": "forecasting.scenarios",
    "Assumptions": "forecasting.scenarios",
    "Event": "forecasting.scenarios",
    "Judgement": "forecasting.scenarios",
    "Ramp": "forecasting.scenarios",
    "Sweep": "forecasting.scenarios",
    "Estimation": "forecasting.estimated",
    "ForecastSettings": "forecasting.scenarios",
    "Scenario": "forecasting.scenarios",
    "check_estimation": "forecasting.estimated",
    "compare_models": "forecasting.comparison",
    "estimate": "forecasting.estimated",
    "load_model": "forecasting.linked",
    "read_data": "series.table",
    "read_file": "series.table",
    "BestAr": "var.forms",
    "Bvar": "var.forms",
    "DsgeVar": "var.forms",
    "RandomWalk": "var.forms",
    "Var": "var.forms",
    "EvaluationSettings": "validation.settings",
    "MomentSettings": "validation.settings",
    "StabilitySettings": "validation.settings",
    "VarEstimation": "forecasting.var_estimation",
    "check_stability": "validation.interface",
    "compare_moments": "validation.interface",
    "evaluate": "validation.interface",
    "load_var": "forecasting.linked",
    "ConvergenceSettings": "equations.systems.settings",
    "SimulationSettings": "equations.systems.settings",
    "SystemEstimation": "forecasting.system_estimation",
    "load_system": "forecasting.linked_system",
    "regress": "equations.regression",
    "Regression": "equations.results",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'macrodesk' has no attribute '{name}'")
    return getattr(import_module(f"macrodesk.{_HOMES[name]}"), name)
