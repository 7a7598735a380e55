"""Forecasts that run by the clock, or when data arrives."""
