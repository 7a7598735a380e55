"""Figures as the text of a table's cell."""

from macrodesk.forecasting.results import Spread

DASH = "\N{EN DASH}"


def figure(value: float | None, form: str = "#.3g", absent: str = DASH) -> str:
    return absent if value is None else format(value + 0.0, form).removesuffix(".")


def banded(median: float, low: float, high: float, form: str = "#.3g") -> str:
    return f"{figure(median, form)} ({figure(low, form)} to {figure(high, form)})"


def spread_text(spread: Spread | None, scale: float = 1.0, form: str = "#.3g") -> str:
    if spread is None:
        return DASH
    median, low, high = (
        figure(value and scale * value, form, "\N{INFINITY}")
        for value in (spread.median, spread.p05, spread.p95)
    )
    return median if low == high else f"{median} ({low} to {high})"
