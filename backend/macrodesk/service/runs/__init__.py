"""Estimations and forecasts, and the jobs that carry them out."""
