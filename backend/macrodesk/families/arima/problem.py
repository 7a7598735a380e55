from macrodesk.families.time_series.block import Block, Sampler
from macrodesk.families.time_series.panel import Panel
from macrodesk.families.time_series.problem import TimeSeriesProblem
from macrodesk.families.time_series.systems import Systems


class ArimaProblem(TimeSeriesProblem):
    def equations(self, panel: Panel, sampler: Sampler) -> Systems:
        monthly, quarterly = Block(panel, 12, sampler), Block(panel, 4, sampler)
        for name in panel.quarters:
            (monthly if name in monthly else quarterly).add_arima(name)
        return Systems(monthly, quarterly)
