"""Resolving the saved scenarios and stored series that a forecast's settings name."""

from collections.abc import Callable, Mapping, Sequence

import pandas as pd
from sqlalchemy import select
from sqlalchemy.orm import Session

from macrodesk.errors import DataError, MacrodeskError, suggestion
from macrodesk.forecasting.roll_forward import with_series
from macrodesk.forecasting.scenarios import MAX_SCENARIOS, ForecastSettings, StoredSeries
from macrodesk.series.periods import A_YEAR, frequency_name
from macrodesk.series.series import Series, pick
from macrodesk.service.datasets import timeline
from macrodesk.service.datasets.tables import Dataset
from macrodesk.service.datasets.vintages import series_of
from macrodesk.service.home import Home
from macrodesk.service.scenarios.saved import ScenarioVersion, latest_versions, referred_to


def left_out_warnings(reasons: Mapping[str, str]) -> list[str]:
    return [f"The saved scenario '{name}' is left out. {why}" for name, why in reasons.items()]


class ScenarioResolver:
    """For a forecast whose first period is `first`. `versions` notes each saved scenario taken,
    and `left_out` why any other was not."""

    def __init__(self, home: Home, session: Session, first: pd.Period) -> None:
        self._home, self._session, self._first = home, session, first
        self.versions: dict[str, int] = {}
        self.left_out: dict[str, str] = {}

    def resolve(
        self,
        settings: ForecastSettings,
        saved: Sequence[str] | None,
        check: Callable[[ForecastSettings], object],
    ) -> ForecastSettings:
        """If it names no scenario at all, it gets every saved one that suits."""

        def suits(version: ScenarioVersion) -> bool:
            alone = settings.model_copy(update={"scenarios": (version.scenario,), "sweep": None})
            try:
                check(with_series(alone, self._first, self.find))
            except MacrodeskError as error:
                self.left_out[version.scenario.name] = str(error)
                return False
            return True

        if saved is None and "scenarios" not in settings.model_fields_set:
            taken = list(filter(suits, latest_versions(self._session)))
            too_many = f"A run takes at most {MAX_SCENARIOS} scenarios."
            self.left_out |= {each.scenario.name: too_many for each in taken[MAX_SCENARIOS:]}
            taken = taken[:MAX_SCENARIOS]
        else:
            taken = referred_to(self._session, saved or ())
        self.versions = {each.scenario.name: each.number for each in taken}
        scenarios = (*settings.scenarios, *(each.scenario for each in taken))
        whole = ForecastSettings.checked("Forecast", **dict(settings) | {"scenarios": scenarios})
        return with_series(whole, self._first, self.find)

    def find(self, stored: StoredSeries) -> tuple[Series, str]:
        session = self._session
        dataset = session.scalar(select(Dataset).filter_by(name=stored.dataset))
        vintage = dataset and timeline.latest(session, dataset)
        if not (dataset and vintage):
            hint = suggestion(stored.dataset, session.scalars(select(Dataset.name)))
            raise DataError(f"there is no dataset '{stored.dataset}'.{hint}")
        vintage = timeline.numbered(session, dataset, stored.vintage) if stored.vintage else vintage
        held, own = series_of(self._home, vintage), A_YEAR[frequency_name(self._first)]
        # Of a name at several frequencies, the coarsest that is no coarser than the model's.
        named = [each.frequency for each in held if each.name == stored.name]
        frequency = min(named, key=lambda f: (A_YEAR[f] < own, A_YEAR[f]), default=None)
        read = f"'{stored.name}' in {dataset.name}, vintage {vintage.number} of {vintage.date}"
        return pick(held, stored.name, frequency), read + " (simulated data)" * vintage.simulated
