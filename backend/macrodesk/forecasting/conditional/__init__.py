"""Conditional forecasts: from conditions and judgement to the paths that meet them.

A scenario becomes a `Plan` of `Restriction`s, each on a `ReportedVariable` in natural units.
`ShockConditioning` meets them in every draw by changing the `Instruments`, and `ForecastDraws`
turns the draws into bands. `ConditionalForecast` does all that for any state space.
"""
