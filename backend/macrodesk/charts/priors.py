"""The densities of a model's priors."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from macrodesk.bayes.priors import JointPrior
from macrodesk.charts.curves import line
from macrodesk.charts.panels import grid
from macrodesk.charts.style import colour, shade
from macrodesk.dsge.parameters import Parameter
from macrodesk.errors import ModelError

_SHARES = np.array([0.002, 0.985])
_POINTS = 80


def priors_chart(parameters: Sequence[Parameter]) -> go.Figure:
    panels = []
    for each in parameters:
        if each.prior is None:
            continue
        low, high = each.prior_quantiles(_SHARES)
        x, prior = np.linspace(low, high, _POINTS), JointPrior([each.prior])
        kept = each.prior.share_below(each.upper) - each.prior.share_below(each.lower)
        y = np.exp([prior.log_density(point) for point in x[:, None]]) / kept
        filled = {"fill": "tozeroy", "fillcolor": shade(colour(0))}
        panels.append(
            (each.name, [line(x.tolist(), y.tolist(), "Density", colour(0), 1.8, **filled)])
        )
    if not panels:
        raise ModelError("The model has no priors. Give them in an 'estimated_params' block.")
    subtitle = "Densities, as each parameter's bounds cut them"
    return grid(panels, "Priors", subtitle, "", y_axis={"showticklabels": False})
