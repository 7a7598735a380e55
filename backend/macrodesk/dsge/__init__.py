"""DSGE models: steady state, first-order solution and estimation."""
