"""The labels and units under which a model's results are shown."""

from collections.abc import Mapping, Sequence

from macrodesk.forecasting.model_data import ModelData, ModelNames
from macrodesk.forecasting.results import Legend
from macrodesk.series.periods import frequency_name
from macrodesk.series.recipe import Display, Recipe
from macrodesk.statespace.responses import orthogonal_shocks
from macrodesk.statespace.system import StateSpace


def legend_of(
    problem: ModelData, system: StateSpace, grouping: Mapping[str, Sequence[str]]
) -> Legend:
    frequency = frequency_name(problem.sample) if problem.is_dated else "undated"
    legend = labelled(problem.model, problem.recipe, system, grouping)
    return legend.model_copy(update={"frequency": frequency})


def labelled(
    model: ModelNames,
    recipe: Recipe | None,
    system: StateSpace,
    grouping: Mapping[str, Sequence[str]],
) -> Legend:
    """A shock outside `grouping` is a group of its own."""
    display = recipe.display if recipe else Display()
    grouped = {shock for shocks in grouping.values() for shock in shocks}
    groups = {label: list(shocks) for label, shocks in grouping.items()}
    for shock in model.shocks:
        if shock not in grouped:
            groups.setdefault(model.label(shock), []).append(shock)
    impulses = zip(model.shocks, orthogonal_shocks(system), strict=True)
    return Legend(
        variables={name: model.label(name) for name in model.variables},
        shocks={name: model.label(name) for name, impulse in impulses if impulse.any()},
        shock_groups=groups,
        main_variables=list(display.variables or model.observables or model.variables),
        scale=display.scale,
        unit=display.unit,
        frequency=(recipe and recipe.frequency) or "undated",
    )
