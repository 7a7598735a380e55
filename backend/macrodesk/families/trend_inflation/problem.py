from macrodesk.families.time_series.block import Block, Sampler
from macrodesk.families.time_series.inflation import add_trend_inflation
from macrodesk.families.time_series.markets import add_markets
from macrodesk.families.time_series.panel import Panel
from macrodesk.families.time_series.problem import TimeSeriesProblem
from macrodesk.families.time_series.systems import Systems


class TrendInflationProblem(TimeSeriesProblem):
    def equations(self, panel: Panel, sampler: Sampler) -> Systems:
        """If some series has only quarters, the months give the first quarter alone."""
        monthly, quarterly = Block(panel, 12, sampler), Block(panel, 4, sampler)
        for block in (monthly, quarterly)[: 1 + (len(panel.months) < len(panel.quarters))]:
            add_markets(block)
            if "cpi" in block:
                add_trend_inflation(block)
        return Systems(monthly, quarterly)
