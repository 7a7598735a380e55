"""What every estimator of an autoregression gives."""

from dataclasses import dataclass, field

from macrodesk.arrays import Floats
from macrodesk.var.draws import VarDraws


@dataclass(frozen=True)
class VarFit:
    """`point` is the estimate or posterior mean, laid out as one draw's coefficients.

    `criteria` holds each information criterion by number of lags, from one up.
    """

    point: Floats
    draws: VarDraws
    facts: list[str]
    warnings: list[str] = field(default_factory=list)
    criteria: dict[str, list[float]] = field(default_factory=dict)
    hyperparameters: dict[str, float] = field(default_factory=dict)
    prior_mean: Floats | None = None
    log_evidence: float | None = None
