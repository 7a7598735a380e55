"""What the sections share: figures, units, tables and charts in the pack's language."""

from collections.abc import Iterable, Mapping, Sequence

from macrodesk.charts.fans import fan_chart
from macrodesk.pack.document import Grid, Plot, Plots
from macrodesk.pack.inputs import INFLATION, PackInputs, is_rate
from macrodesk.pack.language import Language, digits_for
from macrodesk.pack.plots import plot_of

MOST_COLUMNS = 8
_YEARS_AHEAD = 3

Figures = Mapping[str, float | None]


class Writer:
    def __init__(self, inputs: PackInputs, say: Language) -> None:
        self.inputs, self.say, self.forecast = inputs, say, inputs.forecast
        self.variables = inputs.forecast.variables

    def label(self, name: str) -> str:
        known = (
            self.variables[name].label if name in self.variables else self.forecast.shocks.get(name)
        )
        return self.say.name(known or name)

    def unit(self, name: str) -> str:
        return self.say.name(self.variables[name].unit)

    def with_unit(self, name: str) -> str:
        return f"{self.label(name)} ({_inside(self.unit(name))})"

    def change_unit(self, name: str) -> str:
        return self.say("percentage points") if is_rate(self.variables[name]) else self.unit(name)

    def digits(self, name: str) -> int:
        """The same for a variable throughout the pack."""
        if is_rate(self.variables[name]):
            return 1
        bands = self.inputs.bands(name)
        return digits_for([*bands.median, *self.variables[name].history[-4:]])

    def figure(self, name: str, value: float | None, signed: bool = False) -> str:
        return self.say.number(value, self.digits(name), signed)

    def row(self, title: str, name: str, figures: Figures, columns: Iterable[str]) -> list[str]:
        return [title, *(self.figure(name, figures.get(each)) for each in columns)]

    @property
    def years(self) -> list[str]:
        """Those of the forecast."""
        return self.variables[self.inputs.headlines[0]].years[:_YEARS_AHEAD]

    @property
    def periods(self) -> list[str]:
        """The first of the forecast, from the ragged edge."""
        own = (self.variables[name].periods for name in self.inputs.headlines)
        return max(own, key=len)[:MOST_COLUMNS]

    def by_periods(
        self, title: str, rows: list[list[str]], minor: Sequence[int] = (), note: str = ""
    ) -> Grid:
        header = ["", *map(self.say.period, self.periods)]
        return Grid(title=title, header=header, rows=rows, minor=list(minor), note=note)

    def target_of(self, name: str) -> float | None:
        return self.inputs.target if name == INFLATION else None

    def fan(self, name: str) -> Plot:
        figure = fan_chart(self.forecast, name, "baseline", alone=True)
        unit = self.say("{unit}; 30, 60 and 90% bands", unit=self.unit(name))
        return plot_of(
            figure, self.label(name), unit, self.say, self.inputs.bank, self.target_of(name)
        )

    def fans(self, names: Sequence[str]) -> list[Plots]:
        return [Plots(plots=[*map(self.fan, names[i : i + 2])]) for i in range(0, len(names), 2)]

    def remarks(self, warnings: Iterable[str]) -> list[str]:
        return list(dict.fromkeys(map(self.say.sentences, warnings)))


def _inside(unit: str) -> str:
    """As it reads within a sentence."""
    is_name = len(unit) > 1 and not unit[1].islower()
    return unit if is_name else unit[:1].lower() + unit[1:]
