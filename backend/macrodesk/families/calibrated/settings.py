from typing import Literal

from macrodesk.families.form import Form


class Calibration(Form):
    """A DSGE model as it is calibrated. A parameter that has no value takes its prior's start."""

    kind: Literal["calibrated"] = "calibrated"
