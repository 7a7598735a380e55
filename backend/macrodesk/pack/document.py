"""A pack in one language, as every format is given it. All of its text is plain text."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from macrodesk.results import Result, Values
from macrodesk.specification import Specification

# No XML file can hold these.
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

Text = Annotated[str, AfterValidator(lambda text: _CONTROLS.sub(" ", text))]
Colour = Annotated[str, Field(pattern="^#[0-9a-fA-F]{6}$")]


class Bank(Specification):
    """`names` are its name in other languages, by their codes. `logo` is a PNG or JPEG file in
    base 64. `colour` is that of headings and the baseline, and `accent` that of the target."""

    name: Text = Field(default="", max_length=200)
    names: dict[str, Annotated[Text, Field(max_length=200)]] = Field(default={}, max_length=50)
    logo: str = Field(default="", max_length=2_000_000)
    colour: Colour = "#0b4f8a"
    accent: Colour = "#b3261e"


class Trace(Result):
    """A line, a stack of bars, or a band from `low` up to `values`."""

    kind: Literal["line", "bars", "band"]
    name: Text
    colour: str
    values: Values
    low: Values = []
    is_dashed: bool = False


class Plot(Result):
    """`ticks` are the labels on the axis, by their place among the `periods`."""

    title: Text
    unit: Text
    periods: list[Text]
    ticks: dict[int, Text]
    traces: list[Trace]


class Plots(Result):
    """Side by side."""

    kind: Literal["plots"] = "plots"
    plots: list[Plot]


class Grid(Result):
    """A table. Its first so many columns are `words`, and its `minor` rows are set lighter."""

    kind: Literal["table"] = "table"
    title: Text
    header: list[Text]
    rows: list[list[Text]]
    words: int = 1
    minor: list[int] = []
    note: Text = ""

    def shares(self) -> list[float]:
        """Of the width, by column."""
        columns = list(zip(self.header, *self.rows, strict=True))
        # Room for each column's longest word, so that none is broken.
        words = [max(map(len, " ".join(each).split()), default=0) for each in columns]
        if self.words == len(self.header):
            sizes = [
                min(max(map(len, each)), 70) / 2 + 2 * min(longest, 16) + 8
                for each, longest in zip(columns, words, strict=True)
            ]
        else:
            first = 3.0 + (len(self.header) < 7)
            sizes = [first, *(max(1.0, min(each, 12) / 5) for each in words[1:])]
        return [size / sum(sizes) for size in sizes]


class PackSection(Result):
    """`caveats` come straight after its `text`, which has a paragraph in each item."""

    key: str
    title: Text
    text: list[Text]
    caveats: list[Text] = []
    parts: list[Annotated[Grid | Plots, Field(discriminator="kind")]] = []


class Document(Result):
    """`mark` is on every page, as that it is a draft. The separators are those of its numbers."""

    language: str
    bank: Bank
    title: Text
    subtitle: Text
    mark: Text
    contents: Text
    decimal: str
    thousands: str
    sections: list[PackSection]
