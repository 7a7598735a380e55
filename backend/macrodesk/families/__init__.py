"""Model families, each in a folder, behind one interface.

A `Family` says what its models can do. A `ForecastModel` with data makes a `Problem`, whose
estimation gives a `FittedModel`. Code outside these folders knows only those four classes.
"""
