"""What is saved of a country."""

from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from macrodesk.country.roles import NEEDED, ROLES, SHARED
from macrodesk.errors import suggestion
from macrodesk.series.periods import Frequency, match_period
from macrodesk.specification import Specification

Regime = Literal["float", "managed", "peg"]
SeriesForm = Literal[
    "level",
    "change_on_period",
    "change_on_year",
    "change_since_december",
    "year_to_date",
    "year_to_date_change",
]
FORM_TITLES: dict[SeriesForm, str] = {
    "level": "Level",
    "change_on_period": "Change on the period before",
    "change_on_year": "Change on a year earlier",
    "change_since_december": "Change since December",
    "year_to_date": "Total for the year to date",
    "year_to_date_change": "Year to date, on a year earlier",
}


class RoleSeries(Specification):
    """A stored series in its role. A change `is_index` if no change is written as 100, and not 0.

    `breaks` are the periods in which it goes over to another base or unit.
    """

    role: str
    dataset: str = Field(max_length=120)
    series: str = Field(max_length=1_000)
    frequency: Frequency
    form: SeriesForm = "level"
    is_index: bool = False
    adjusted: bool = False
    breaks: tuple[str, ...] = Field(default=(), max_length=10)

    @field_validator("role")
    @classmethod
    def _is_a_role(cls, role: str) -> str:
        if role not in ROLES:
            raise ValueError(f"'{role}' is no role.{suggestion(role, ROLES)}")
        return role

    @model_validator(mode="after")
    def _can_be_used(self) -> Self:
        if self.frequency == "annual":
            raise ValueError(
                f"'{self.series}' is annual, and a role takes quarters, months or days. Give a "
                "finer series, or spread this one with a recipe's chow_lin step"
            )
        if self.form != "level" and self.frequency == "daily":
            raise ValueError(f"'{self.series}' is daily, so it must be a level")
        for period in (period for period in self.breaks if not match_period(period)):
            raise ValueError(f"the break '{period}' is not a period such as 2015Q1 or 2015-01")
        return self

    @property
    def slot(self) -> tuple[str, bool, bool]:
        """A role has at most one series in each: by quarter or finer, and adjusted or not."""
        return self.role, self.frequency == "quarterly", self.adjusted


class Country(Specification):
    """Without a `regime`, it is read off the exchange rate. `inflation_target` is in per cent.

    With `accept_jumps`, a move that looks like a new base, and is not among the breaks, is real.
    """

    name: str = Field(min_length=1, max_length=60, pattern=r"^[^\x00-\x1f]*$")
    regime: Regime | None = None
    inflation_target: float | None = Field(default=None, ge=0, le=100)
    accept_jumps: bool = False
    series: tuple[RoleSeries, ...] = Field(max_length=500)

    @model_validator(mode="after")
    def _has_each_role_once(self) -> Self:
        for role in (role for role in NEEDED if not self.playing(role)):
            raise ValueError(f"choose the series for the role {role} ({ROLES[role].title})")
        seen: dict[object, RoleSeries] = {}
        for each in (each for each in self.series if each.role not in SHARED):
            if (other := seen.setdefault(each.slot, each)) is not each:
                raise ValueError(
                    f"both '{other.series}' and '{each.series}' play the role {each.role}. Keep one"
                )
        return self

    def playing(self, role: str) -> list[RoleSeries]:
        return [each for each in self.series if each.role == role]

    @property
    def own_dataset(self) -> str:
        """That which its recipes are run on. They join the others."""
        return self.playing(NEEDED[0])[0].dataset
