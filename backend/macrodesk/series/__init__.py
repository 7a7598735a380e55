"""Periods, data files, and recipes that link series to a model."""
