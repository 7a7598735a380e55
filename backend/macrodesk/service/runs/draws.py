"""Reads back what an estimation stored. A field that a file lacks takes its default."""

from collections.abc import Mapping
from typing import Any

from macrodesk.bayes.metropolis import Chain
from macrodesk.bayes.mode import Mode
from macrodesk.forecasting.dsge_estimation import Estimation
from macrodesk.forecasting.estimated import restored
from macrodesk.forecasting.results import Summary
from macrodesk.forecasting.system_estimation import SystemEstimation
from macrodesk.forecasting.system_problem import SystemProblem
from macrodesk.forecasting.var_estimation import VarEstimation
from macrodesk.forecasting.var_problem import VarProblem
from macrodesk.service.artifacts import ArtifactStore, unpack_fields
from macrodesk.service.runs.schemas import RunSettings
from macrodesk.validation.origins import AnyProblem


def load_estimation(
    store: ArtifactStore,
    keys: Mapping[str, str],
    problem: AnyProblem,
    settings: RunSettings,
) -> Estimation | VarEstimation | SystemEstimation:
    """A VAR's draws are quicker to make again from their seed than to store, as is a system."""
    sampling = settings.sampling
    if isinstance(problem, SystemProblem):
        return SystemEstimation.of(problem, sampling.seed)
    if isinstance(problem, VarProblem):
        return VarEstimation.of(problem, sampling.draws, sampling.seed)
    summary = Summary.model_validate_json(store.get(keys["summary"]))
    return restored(problem, summary, load_chains(store, keys, sampling.chains))


def load_mode(store: ArtifactStore, keys: Mapping[str, str], name: str = "mode") -> Mode:
    fields = load_fields(store, keys[name])
    return Mode(**fields | {"warnings": tuple(fields["warnings"].tolist())})


def load_chains(store: ArtifactStore, keys: Mapping[str, str], count: int) -> list[Chain]:
    return [Chain(**load_fields(store, keys[f"chain_{i}"])) for i in range(count)]


def load_fields(store: ArtifactStore, key: str) -> dict[str, Any]:
    return unpack_fields(store.get(key))
