"""The kinds of autoregression that a user can ask for, and their settings."""

from collections.abc import Sequence
from typing import Annotated, Literal, get_args

from pydantic import Field, field_validator

from macrodesk.families.form import Form, Shown
from macrodesk.var.regression import Lags

MOST_VARIABLES = 40

Positive = Annotated[float, Field(ge=1e-6, le=1e6)]
Criterion = Literal["aic", "bic", "hq"]

_ChosenLags = Annotated[
    Lags | Criterion, Shown("Lags", hint="A number, or aic, bic or hq to choose")
]
_MostLags = Annotated[
    Lags | None, Shown("Most lags to try", "a year's", when={"lags": [None, *get_args(Criterion)]})
]
_Dummy = Positive | Literal["auto", "off"]
_TIGHTER = "Smaller is tighter; auto or off"


class JointForm(Form):
    """`variables` are observables of the recipe, by default all, in their recursive order.

    Those in `exogenous` come first, and never respond to the others.
    """

    variables: Annotated[
        tuple[str, ...],
        Shown("Variables, in their recursive order", "All", series=True, ordered=True),
    ] = Field(default=(), max_length=MOST_VARIABLES)
    exogenous: Annotated[
        tuple[str, ...], Shown("Exogenous: first, and moved by no other", "None", series=True)
    ] = Field(default=(), max_length=MOST_VARIABLES)

    @field_validator("variables", "exogenous")
    @classmethod
    def _named_once(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"'{name}' is named twice")
        return names

    def series_among(self, available: Sequence[str]) -> list[str]:
        return list(dict.fromkeys([*self.exogenous, *(self.variables or available)]))


class Var(JointForm):
    """Least squares. A criterion in `lags` chooses up to `max_lags`, by default a year's."""

    kind: Literal["var"] = "var"
    lags: _ChosenLags = "bic"
    max_lags: _MostLags = None


class Bvar(JointForm):
    """The Minnesota prior. Smaller is tighter, and `auto` maximises the marginal likelihood.

    `persistence` is the prior mean of a variable's own first lag. By default it is 0 where the
    recipe takes a difference or removes a trend, and 1 elsewhere. `lags` defaults to a year's.
    """

    kind: Literal["bvar"] = "bvar"
    lags: Annotated[Lags | None, Shown("Lags", "a year's")] = None
    tightness: Annotated[
        Positive | Literal["auto"],
        Shown("Overall tightness", hint="Such as 0.2; auto fits it to the data"),
    ] = "auto"
    decay: Annotated[float, Shown("Decay with the lag")] = Field(default=1.0, ge=0, le=4)
    sum_of_coefficients: Annotated[_Dummy, Shown("Sum of coefficients", hint=_TIGHTER)] = "auto"
    initial_observation: Annotated[_Dummy, Shown("Initial observation", hint=_TIGHTER)] = "auto"
    persistence: Annotated[
        dict[str, Annotated[float, Field(ge=-1, le=1)]],
        Shown(
            "Prior mean of each own first lag",
            "automatic",
            "By default 0 where the recipe takes a difference or removes a trend, and 1 elsewhere.",
        ),
    ] = Field(default_factory=dict)


class RandomWalk(Form):
    """Each of the recipe's outputs, as it is reported, stays at its last value."""

    kind: Literal["random_walk"] = "random_walk"
    drift: Annotated[bool, Shown("With drift")] = False


class BestAr(Form):
    """For each of the recipe's outputs, the autoregression whose lags the criterion prefers."""

    kind: Literal["best_ar"] = "best_ar"
    lags: _ChosenLags = "bic"
    max_lags: _MostLags = None
