"""A country's recipes: its own, and that of each shipped model on its series."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import tomli_w

from macrodesk.country.definition import Country, RoleSeries
from macrodesk.country.roles import FUTURES, GROWTH_UNIT, INDICATOR, NEEDED, PARTNER, ROLES, SHARED
from macrodesk.errors import DataError, listed
from macrodesk.series.databank import OWN, Databank
from macrodesk.series.maker import Maker
from macrodesk.series.recipe import Recipe
from macrodesk.series.series import Series

Table = dict[str, Any]

# The recipe's series `cpi_monthly` has the months of its observable `cpi`.
MONTHLY = "_monthly"
MOST_PARTNERS = 4
FORECAST_ROLES = (
    "brent",
    "food_price_index",
    "fed_funds_rate",
    "exchange_rate",
    "real_gdp",
    "real_non_oil_gdp",
    "cpi",
    "policy_rate",
)
_GROWTH_RATE: list[Table] = [
    {"step": "log"},
    {"step": "difference"},
    {"step": "scale", "factor": 100},
]
# The recipe's series `reserves_quarterly` and so on have these, for the projection model.
ACCOUNT_ROLES = (
    "us_cpi",
    "food_cpi",
    "oil_production",
    "government_spending",
    "oil_fund_transfers",
    "oil_fund",
    "reserves",
    "net_foreign_assets",
    "budget_balance",
    "nominal_gdp",
    "nominal_non_oil_gdp",
)
QUARTERLY = "_quarterly"
# Any series of a recipe whose name begins so is an indicator for the nowcast, under its label.
INDICATOR_PREFIX = "indicator_"
_MOST_INDICATORS = 400
PRICE_COMPONENTS = ("food_cpi", "non_food_cpi", "services_cpi")
# The months of any other role are an indicator of activity.
_NO_ACTIVITY = (
    *("cpi", "us_cpi", "partner_cpi", *PRICE_COMPONENTS),
    *("policy_rate", "fed_funds_rate", "lending_rate"),
)
_OVER = {
    "change_on_period": "period",
    "change_on_year": "year",
    "change_since_december": "december",
    "year_to_date_change": "year_to_date",
}
# The roles of the series that shipped recipes call by other names.
_ROLE_OF = {
    "azn_per_usd": "exchange_rate",
    "irr_per_usd_official": "exchange_rate",
    "tonia": "policy_rate",
    "treasury_bill_rate": "policy_rate",
    "goods_exports": "exports",
}


def recipe_of(country: Country) -> Recipe:
    """Its observables are named after their roles, and are growth rates, but for interest rates."""
    builder, observables, outputs = _Builder(country), {}, {}
    groups = {role: country.playing(role) for role in FORECAST_ROLES}
    partners = list(dict.fromkeys(each.series for each in country.playing(PARTNER)))
    for place, name in enumerate(partners[:MOST_PARTNERS], 1):
        groups[f"{PARTNER}_{place}"] = [e for e in country.playing(PARTNER) if e.series == name]
    for name, entries in (each for each in groups.items() if each[1]):
        role, (definition, is_adjusted) = ROLES[entries[0].role], builder.quarterly(name, entries)
        steps: list[Table] = [{"step": "x11"}] * (
            not is_adjusted and role.kind in ("flow", "index")
        )
        steps += _GROWTH_RATE * role.is_positive
        label = entries[0].series if entries[0].role == PARTNER else role.title
        observables[name] = {"label": label, "series": definition, "steps": steps}
    for name, role in ROLES.items():
        if role.output and name in observables:
            key, label, unit = role.output
            measure = "year_on_year" if unit == GROWTH_UNIT else "level"
            outputs[key] = {"label": label, "unit": unit, "observable": name, "measure": measure}
    for entry in country.playing("industrial_production"):
        if entry.frequency != "quarterly" and (
            "industrial_production_monthly" not in builder.series or entry.adjusted
        ):
            builder.series[f"{entry.role}{MONTHLY}"] = builder.levels(entry)
    for place, (label, entry) in enumerate(_indicators(country).items(), 1):
        builder.series[f"{INDICATOR_PREFIX}{place}"] = builder.levels(entry) | {"label": label}
    for name in filter(country.playing, dict.fromkeys((*ACCOUNT_ROLES, *PRICE_COMPONENTS))):
        builder.quarterly(name, country.playing(name))
    for entry in country.playing(FUTURES)[:1]:
        builder.series[FUTURES] = builder.levels(entry)
    whole = {"series": builder.series, "observables": observables, "outputs": outputs}
    return Recipe.checked(f"The recipe of {country.name}", frequency="quarterly", **whole)


def _indicators(country: Country) -> dict[str, RoleSeries]:
    """By label. Of a role's twins, the adjusted one is taken."""
    found: dict[str, RoleSeries] = {}
    for entry in country.series:
        is_used = entry.role == INDICATOR or (
            entry.frequency != "quarterly"
            and entry.role not in _NO_ACTIVITY
            and ROLES[entry.role].kind != "price"
        )
        twins = (each.slot for each in country.playing(entry.role) if each.role not in SHARED)
        if is_used and (entry.adjusted or (entry.role, False, True) not in twins):
            found[entry.series + f" ({entry.dataset})" * (entry.series in found)] = entry
    return dict(list(found.items())[:_MOST_INDICATORS])


def lacking_roles(country: Country, shipped: Recipe) -> list[str]:
    needed = shipped.only([name for name, each in shipped.observables.items() if not each.optional])
    roles = dict.fromkeys(_role_of(source.name) for source in needed.sources())
    return [role for role in roles if not country.playing(role)]


def recipe_for(country: Country, shipped: Recipe, model: str) -> Recipe:
    """A shipped model's recipe, with the country's series in place of those that it names."""
    if lacking := lacking_roles(country, shipped):
        raise DataError(f"{model} needs series in these roles too: {listed(lacking, 20)}.")
    can_be_made = [
        name
        for name, each in shipped.observables.items()
        if all(country.playing(_role_of(s.name)) for s in shipped.sources([("", each)]))
    ]
    builder, shipped = _Builder(country), shipped.only(can_be_made)
    names = {
        source.name: builder.for_paper(_role_of(source.name), _takes_adjusted(shipped, source.name))
        for source in shipped.sources()
    }
    table = as_table(shipped)
    for part in ("series", "observables"):
        table[part] = {n: _renamed(each, names) for n, each in table.get(part, {}).items()}
    # One that has its source's name is passed over now, and would hide the stored series.
    table["series"] = builder.series | {n: e for n, e in table["series"].items() if n not in names}
    for output in table.get("outputs", {}).values():
        source = shipped.observables[output["observable"]].series.removesuffix("_sa")
        if source in _ROLE_OF:
            role = ROLES[_ROLE_OF[source]]
            output |= {
                "label": role.title,
                "unit": role.output[2] if role.output else "As in the data",
            }
            table["observables"][output["observable"]]["label"] = role.title
    # Its samples are those of its paper's country.
    return Recipe.checked(f"The recipe of {model}", **table | {"samples": {}})


def levels_of(entry: RoleSeries, series: Series) -> Series:
    """A stored series as a level, in months or quarters."""
    recipe = Recipe.model_validate({"series": {series.name: _levels(entry, OWN)}})
    return Maker(recipe, Databank({OWN: [series]})).series(series.name)[-1].series


def databank_for(country: Country, datasets: Mapping[str, Sequence[Series]]) -> Databank:
    return Databank({OWN if n == country.own_dataset else n: each for n, each in datasets.items()})


def as_table(recipe: Recipe) -> Table:
    return recipe.model_dump(mode="json", by_alias=True, exclude_defaults=True)


def as_toml(recipe: Recipe) -> str:
    return tomli_w.dumps(as_table(recipe))


class _Builder:
    def __init__(self, country: Country) -> None:
        self._country = country
        self.series: dict[str, Table] = {}

    def levels(self, entry: RoleSeries) -> Table:
        return _levels(entry, OWN if entry.dataset == self._country.own_dataset else entry.dataset)

    def quarterly(self, name: str, entries: Sequence[RoleSeries]) -> tuple[str, bool]:
        """The name of the series that it adds, and whether that is seasonally adjusted.

        The unadjusted one is the published figure. Its quarters stand, and its months or its
        adjusted twin carry it on where they run later.
        """
        is_adjusted = all(each.adjusted for each in entries)
        made = self._joined(name, [each for each in entries if each.adjusted == is_adjusted])
        if not is_adjusted and (twins := [each for each in entries if each.adjusted]):
            twin = self._joined(f"{name}_adjusted", twins)
            self.series[made]["steps"].append({"step": "extend", "with": twin})
        return made, is_adjusted

    def for_paper(self, role: str, is_adjusted: bool) -> str:
        entries, name = self._country.playing(role), f"{role}_seasonally_adjusted"
        published, is_already = self.quarterly(role, entries)
        if is_already or not is_adjusted:
            return published
        if f"{role}_adjusted_quarterly" in self.series:
            plain = self._joined(f"{role}_unadjusted", [e for e in entries if not e.adjusted])
            steps = [{"step": "extend", "with": plain}]
            self.series[name] = {"series": f"{role}_adjusted_quarterly", "steps": steps}
        else:
            self.series[name] = {"series": published, "steps": [{"step": "x11"}]}
        return name

    def _joined(self, name: str, entries: Sequence[RoleSeries]) -> str:
        role, made = ROLES[entries[0].role], name + QUARTERLY
        quarters = next((each for each in entries if each.frequency == "quarterly"), None)
        if months := next((each for each in entries if each.frequency != "quarterly"), None):
            self.series[name + MONTHLY] = self.levels(months)
            whole = {"step": "aggregate", "by": role.aggregation, "to": "quarterly"}
            self.series[f"{name}_from_months" if quarters else made] = {
                "series": name + MONTHLY,
                "steps": [whole],
            }
        if quarters:
            self.series[made] = self.levels(quarters)
        if quarters and months:
            by = "ratio" if role.is_positive else "difference"
            # Changes on a year earlier leave the seasons unknown, so only those carry over.
            is_yearly = {quarters.form, months.form} & {"change_on_year", "year_to_date_change"}
            step = {"step": "extend"} if is_yearly else {"step": "splice", "by": by}
            self.series[made]["steps"].append(step | {"with": f"{name}_from_months"})
        return made


def _levels(entry: RoleSeries, dataset: str) -> Table:
    steps: list[Table] = []
    if entry.frequency == "daily":
        by = ROLES[entry.role].aggregation
        steps.append({"step": "aggregate", "by": by, "to": "monthly", "partial": by == "mean"})
    if entry.form in _OVER:
        steps.append({"step": "chain", "over": _OVER[entry.form], "index": entry.is_index})
    if entry.form.startswith("year_to_date"):
        is_mean = entry.form == "year_to_date" and ROLES[entry.role].aggregation != "sum"
        steps.append({"step": "ytd_to_flow", "of": "mean" if is_mean else "sum"})
    steps += [{"step": "link", "period": period} for period in entry.breaks]
    return {
        "series": entry.series,
        "dataset": dataset,
        "from_frequency": entry.frequency,
        "steps": steps,
    }


def _takes_adjusted(shipped: Recipe, name: str) -> bool:
    """It says so, or it is GDP or prices that the recipe does not adjust."""
    users = [each for each in shipped.observables.values() if name in each.needs()]
    return name.endswith("_sa") or (name in NEEDED and not any(e.has("x11") for e in users))


def _role_of(name: str) -> str:
    plain = name.removesuffix("_sa")
    return _ROLE_OF.get(plain, plain)


def _renamed(definition: Table, names: Mapping[str, str]) -> Table:
    """The country's series are carried on by their twins already, so `extend` goes."""

    def renamed(part: Table) -> Table:
        keys = ("series", "with", "indicator", *["by"] * (part.get("step") == "divide"))
        return part | {key: names.get(part[key], part[key]) for key in keys if key in part}

    made = renamed({k: v for k, v in definition.items() if k not in ("dataset", "from_frequency")})
    if "formula" in made:
        made["formula"] = re.sub(r"\w+", lambda word: names.get(word[0], word[0]), made["formula"])
    steps = [renamed(step) for step in made.get("steps", ()) if step["step"] != "extend"]
    return made | {"steps": steps}
