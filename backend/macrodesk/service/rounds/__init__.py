"""Forecast rounds."""
