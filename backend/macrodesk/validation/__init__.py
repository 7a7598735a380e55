"""Judging any model by its past forecasts, its stability and its moments."""
