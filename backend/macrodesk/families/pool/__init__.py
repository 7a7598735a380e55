"""The pool: the weighted mean of several models' forecasts. It is the default model."""
