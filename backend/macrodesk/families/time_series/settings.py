"""The settings that these families share."""

from collections.abc import Sequence
from typing import Annotated, ClassVar

from pydantic import Field

from macrodesk.country.definition import Regime
from macrodesk.families.form import Form, Shown

_REGIMES = {"": "As the data shows", "float": "Float", "managed": "Managed", "peg": "Peg"}


class CountryForm(Form):
    """Under a peg the exchange rate stays where it is. A target anchors long-run inflation."""

    regime: Annotated[Regime | None, Shown("Exchange-rate regime", labels=_REGIMES)] = None
    inflation_target: Annotated[float | None, Shown("Inflation target, %", "none")] = Field(
        default=None, ge=0, le=100
    )
    accept_jumps: Annotated[bool, Shown("Take a jump as real, not as a new base")] = False

    # The roles that it uses where the country has them, and those of which it needs at least one.
    roles: ClassVar[tuple[str, ...]]
    needs: ClassVar[Sequence[tuple[str, ...]]]
