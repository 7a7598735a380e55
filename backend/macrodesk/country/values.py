"""What a series' values say of its form, its seasons and its breaks."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from macrodesk.arrays import Flags, Floats
from macrodesk.country.definition import Regime, SeriesForm
from macrodesk.resources import SEED_DATA
from macrodesk.series.conversions import aggregate
from macrodesk.series.periods import A_YEAR, parse_period
from macrodesk.series.series import Series

# As changes in logs. No price index falls by a fifth in a period, and no output moves by half.
_PRICE_FALL, _JUMP, _REDENOMINATION = 0.2, 0.405, 1.6
# In per cent: the mean absolute change in a month, of late, under each regime.
_PEGGED, _MANAGED = 0.1, 0.6


class FormGuess(NamedTuple):
    """`others` are the forms that it may also have."""

    form: SeriesForm
    others: tuple[SeriesForm, ...] = ()


def is_index(series: Series) -> bool:
    """Were it a change, whether none would be written as 100."""
    known = series.values[series.known()]
    return bool(known.min() > 50 and 85 < np.median(known) < 160)


def guess_form(series: Series, terms: set[str], is_price_index: bool) -> FormGuess:
    """For a series whose level would grow. `terms` are those of its heading."""
    values, year = series.trimmed().values, A_YEAR[series.frequency]
    known = values[np.isfinite(values)]
    if year not in (4, 12) or len(known) < 2 * year:
        return FormGuess("level")
    restarts = _restarts_each_year(series)
    is_small = known.min() <= 0 or is_index(series) or np.median(known) < 60
    if restarts and not (is_price_index or is_index(series)):
        return FormGuess("year_to_date")
    said = _said_form(terms)
    if said and is_small:
        return FormGuess(said)
    if not is_small or (known.min() > 0 and _grows(values, year)):
        return FormGuess("level")
    if is_price_index and restarts:
        return FormGuess("change_since_december")
    persistence = _autocorrelation(known)
    is_positive = known.min() > 0 and "change" not in terms
    could_be_level: tuple[SeriesForm, ...] = ("level",) if is_positive else ()
    if is_price_index and year == 12 and persistence < 0.8:
        return FormGuess("change_on_period")
    if is_price_index and year == 12 and persistence > 0.9:
        return FormGuess("change_on_year", could_be_level)
    if persistence > 0.6:
        return FormGuess("change_on_year", ("change_on_period", *could_be_level))
    return FormGuess("change_on_period", ("change_on_year", *could_be_level))


def has_seasons(levels: Series) -> bool:
    """By an F test on the ranks of the last twelve years' changes, which outliers do not sway."""
    year = A_YEAR[levels.frequency]
    if year not in (4, 12):
        return False
    changes = _log_changes(levels.trimmed().values)[-12 * year :]
    seasons = np.flatnonzero(np.isfinite(changes)) % year
    ranks = changes[np.isfinite(changes)].argsort().argsort().astype(float)
    if len(ranks) < 2 * year or not np.ptp(changes[np.isfinite(changes)]) > 1e-9:
        return False
    means = np.bincount(seasons, ranks, year) / np.bincount(seasons, minlength=year).clip(1)
    share = min(means[seasons].var() / ranks.var(), 1 - 1e-12)
    ratio = share / (year - 1) / ((1 - share) / (len(ranks) - year))
    return bool(share > 0.3 and fdtrc(year - 1, len(ranks) - year, ratio) < 1e-3)


def breaks_in(levels: Series, role: str) -> list[int]:
    """The positions at which it seems to go over to another base or unit."""
    year, places = A_YEAR[levels.frequency], np.array(levels.known())
    if role not in ("cpi", "real_gdp", "real_non_oil_gdp", "exchange_rate") or len(places) < 8:
        return []
    changes = _log_changes(levels.values[places]) / np.diff(places).clip(1) ** 0.5
    found = []
    for i in np.flatnonzero(np.abs(changes) > _PRICE_FALL):
        near = np.delete(changes, i)[max(i - 3, 0) : i + 3]
        if role == "exchange_rate":
            is_break = changes[i] < -_REDENOMINATION
        elif role == "cpi":
            is_break = changes[i] < 0 or (changes[i] > 2 * _JUMP and np.abs(near).max() < 0.05)
        else:
            usual = np.median(changes[i % year :: year])
            is_break = abs(changes[i] - usual) > _JUMP
        # A value that comes straight back is a slip or a collapse, and no new base.
        is_undone = i + 1 < len(changes) and abs(changes[i] + changes[i + 1]) < abs(changes[i]) / 4
        undoes = i > 0 and abs(changes[i] + changes[i - 1]) < abs(changes[i]) / 4
        found += [int(places[i + 1])] * bool(is_break and not (is_undone or undoes))
    return found


def regime_of(rate: Floats, year: int) -> Regime:
    """From how much the exchange rate, as 100 times its log, has moved of late."""
    moves = np.abs(np.diff(rate[np.isfinite(rate)])) * (year / 12) ** 0.5
    if not len(moves) or moves[-year:].mean() < _PEGGED:
        return "peg"
    return "managed" if moves[-2 * year :].mean() < _MANAGED else "float"


def pegged_periods(changes: Floats, year: int) -> Flags:
    """Those in a year in which the exchange rate hardly moved, but for a step or two. None, if
    that leaves under two years."""
    moves = np.pad(np.nan_to_num(np.abs(changes)), year // 2, "reflect") * (year / 12) ** 0.5
    windows = np.lib.stride_tricks.sliding_window_view(moves, year + 1)
    is_pegged = np.median(windows, axis=1) < 2 * _PEGGED
    return np.asarray(is_pegged & ((~is_pegged).sum() >= 2 * year))


def is_brent(series: Series) -> bool:
    """Whether it keeps within a few per cent of the sample of Brent's price that ships."""
    if series.frequency == "annual":
        return False
    own = aggregate(series, "quarterly", "mean")
    with np.errstate(all="ignore"):
        gaps = np.abs(np.log(own.values / _brent().over(own.start, own.stop)))
    gaps = gaps[np.isfinite(gaps)]
    return bool(len(gaps) >= 12 and gaps.mean() < 0.025)


def move_together(one: Series, other: Series, is_rate: bool) -> bool:
    """Whether two quarterly series overlap, and are near enough for one to continue the other."""
    first, second = one.values, other.over(one.start, one.stop)
    with np.errstate(all="ignore"):
        gaps = first - second if is_rate else 100 * np.log(first / second)
    yearly = np.abs(gaps[4:] - gaps[:-4])
    known = yearly[np.isfinite(yearly)]
    return bool(np.median(known[-20:]) < 1.5) if len(known) else bool(np.isfinite(gaps).any())


@cache
def _brent() -> Series:
    lines = (SEED_DATA / "data/brent_monthly.csv").read_text(encoding="utf-8").splitlines()
    rows = [line.split(",") for line in lines if line[:1].isdigit()]
    values = np.array([float(value) for _, value in rows])
    return aggregate(
        Series("", "monthly", parse_period(rows[0][0]).ordinal, values), "quarterly", "mean"
    )


def _said_form(terms: set[str]) -> SeriesForm | None:
    if "december" in terms:
        return "change_since_december"
    if "to_date" in terms:
        return (
            "change_since_december"
            if "cpi" in terms and "on_year" not in terms
            else "year_to_date_change"
        )
    if "on_period" in terms:
        return "change_on_period"
    return "change_on_year" if "on_year" in terms else None


def _grows(values: Floats, year: int) -> bool:
    """Most years are up on the last and it ends well above where it began, or nearly all are up,
    as across a change of base."""
    changes = values[year:] - values[:-year]
    known, rises = values[np.isfinite(values)], (changes[np.isfinite(changes)] > 0).mean()
    rank = np.corrcoef(known.argsort().argsort(), np.arange(len(known)))[0, 1]
    return bool(not np.ptp(known) or rises > 0.85 or (rises > 0.68 and rank > 0.75))


def _restarts_each_year(series: Series) -> bool:
    """It climbs through each year, and loses the climb at the start of the next."""
    year = A_YEAR[series.frequency]
    values = series.values - 100 * is_index(series)
    is_first = (np.arange(series.start + 1, series.stop) % year == 0)[
        known := np.isfinite(np.diff(values))
    ]
    before, now = values[:-1][known], values[1:][known]
    if not is_first.any():
        return False
    return bool(
        (now < before / 2)[is_first].mean() > 0.8 and (now > before)[~is_first].mean() > 0.7
    )


def _log_changes(values: Floats) -> Floats:
    return np.diff(np.log(np.where(values > 0, values, np.nan)))


def _autocorrelation(values: Floats) -> float:
    centred = values - values.mean()
    return float(centred[1:] @ centred[:-1] / (centred @ centred or 1.0))
