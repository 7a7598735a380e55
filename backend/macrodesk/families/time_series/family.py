from macrodesk.families.family import STATE_SPACE_RESULTS, Family
from macrodesk.families.time_series.model import CountryModel
from macrodesk.families.time_series.problem import RECORD, TimeSeriesProblem
from macrodesk.families.time_series.settings import CountryForm


def time_series_family(
    kind: str,
    title: str,
    description: str,
    problem: type[TimeSeriesProblem],
    form: type[CountryForm],
) -> Family:
    return Family(
        kind,
        title,
        description,
        CountryModel,
        problem,
        form=form,
        usual_draws=1_000,
        usual_horizon=12,
        stages=lambda *_: [RECORD],
        results=tuple(name for name in STATE_SPACE_RESULTS if name != "dynamics"),
        analyses=("draws",),
        refusals={
            "moments": "This model's means and variances move, so it has no moments to compare."
        },
    )
