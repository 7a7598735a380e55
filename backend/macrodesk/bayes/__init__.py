"""Priors, mode search, sampling and diagnostics, for any log density."""
