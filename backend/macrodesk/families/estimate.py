"""Estimating a model of any family, from Python."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypedDict, Unpack, overload

import pandas as pd

from macrodesk.bayes.metropolis import Sampling
from macrodesk.families.interface import ForecastModel
from macrodesk.forecasting.results import Checks
from macrodesk.series.databank import Data, Databank

if TYPE_CHECKING:
    from macrodesk.families.dsge.estimation import DsgeEstimation
    from macrodesk.families.dsge.model import DsgeModel
    from macrodesk.families.equation_system.estimation import SystemEstimation
    from macrodesk.families.equation_system.model import SystemModel


class _Options(TypedDict, total=False):
    joined: Mapping[str, Data] | None
    start: str | None
    end: str | None
    draws: int | None
    chains: int
    seed: int
    method: str
    particles: int


@overload
def estimate(model: "DsgeModel", data: Data, **options: Unpack[_Options]) -> "DsgeEstimation": ...
@overload
def estimate(
    model: "SystemModel", data: Data, **options: Unpack[_Options]
) -> "SystemEstimation": ...
@overload
def estimate(model: ForecastModel, data: Data, **options: Unpack[_Options]) -> Any: ...
def estimate(
    model: ForecastModel,
    data: Data,
    *,
    joined: Mapping[str, Data] | None = None,
    start: str | None = None,
    end: str | None = None,
    draws: int | None = None,
    chains: int = 2,
    seed: int = 1,
    method: str = "metropolis",
    particles: int = 1_000,
) -> Any:
    """Estimate a model on a table of series. It gives the `FittedModel` of the model's family.

    `data` is what `read_data` or `read_file` gives, and `joined` has the other datasets that the
    recipe names. `draws` counts all chains, warm-up included: by default 80,000, or 10,000 of a
    BVAR and 2,000 of a VAR. With `method="smc"`, each chain is a population of `particles`.
    """
    length = {} if draws is None else {"draws": draws}
    sampling = Sampling.checked(
        "estimate", **length, chains=chains, seed=seed, method=method, particles=particles
    )
    return model.problem(_gathered(data, joined), start, end).estimate(sampling)


def check_estimation(
    model: ForecastModel,
    data: Data,
    *,
    joined: Mapping[str, Data] | None = None,
    start: str | None = None,
    end: str | None = None,
) -> Checks:
    """Before sampling: the data's scale and mean beside the model's, and how the prior fares."""
    model.family.require("checks")
    return model.problem(_gathered(data, joined), start, end).checks_before_sampling()


def _gathered(data: Data, joined: Mapping[str, Data] | None) -> pd.DataFrame | Databank:
    return data if isinstance(data, pd.DataFrame) and not joined else Databank.of(data, joined)
