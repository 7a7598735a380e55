"""All that a pack is made from."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from macrodesk.forecasting.conditional.results import Revision
from macrodesk.forecasting.results import Forecast, ForecastVariable
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.pack.document import Bank
from macrodesk.results import Bands
from macrodesk.validation.track_record import Accuracy

INFLATION, GROWTH = "cpi_inflation", ("gdp_growth", "non_oil_gdp_growth")
ASSUMED = ("brent", "exchange_rate", "policy_rate")


@dataclass(frozen=True)
class PackInputs:
    """`unjudged` is the forecast without judgement, and `others` are further models' by name.
    `record` has the rows of the annex, and `reviews` who has kept each carried-over reason."""

    name: str
    forecast: Forecast
    settings: ForecastSettings = field(default_factory=ForecastSettings)
    bank: Bank = field(default_factory=Bank)
    notes: str = ""
    published: datetime.date | None = None
    target: float | None = None
    previous: Forecast | None = None
    revision: Revision | None = None
    unjudged: Forecast | None = None
    others: Mapping[str, Forecast] = field(default_factory=dict)
    accuracy: Sequence[Accuracy] = ()
    model: str = ""
    record: Sequence[tuple[str, str]] = ()
    reviews: Mapping[str, str | None] = field(default_factory=dict)
    is_draft: bool = False
    is_simulated: bool = False
    is_converged: bool = True

    @property
    def headlines(self) -> list[str]:
        """Growth and inflation or, in a model without those, its first two outputs."""
        names = self.forecast.variables
        growth = [name for name in GROWTH if name in names][:1]
        others = (name for name in names if name not in ASSUMED)
        return list(dict.fromkeys([*growth, *[INFLATION] * (INFLATION in names), *others, *names]))[
            :2
        ]

    def bands(self, name: str, scenario: str = "baseline") -> Bands:
        return self.forecast.scenarios[scenario].bands[name]


def by_period(forecast: Forecast, name: str, scenario: str = "baseline") -> dict[str, float | None]:
    """The data, and then the median."""
    variable, bands = forecast.variables[name], forecast.scenarios[scenario].bands[name]
    periods = variable.history_periods + variable.periods
    return dict(zip(periods, [*variable.history, *bands.median], strict=True))


def by_year(
    forecast: Forecast | None, name: str, scenario: str = "baseline"
) -> dict[str, float | None]:
    if not forecast or name not in forecast.variables:
        return {}
    variable, bands = forecast.variables[name], forecast.scenarios[scenario].annual.get(name)
    years = variable.history_years + variable.years
    return dict(
        zip(years, [*variable.annual_history, *(bands.median if bands else ())], strict=False)
    )


def is_rate(variable: ForecastVariable) -> bool:
    return variable.unit.startswith("%")
