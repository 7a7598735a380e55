"""From conditions and judgement to the paths that meet them, for every kind of model."""
