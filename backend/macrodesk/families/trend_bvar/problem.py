from macrodesk.families.time_series.block import Block, Sampler
from macrodesk.families.time_series.inflation import add_trend_inflation
from macrodesk.families.time_series.markets import add_markets
from macrodesk.families.time_series.panel import RATES, Panel
from macrodesk.families.time_series.problem import TimeSeriesProblem
from macrodesk.families.time_series.systems import Systems
from macrodesk.families.trend_bvar.equations import add_economy
from macrodesk.statistical.components import Regression


class TrendBvarProblem(TimeSeriesProblem):
    def equations(self, panel: Panel, sampler: Sampler) -> Systems:
        """The months give the markets' paths, and the current quarter of prices and rates."""
        monthly, quarterly = Block(panel, 12, sampler), Block(panel, 4, sampler)
        add_markets(monthly)
        if "cpi" in monthly:
            add_trend_inflation(monthly)
        for name in (name for name in RATES if name in monthly):
            monthly.take(name)
            monthly.add(name, Regression(monthly.changes(name), monthly.year))
        add_markets(quarterly)
        add_economy(quarterly)
        return Systems(monthly, quarterly)
