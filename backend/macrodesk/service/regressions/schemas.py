from typing import Self

from pydantic import model_validator

from macrodesk.equations.results import Regression
from macrodesk.equations.settings import RegressionSettings, Text
from macrodesk.series.periods import Frequency
from macrodesk.service.datasets.schemas import VintageBrief
from macrodesk.service.lookup import Id
from macrodesk.service.models.schemas import ModelFile


class DataFile(ModelFile):
    """A table of periods, or a cross-section. Send a workbook as base64."""

    sheet: str | None = None
    cross_section: bool = False


class NewRegression(RegressionSettings):
    """The data is a stored vintage, of which `frequency` picks one, or a `file`."""

    formula: Text
    vintage_id: Id | None = None
    frequency: Frequency | None = None
    file: DataFile | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.vintage_id is None) == (self.file is None):
            raise ValueError("give either 'vintage_id' or 'file'")
        if self.file and self.frequency:
            raise ValueError("'frequency' is for a vintage")
        return self


class Regressed(Regression):
    vintage: VintageBrief | None
    simulated: bool
