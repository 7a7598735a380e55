"""The Gibbs sampler of a regression with a moving mean, stochastic volatility and fat tails.

    y[t]    = x[t] @ b + sum of c[t] + seasonal[t] + exp(h[t] / 2) e[t],    e ~ Student t
    c[t, j] = root[j] c[t-1, j] + sqrt(ratio[j]) exp(h[t] / 2) u[t, j]
    h[t]    = level + persistence (h[t-1] - level) + step v[t]

The unobserved components c are a slow trend and, if there are two, a cycle. The seasonal pattern
takes a random step each year. This is the model of Stock and Watson (2016), "Core inflation and
trend inflation", with regressors, and with one volatility for the trend and the noise.

The coefficients and ratios are drawn with the components integrated out, by the Kalman filter. The
volatility is drawn as in Kim, Shephard and Chib (1998), with the ten normals of Omori, Chib,
Shephard and Nakajima (2007).
"""

import math
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.compiled.jit import inner_kernel, kernel

# The mixture of normals that stands for the log of a squared normal: share, mean and variance.
MIXTURE = np.array(
    [
        [0.00609, 1.92677, 0.11265],
        [0.04775, 1.34744, 0.17788],
        [0.13057, 0.73504, 0.26768],
        [0.20674, 0.02266, 0.40611],
        [0.22715, -0.85173, 0.62699],
        [0.18842, -1.97278, 0.98583],
        [0.12047, -3.46788, 1.57469],
        [0.05591, -5.55246, 2.54498],
        [0.01575, -8.68384, 4.16591],
        [0.00115, -14.65, 7.33342],
    ]
).T.copy()
_HEIGHTS = MIXTURE[0] / np.sqrt(MIXTURE[2])
# A draw has the coefficients, the ratios, and then these.
LEVEL, STEP, DEGREES, SEASONAL_STEP, SEASONAL_SIZE = -5, -4, -3, -2, -1
OTHERS = 5
FEWEST_DEGREES = 3.0
# The degrees of freedom above the fewest are exponential, with this mean.
_MEAN_DEGREES = 6.0
# The prior of each variance counts as this many observations.
_STEP_WORTH, _SEASONAL_WORTH = 20.0, 4.0
# Standard deviations, in logs, of the priors of a ratio and of the volatility's level.
_RATIO_SPREAD, _LEVEL_SPREAD = 1.0, 1.5
# Of the usual variance. It keeps a stretch with no change at all from having no volatility.
_LEAST_VARIANCE = 1e-3


class Priors(NamedTuple):
    """`scale` is the noise's usual standard deviation, and `ratios` and `step` are typical values.

    `seasons` is `[season, contrast]`, with columns that are orthogonal and sum to zero, or empty.
    """

    means: Floats
    deviations: Floats
    roots: Floats
    ratios: Floats
    scale: float
    persistence: float
    step: float
    seasons: Floats


@kernel
def run_gibbs(
    y: Floats,
    x: Floats,
    priors: Priors,
    warmup: int,
    is_fixed: bool,
    draws: Floats,
    random: np.random.Generator,
) -> tuple[Floats, Floats]:
    """Fills in `draws[draw, parameter]` or, if they are fixed, draws only the states under each.

    It gives the `[draw, state]` of the last period, and the mean over draws of `[period, state]`.
    The states are the components, h, and the pattern by season from that period on. NaN in `y` is
    a gap.
    """
    periods, size, count, year = len(y), x.shape[1], len(priors.roots), len(priors.seasons)
    point = _first_point(priors)
    components, shocks = np.zeros((periods, count)), np.zeros((periods, count))
    volatility, weights = np.full(periods, point[LEVEL]), np.ones(periods)
    pattern = np.zeros((-(-periods // max(year, 1)), priors.seasons.shape[1]))
    seasonal, rest = np.zeros(periods), np.zeros(periods)
    last, means = np.zeros((len(draws), count + 1 + year)), np.zeros((periods, count + 2))
    for sweep in range(-warmup, len(draws)):
        if is_fixed:
            point[:] = draws[max(sweep, 0)]
        variance = np.exp(volatility)
        noise = variance * weights
        for t in range(periods):
            rest[t] = y[t] - seasonal[t]
        ratios = point[size : size + count]
        gains, spreads = _kalman_gains(y, priors.roots, ratios, variance, noise)
        if size and not is_fixed:
            _draw_coefficients(rest, x, priors, gains, spreads, point, random)
        for t in range(periods):
            for i in range(size):
                rest[t] -= x[t, i] * point[i]
        if count and not is_fixed:
            proposed = ratios * np.exp(0.7 * random.standard_normal(count))
            others = _kalman_gains(y, priors.roots, proposed, variance, noise)
            gain = _ratio_density(rest, priors, proposed, others[0], others[1])
            gain -= _ratio_density(rest, priors, ratios, gains, spreads)
            if gain > -random.standard_exponential():
                ratios[:], (gains, spreads) = proposed, others
        _draw_components(
            rest, priors.roots, ratios, variance, noise, gains, spreads, components, shocks, random
        )
        for t in range(periods):
            for j in range(count):
                rest[t] -= components[t, j]
        if year:
            _draw_seasons(rest, noise, priors, point, is_fixed, pattern, seasonal, random)
        _draw_outliers(rest, variance, point, is_fixed, weights, random)
        _draw_volatility(rest / np.sqrt(weights), shocks, priors, point, volatility, random)
        if not is_fixed:
            _draw_volatility_law(volatility, priors, point, random)
        if sweep >= 0:
            for i in range(len(point) * (not is_fixed)):
                draws[sweep, i] = point[i]
            for t in range(periods):
                for j in range(count):
                    means[t, j] += components[t, j] / len(draws)
                means[t, count] += volatility[t] / len(draws)
                means[t, count + 1] += seasonal[t] / len(draws)
            for j in range(count):
                last[sweep, j] = components[-1, j]
            last[sweep, count] = volatility[-1]
            for j in range(year):
                last[sweep, count + 1 + j] = seasonal[periods - year + j]
    return last, means


@kernel
def _first_point(priors: Priors) -> Floats:
    size, count = len(priors.means), len(priors.ratios)
    point = np.zeros(size + count + OTHERS)
    for i in range(size):
        point[i] = priors.means[i]
    for j in range(count):
        point[size + j] = priors.ratios[j]
    point[LEVEL], point[STEP] = 2 * math.log(priors.scale), priors.step
    point[DEGREES] = FEWEST_DEGREES + _MEAN_DEGREES / 2
    point[SEASONAL_STEP], point[SEASONAL_SIZE] = 0.03 * priors.scale, priors.scale
    return point


@kernel
def _kalman_gains(
    y: Floats, roots: Floats, ratios: Floats, variance: Floats, noise: Floats
) -> tuple[Floats, Floats]:
    """`[period, component]`, and the variance of each period's surprise, which in a gap is 0."""
    count = len(roots)
    gains, spreads, cover = np.zeros((len(y), count)), np.zeros(len(y)), np.zeros((count, count))
    for t in range(len(y)):
        for j in range(count):
            cover[j, j] += ratios[j] * variance[t] / (1 if t else 1 - roots[j] ** 2)
        if not math.isnan(y[t]):
            spreads[t] = noise[t]
            for j in range(count):
                for k in range(count):
                    gains[t, j] += cover[j, k]
                spreads[t] += gains[t, j]
            for j in range(count):
                gains[t, j] /= spreads[t]
        for j in range(count):
            for k in range(count):
                cover[j, k] -= gains[t, j] * gains[t, k] * spreads[t]
                cover[j, k] *= roots[j] * roots[k]
    return gains, spreads


@kernel
def _surprises(values: Floats, roots: Floats, gains: Floats, spreads: Floats) -> Floats:
    mean, found = np.zeros(len(roots)), np.zeros(len(values))
    for t in range(len(values)):
        if spreads[t]:
            found[t] = values[t]
            for j in range(len(roots)):
                found[t] -= mean[j]
        for j in range(len(roots)):
            mean[j] = roots[j] * (mean[j] + gains[t, j] * found[t])
    return found


@kernel
def _draw_coefficients(
    y: Floats,
    x: Floats,
    priors: Priors,
    gains: Floats,
    spreads: Floats,
    point: Floats,
    random: np.random.Generator,
) -> None:
    """Generalised least squares, on the filter's surprises in y and in each regressor."""
    size, roots = x.shape[1], priors.roots
    products, row = np.zeros((size + 1, size + 1)), np.zeros(size + 1)
    mean = np.zeros((len(roots), size + 1))
    for t in range(len(y)):
        for i in range(size):
            row[i] = x[t, i] if spreads[t] else 0.0
        row[size] = y[t] if spreads[t] else 0.0
        for j in range(len(roots) if spreads[t] else 0):
            for i in range(size + 1):
                row[i] -= mean[j, i]
        for j in range(len(roots)):
            for i in range(size + 1):
                mean[j, i] = roots[j] * (mean[j, i] + gains[t, j] * row[i])
        for i in range(size + 1 if spreads[t] else 0):
            weighted = row[i] / spreads[t]
            for k in range(i + 1):
                products[i, k] += weighted * row[k]
    for i in range(size):
        products[i, i] += priors.deviations[i] ** -2
        products[size, i] += priors.means[i] / priors.deviations[i] ** 2
    _factorise(products, size)
    for i in range(size - 1, -1, -1):
        total = products[size, i] + random.standard_normal()
        for k in range(i + 1, size):
            total -= products[k, i] * point[k]
        point[i] = total / products[i, i]


@inner_kernel
def _factorise(lower: Floats, size: int) -> None:
    """Cholesky's, in place. The rows past `size` are solved forwards with it."""
    for j in range(size):
        for i in range(j, len(lower)):
            for k in range(j):
                lower[i, j] -= lower[i, k] * lower[j, k]
            lower[i, j] = math.sqrt(lower[j, j]) if i == j else lower[i, j] / lower[j, j]


@kernel
def _ratio_density(
    rest: Floats, priors: Priors, ratios: Floats, gains: Floats, spreads: Floats
) -> float:
    surprises, total = _surprises(rest, priors.roots, gains, spreads), 0.0
    for j in range(len(ratios)):
        total += (math.log(ratios[j] / priors.ratios[j]) / _RATIO_SPREAD) ** 2
    for t in range(len(rest)):
        if spreads[t]:
            total += math.log(spreads[t]) + surprises[t] ** 2 / spreads[t]
    return -total / 2


@kernel
def _draw_components(
    rest: Floats,
    roots: Floats,
    ratios: Floats,
    variance: Floats,
    noise: Floats,
    gains: Floats,
    spreads: Floats,
    components: Floats,
    shocks: Floats,
    random: np.random.Generator,
) -> None:
    """Durbin and Koopman's simulation smoother. `shocks` get each u[t, j] exp(h[t] / 2)."""
    periods, count = components.shape
    missed, state = rest.copy(), np.zeros(count)
    for t in range(periods if count else 0):
        for j in range(count):
            shocks[t, j] = math.sqrt(variance[t]) * random.standard_normal()
            size = math.sqrt(ratios[j] / (1 if t else 1 - roots[j] ** 2))
            state[j] = roots[j] * state[j] + size * shocks[t, j]
            missed[t] -= state[j]
        missed[t] -= math.sqrt(noise[t]) * random.standard_normal()
    surprises, weights = _surprises(missed, roots, gains, spreads), np.zeros(count)
    for t in range(periods - 1, -1, -1):
        pull = surprises[t] / spreads[t] if spreads[t] else 0.0
        for j in range(count):
            weights[j] *= roots[j]
            pull -= gains[t, j] * weights[j]
        for j in range(count):
            weights[j] += pull
            size = math.sqrt(ratios[j] / (1 if t else 1 - roots[j] ** 2))
            shocks[t, j] += size * variance[t] * weights[j]
    for t in range(periods):
        for j in range(count):
            size = math.sqrt(ratios[j] / (1 if t else 1 - roots[j] ** 2))
            components[t, j] = (roots[j] * components[t - 1, j] if t else 0) + size * shocks[t, j]


@kernel
def _draw_chain(
    precisions: Floats,
    pulls: Floats,
    root: float,
    step: float,
    first: float,
    random: np.random.Generator,
) -> Floats:
    """An AR(1) about zero, whose first value has the standard deviation `first`. Each period is
    observed with a precision, and `pulls` is that times what was observed."""
    length, link = len(pulls), -root / step**2
    diagonal, path = np.zeros(length), np.zeros(length)
    for t in range(length):
        own = precisions[t] + (step**-2 if t else first**-2) - root * link * (t < length - 1)
        below = link / diagonal[t - 1] if t else 0.0
        diagonal[t] = math.sqrt(own - below**2)
        path[t] = (pulls[t] - (below * path[t - 1] if t else 0.0)) / diagonal[t]
    for t in range(length - 1, -1, -1):
        later = link / diagonal[t] * path[t + 1] if t < length - 1 else 0.0
        path[t] = (path[t] + random.standard_normal() - later) / diagonal[t]
    return path


@kernel
def _draw_seasons(
    rest: Floats,
    noise: Floats,
    priors: Priors,
    point: Floats,
    is_fixed: bool,
    pattern: Floats,
    seasonal: Floats,
    random: np.random.Generator,
) -> None:
    """One contrast at a time. Years are counted back from the end, so the last one is whole."""
    (years, contrasts), year = pattern.shape, len(priors.seasons)
    offset, steps, sizes = years * year - len(rest), 0.0, 0.0
    for j in range(contrasts):
        precisions, pulls = np.zeros(years), np.zeros(years)
        for t in range(len(rest)):
            which, load = (t + offset) // year, priors.seasons[(t + offset) % year, j]
            if not math.isnan(rest[t]):
                precisions[which] += load**2 / noise[t]
                pulls[which] += load * (rest[t] + load * pattern[which, j]) / noise[t]
        path = _draw_chain(
            precisions, pulls, 1.0, point[SEASONAL_STEP], point[SEASONAL_SIZE], random
        )
        for t in range(len(rest)):
            which, load = (t + offset) // year, priors.seasons[(t + offset) % year, j]
            change = load * (path[which] - pattern[which, j])
            rest[t] -= change
            seasonal[t] += change
        sizes += path[0] ** 2
        for which in range(years):
            pattern[which, j] = path[which]
            steps += (path[which] - path[which - 1]) ** 2 if which else 0.0
    if not is_fixed:
        usual = 0.03 * priors.scale
        count = contrasts * (years - 1)
        point[SEASONAL_STEP] = _draw_deviation(steps, count, usual, _SEASONAL_WORTH, random)
        point[SEASONAL_SIZE] = _draw_deviation(sizes, contrasts, 0.1 * priors.scale, 1.0, random)


@kernel
def _draw_deviation(
    squares: float, count: int, usual: float, worth: float, random: np.random.Generator
) -> float:
    return math.sqrt(
        (squares + worth * usual**2) / (2 * random.standard_gamma((count + worth) / 2))
    )


@kernel
def _draw_outliers(
    rest: Floats,
    variance: Floats,
    point: Floats,
    is_fixed: bool,
    weights: Floats,
    random: np.random.Generator,
) -> None:
    """A Student t is a normal whose variance has a random weight in each period."""
    squares = rest**2 / variance
    if not is_fixed:
        now = point[DEGREES] - FEWEST_DEGREES
        proposed = now * math.exp(0.8 * random.standard_normal())
        gain = _degrees_density(squares, proposed) - _degrees_density(squares, now)
        if gain > -random.standard_exponential():
            point[DEGREES] = FEWEST_DEGREES + proposed
    degrees = point[DEGREES]
    for t in range(len(rest)):
        if not math.isnan(squares[t]):
            weights[t] = (degrees + squares[t]) / (2 * random.standard_gamma((degrees + 1) / 2))


@inner_kernel
def _degrees_density(squares: Floats, excess: float) -> float:
    degrees = FEWEST_DEGREES + excess
    each = math.lgamma((degrees + 1) / 2) - math.lgamma(degrees / 2) - math.log(degrees) / 2
    total = math.log(excess) - excess / _MEAN_DEGREES
    for square in squares:
        if not math.isnan(square):
            total += each - (degrees + 1) / 2 * math.log(1 + square / degrees)
    return total


@kernel
def _draw_volatility(
    errors: Floats,
    shocks: Floats,
    priors: Priors,
    point: Floats,
    volatility: Floats,
    random: np.random.Generator,
) -> None:
    """The log square of each error and shock observes h, with noise from the mixture."""
    precisions, pulls, chances = np.zeros(len(errors)), np.zeros(len(errors)), np.zeros(10)
    least = _LEAST_VARIANCE * priors.scale**2
    for t in range(len(errors)):
        for j in range(-1, shocks.shape[1]):
            if math.isnan(value := errors[t] if j < 0 else shocks[t, j]):
                continue
            seen, total = math.log(value**2 + least), 0.0
            for k in range(10):
                distance = (seen - volatility[t] - MIXTURE[1, k]) ** 2 / MIXTURE[2, k]
                total += _HEIGHTS[k] * math.exp(-distance / 2) if distance < 30 else 0.0
                chances[k] = total
            chosen, share = 0, total * random.random()
            while chances[chosen] < share:
                chosen += 1
            precisions[t] += 1 / MIXTURE[2, chosen]
            pulls[t] += (seen - MIXTURE[1, chosen] - point[LEVEL]) / MIXTURE[2, chosen]
    first = point[STEP] / math.sqrt(1 - priors.persistence**2)
    path = _draw_chain(precisions, pulls, priors.persistence, point[STEP], first, random)
    for t in range(len(path)):
        volatility[t] = point[LEVEL] + path[t]


@kernel
def _draw_volatility_law(
    volatility: Floats, priors: Priors, point: Floats, random: np.random.Generator
) -> None:
    root, start = priors.persistence, math.sqrt(1 - priors.persistence**2)
    precision, pull = _LEVEL_SPREAD**-2, 2 * math.log(priors.scale) / _LEVEL_SPREAD**2
    squares = 0.0
    for is_second in (False, True):
        for t in range(len(volatility)):
            load = 1 - root if t else start
            seen = volatility[t] - root * volatility[t - 1] if t else start * volatility[0]
            precision += (load / point[STEP]) ** 2
            pull += load * seen / point[STEP] ** 2
            squares += (seen - load * point[LEVEL]) ** 2 * is_second
        if not is_second:
            point[LEVEL] = pull / precision + random.standard_normal() / math.sqrt(precision)
    point[STEP] = _draw_deviation(squares, len(volatility), priors.step, _STEP_WORTH, random)
