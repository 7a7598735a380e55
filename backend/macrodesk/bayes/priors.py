"""Dynare's prior families, each given by its mean and standard deviation."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, special

from macrodesk.arrays import Floats
from macrodesk.errors import suggestion


@dataclass(frozen=True)
class Prior:
    """Every family is a case of one log density, in `x` above `lower` and `y` below `upper`:

        constant + log_power*log(x) + complement_power*log(y) - (|x| / scale)^exponent

    For the normal, `x` is the distance from the mean.
    """

    family: str
    mean: float
    deviation: float
    lower: float
    upper: float
    quantile: Callable[[Any], Any]
    constant: float
    log_power: float = 0.0
    complement_power: float = 0.0
    scale: float = math.inf
    exponent: float = 1.0

    @property
    def mode(self) -> float:
        """The mean, where the density is flat or highest at both ends."""
        rising, falling = self.log_power, self.complement_power
        if self.family == "beta" and max(rising, falling) > 0:
            share = max(rising, 0) / (max(rising, 0) + max(falling, 0))
            return self.lower + share * (self.upper - self.lower)
        if self.family in ("normal", "uniform", "beta"):
            return self.mean
        return float(
            self.lower + self.scale * max(rising / self.exponent, 0) ** (1 / self.exponent)
        )

    def share_below(self, value: float) -> float:
        """The inverse of `quantile`."""
        low, high = 1e-15, 1 - 1e-15
        if not self.quantile(low) < value < self.quantile(high):
            return float(value >= self.quantile(high))
        return float(optimize.brentq(lambda p: self.quantile(p) - value, low, high, xtol=1e-16))


class JointPrior:
    """Independent priors, evaluated all at once."""

    def __init__(self, priors: Sequence[Prior]) -> None:
        self._constant = sum(prior.constant for prior in priors)
        self._origin = np.array([p.mean if p.family == "normal" else p.lower for p in priors])
        self._upper = np.array([p.upper if p.complement_power else 0.0 for p in priors])
        self._log_power = np.array([prior.log_power for prior in priors])
        self._complement_power = np.array([prior.complement_power for prior in priors])
        self._scale = np.array([prior.scale for prior in priors])
        self._exponent = np.array([prior.exponent for prior in priors])

    def log_density(self, point: Floats) -> float:
        """The point must lie within every support."""
        distance = np.abs(point - self._origin)
        terms = special.xlogy(self._log_power, distance)
        terms += special.xlogy(self._complement_power, self._upper - point)
        terms -= (distance / self._scale) ** self._exponent
        return float(terms.sum()) + self._constant


def make_prior(
    shape: str, mean: float, deviation: float, third: float = math.nan, fourth: float = math.nan
) -> Prior:
    """`third` and `fourth` move the ends of the support. A ValueError says what is wrong."""
    if shape not in _FAMILIES:
        raise ValueError(f"'{shape}' is not a prior shape.{suggestion(shape, _FAMILIES)}")
    build, lower, upper = _FAMILIES[shape]
    if shape == "uniform_pdf":
        return _uniform(mean, deviation, third, fourth)
    if upper == math.inf and lower == 0 and math.isfinite(fourth):
        raise ValueError(f"{shape} has no upper end. Bound the parameter before the shape.")
    lower = lower if math.isnan(third) else third
    upper = upper if math.isnan(fourth) else fourth
    if shape == "weibull_pdf" and lower != 0:
        raise ValueError(
            "a shifted Weibull prior is not supported: Dynare's density omits the shift."
        )
    if shape.startswith("inv_gamma"):
        # For these alone, Dynare adds the shift to the stated mean.
        mean += lower
    if not lower < mean < upper:
        raise ValueError(f"the prior mean must lie between {lower:g} and {upper:g}.")
    if not deviation > 0 or (math.isinf(deviation) and not shape.startswith("inv_gamma")):
        raise ValueError("the prior standard deviation must be positive and finite.")
    if shape != "normal_pdf" and math.isinf(lower):
        raise ValueError(f"{shape} needs a finite lower end.")
    return build(mean, deviation, lower, upper)


def _normal(mean: float, deviation: float, lower: float, upper: float) -> Prior:
    return Prior(
        "normal",
        mean,
        deviation,
        lower,
        upper,
        quantile=lambda p: mean + deviation * special.ndtri(p),
        constant=-math.log(deviation * math.sqrt(2 * math.pi)),
        scale=deviation * math.sqrt(2),
        exponent=2.0,
    )


def _beta(mean: float, deviation: float, lower: float, upper: float) -> Prior:
    width = upper - lower
    limit = math.sqrt((mean - lower) * (upper - mean))
    if not deviation < limit < math.inf:
        raise ValueError(f"a beta prior with mean {mean:g} needs a deviation below {limit:.4g}.")
    total = (limit / deviation) ** 2 - 1
    a, b = total * (mean - lower) / width, total * (upper - mean) / width
    return Prior(
        "beta",
        mean,
        deviation,
        lower,
        upper,
        quantile=lambda p: lower + width * special.betaincinv(a, b, p),
        constant=-special.betaln(a, b) - (a + b - 1) * math.log(width),
        log_power=a - 1,
        complement_power=b - 1,
    )


def _gamma(mean: float, deviation: float, lower: float, upper: float) -> Prior:
    shape = ((mean - lower) / deviation) ** 2
    return _power_gamma("gamma", mean, deviation, lower, shape, (mean - lower) / shape, 1.0)


def _inverse_gamma_2(mean: float, deviation: float, lower: float, upper: float) -> Prior:
    shape = 2 + ((mean - lower) / deviation) ** 2
    scale = (mean - lower) * (shape - 1)
    return _power_gamma("inverse gamma 2", mean, deviation, lower, shape, scale, -1.0)


def _inverse_gamma_1(mean: float, deviation: float, lower: float, upper: float) -> Prior:
    """For a standard deviation whose square is inverse gamma."""

    def log_mean(shape: float) -> float:
        return -math.log(special.poch(shape - 0.5, 0.5))

    def excess(log_above_one: float) -> float:
        return -log_above_one - 2 * log_mean(1 + math.exp(log_above_one)) - spread

    spread = math.log1p((deviation / (mean - lower)) ** 2)
    shape = 1.0 if spread > 50 else 1 + math.exp(_root(excess, -60, 25))
    scale = (mean - lower) / math.exp(log_mean(shape))
    return _power_gamma("inverse gamma", mean, deviation, lower, shape, scale, -2.0)


def _weibull(mean: float, deviation: float, lower: float, upper: float) -> Prior:
    def excess(shape: float) -> float:
        return math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape) - spread

    spread = math.log1p((deviation / (mean - lower)) ** 2)
    shape = _root(excess, 0.02, 1e5)
    scale = (mean - lower) / math.gamma(1 + 1 / shape)
    return _power_gamma("Weibull", mean, deviation, lower, 1.0, scale, shape)


def _power_gamma(
    family: str,
    mean: float,
    deviation: float,
    lower: float,
    shape: float,
    scale: float,
    exponent: float,
) -> Prior:
    """The prior under which ((x - lower) / scale)^exponent is a standard gamma variable."""
    inverse = special.gammaincinv if exponent > 0 else special.gammainccinv
    return Prior(
        family,
        mean,
        deviation,
        lower,
        math.inf,
        quantile=lambda p: lower + scale * inverse(shape, p) ** (1 / exponent),
        constant=math.log(abs(exponent)) - math.lgamma(shape) - shape * exponent * math.log(scale),
        log_power=shape * exponent - 1,
        scale=scale,
        exponent=exponent,
    )


def _uniform(mean: float, deviation: float, lower: float, upper: float) -> Prior:
    if math.isnan(lower) and math.isnan(upper):
        lower, upper = mean - math.sqrt(3) * deviation, mean + math.sqrt(3) * deviation
    if not 0 < upper - lower < math.inf:
        raise ValueError("a uniform prior needs a mean and a deviation, or both its ends.")
    return Prior(
        "uniform",
        (lower + upper) / 2,
        (upper - lower) / math.sqrt(12),
        lower,
        upper,
        quantile=lambda p: lower + p * (upper - lower),
        constant=-math.log(upper - lower),
    )


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    if function(low) * function(high) > 0:
        raise ValueError("no prior of this shape has that mean and standard deviation.")
    return float(optimize.brentq(function, low, high, xtol=1e-14))


_FAMILIES: dict[str, tuple[Callable[[float, float, float, float], Prior], float, float]] = {
    "normal_pdf": (_normal, -math.inf, math.inf),
    "beta_pdf": (_beta, 0.0, 1.0),
    "gamma_pdf": (_gamma, 0.0, math.inf),
    "inv_gamma_pdf": (_inverse_gamma_1, 0.0, math.inf),
    "inv_gamma1_pdf": (_inverse_gamma_1, 0.0, math.inf),
    "inv_gamma2_pdf": (_inverse_gamma_2, 0.0, math.inf),
    "weibull_pdf": (_weibull, 0.0, math.inf),
    "uniform_pdf": (_uniform, -math.inf, math.inf),
}
