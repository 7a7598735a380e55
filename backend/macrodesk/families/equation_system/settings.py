"""An equation system's settings."""

from typing import Annotated, Literal, Self

from macrodesk.families.form import Form, Shown

_COEFFICIENTS = {"published": "As published, where given", "estimated": "Estimate all"}
_EXOGENOUS = {"": "Automatic", "data": "From the data", "projected": "Projected"}


class SystemForm(Form):
    """`coefficients="estimated"` estimates the published ones too. With `exogenous="data"`, their
    values past the sample are used where the data has them. That is the default unless the sample
    is given an end."""

    kind: Literal["system"] = "system"
    coefficients: Annotated[
        Literal["published", "estimated"], Shown("Coefficients", labels=_COEFFICIENTS)
    ] = "published"
    exogenous: Annotated[
        Literal["data", "projected"] | None,
        Shown("Exogenous variables past the sample", labels=_EXOGENOUS),
    ] = None

    def ending_early(self) -> Self:
        return self.model_copy(update={"exogenous": "projected"})

    def for_data_of(self, later: Form | None) -> Form:
        return later if isinstance(later, SystemForm) else self
