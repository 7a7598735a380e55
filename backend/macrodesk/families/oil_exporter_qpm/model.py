"""From a country's recipe to the projection model's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from macrodesk.country.recipes import QUARTERLY
from macrodesk.country.roles import GROWTH_UNIT, ROLES
from macrodesk.errors import DataError, listed, suggestion
from macrodesk.families.oil_exporter_qpm.settings import OilExporterQpm
from macrodesk.families.time_series.model import CountryModel, roles_in
from macrodesk.forecasting.library import model_path, read_text
from macrodesk.language.latex import Written, written_equations
from macrodesk.language.model import Model
from macrodesk.language.reader import read_model
from macrodesk.series.recipe import Display, Observable, Output, Recipe, Reported
from macrodesk.series.steps import Log, Scale, SeasonalAdjustment

NAME = "oil_exporter_qpm"
FLOW_UNIT = "Local currency a quarter, mean of four"
# The model's variable for each role that has another name there.
_VARIABLES = {"food_price_index": "food", "fed_funds_rate": "us_rate", "real_non_oil_gdp": "output"}
# Lumpy or seasonal flows, which it observes as the mean of four quarters, and their outputs' units.
FLOWS = {
    "oil_production": ("oil_production", "As in the data, mean of four quarters"),
    "government_spending": ("spending", FLOW_UNIT),
    "oil_fund_transfers": ("transfers", FLOW_UNIT),
}
# The shock that delivers a condition on each.
SHOCKS = {
    "brent": "e_oil",
    "exchange_rate": "e_devaluation",
    "policy_rate": "e_policy",
    "cpi": "e_core",
    "food_cpi": "e_harvest",
    "output": "e_demand",
    "gdp": "e_oil_production",
    "oil_production": "e_oil_production",
    "spending": "e_spending",
    "transfers": "e_transfers",
}
_IN_PER_CENT = (Log(step="log"), Scale(step="scale", factor=100))
_REPORTED = {
    "output_gap": Reported(
        label="Output gap", unit="% of potential", formula="output_gap", shock="e_demand"
    ),
    "potential_growth": Reported(
        label="Potential growth",
        unit="% on a year earlier",
        formula="exp(potential / 100)",
        measure="year_on_year",
        shock="e_growth",
    ),
    "real_exchange_rate_gap": Reported(
        label="Real exchange rate gap",
        unit="% from trend; up is weaker",
        formula="real_rate_gap",
        shock="e_devaluation",
    ),
}
_DISPLAY = Display(
    unit="% or points",
    variables=(
        "output_gap",
        "yearly_inflation",
        "policy_rate",
        "exchange_rate",
        "real_rate_gap",
        "pressure",
    ),
)


@cache
def equations() -> Model:
    path = model_path(NAME)
    return read_model(read_text(path, "model"), path.name)


@dataclass(frozen=True)
class QpmModel(CountryModel):
    form: OilExporterQpm

    def __post_init__(self) -> None:
        known = equations().parameters
        for name in (name for name in self.form.parameters if name not in known):
            hint = suggestion(name, known) or f" It has {listed(known, 12)}."
            raise DataError(f"The projection model has no parameter '{name}'.{hint}")
        super().__post_init__()

    def exogenous(self) -> Sequence[str]:
        return list(SHOCKS)

    def written_equations(self) -> list[Written]:
        return written_equations(equations())

    def _by_role(self, recipe: Recipe) -> Recipe:
        """With the observables named as the model's variables."""
        by_role, names = super()._by_role(recipe), roles_in(recipe)
        variables = variables_for(by_role.observables)
        observables, outputs = {}, {}
        for role, made in by_role.observables.items():
            is_seasonal = any(
                isinstance(step, SeasonalAdjustment)
                for step in recipe.observables[names[role]].steps
            )
            natural, rest = made.steps[: made.natural_after], made.steps[made.natural_after :]
            steps = (*natural, *[SeasonalAdjustment(step="x11")] * is_seasonal, *rest)
            observables[variables[role]] = made.model_copy(update={"steps": steps})
        for name, output in by_role.outputs.items():
            variable = variables[output.observable]
            outputs[name] = output.model_copy(
                update={"observable": variable, "shock": SHOCKS.get(variable)}
            )
        if "us_cpi" + QUARTERLY in recipe.series:
            observables["us_cpi"] = Observable(
                series="us_cpi" + QUARTERLY, label=ROLES["us_cpi"].title, steps=_IN_PER_CENT
            )
        if "food_cpi" + QUARTERLY in recipe.series:
            observables["food_cpi"] = Observable(
                series="food_cpi" + QUARTERLY,
                label=ROLES["food_cpi"].title,
                steps=(SeasonalAdjustment(step="x11"), *_IN_PER_CENT),
            )
            outputs["food_inflation"] = Output(
                label="Food inflation",
                unit=GROWTH_UNIT,
                observable="food_cpi",
                measure="year_on_year",
                shock=SHOCKS["food_cpi"],
            )
        for role, (variable, unit) in FLOWS.items():
            if role + QUARTERLY in recipe.series:
                label = ROLES[role].title
                observables[variable] = Observable(
                    formula=mean_of_four(role), label=label, steps=_IN_PER_CENT
                )
                outputs[role] = Output(
                    label=label, unit=unit, observable=variable, shock=SHOCKS[variable]
                )
        changes = {"observables": observables, "outputs": outputs, "reported": _REPORTED}
        return recipe.model_copy(update=changes | {"display": _DISPLAY})


def variables_for(roles: Mapping[str, object]) -> dict[str, str]:
    """Its output is non-oil GDP where the country has that."""
    total = {"real_gdp": "gdp" if "real_non_oil_gdp" in roles else "output"}
    return {role: (_VARIABLES | total).get(role, role) for role in roles}


def mean_of_four(role: str) -> str:
    name = role + QUARTERLY
    return f"({name} + {name}(-1) + {name}(-2) + {name}(-3)) / 4"
