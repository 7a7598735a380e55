"""Time-series equations that are built to forecast, and their joint simulation."""
