"""Inflation as a trend, a cycle and noise, with stochastic volatility and pass-through."""
