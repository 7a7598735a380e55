"""The settings that these families share."""

from collections.abc import Sequence
from typing import Annotated, ClassVar

from pydantic import Field

from macrodesk.country.definition import Regime
from macrodesk.families.form import Form, Shown
from macrodesk.nowcasting.preparation import Transformation
from macrodesk.specification import Specification

_REGIMES = {"": "As the data shows", "float": "Float", "managed": "Managed", "peg": "Peg"}


class NowcastSettings(Specification):
    """Indicators go by their names in the data. `blocks` lists each block's, and any other is in
    the block `activity` or `markets`. Each block has so many `factors`, in a VAR of `lags`.
    What `transformations` and `seasonal` do not settle is proposed."""

    leave_out: tuple[str, ...] = ()
    blocks: dict[str, tuple[str, ...]] = Field(default_factory=dict, max_length=8)
    factors: int = Field(default=1, ge=1, le=3)
    lags: int = Field(default=1, ge=1, le=4)
    transformations: dict[str, Transformation] = Field(default_factory=dict)
    seasonal: dict[str, bool] = Field(default_factory=dict)


class CountryForm(Form):
    """Under a peg the exchange rate stays where it is. A target anchors long-run inflation."""

    regime: Annotated[Regime | None, Shown("Exchange-rate regime", labels=_REGIMES)] = None
    inflation_target: Annotated[float | None, Shown("Inflation target, %", "none")] = Field(
        default=None, ge=0, le=100
    )
    accept_jumps: Annotated[bool, Shown("Take a jump as real, not as a new base")] = False
    nowcast: Annotated[NowcastSettings, Shown("Nowcast", in_text=True)] = NowcastSettings()

    # The roles that it uses where the country has them, and those of which it needs at least one.
    roles: ClassVar[tuple[str, ...]]
    needs: ClassVar[Sequence[tuple[str, ...]]]
