"""A forecast straight from a country's files, with no recipe."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from macrodesk.bayes.metropolis import Sampling
from macrodesk.country.definition import Country, Regime
from macrodesk.country.proposal import Proposal, propose
from macrodesk.country.recipes import as_toml, databank_for, recipe_of
from macrodesk.errors import DataError, ScenarioError
from macrodesk.families.for_country import DEFAULT_MODEL, policy_of, shipped_for
from macrodesk.families.form import Form
from macrodesk.families.interface import FittedModel, ForecastModel, ModelText, Problem
from macrodesk.families.loading import load_var, model_from_text, named_form, named_forms
from macrodesk.families.stages import Progress
from macrodesk.forecasting.library import (
    model_path,
    read_text,
    recipe_path,
    scenarios_named,
    shipped_models,
)
from macrodesk.forecasting.plausibility import require_plausible
from macrodesk.forecasting.results import Forecast
from macrodesk.forecasting.scenarios import ForecastSettings, Scenario
from macrodesk.series.databank import OWN, Data, Databank
from macrodesk.series.recipe import Recipe
from macrodesk.series.series import Series
from macrodesk.series.table import read_file

DEFAULT_HORIZON = 12

Source = str | Path | Data


@dataclass(frozen=True)
class ForecastRequest:
    """`add` names further members of the pool."""

    roles: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    forms: Mapping[str, str] = field(default_factory=dict)
    model: str = DEFAULT_MODEL
    add: Sequence[str] = ()
    regime: str | None = None
    inflation_target: float | None = None
    scenarios: Sequence[str | Scenario] = ()
    horizon: int = DEFAULT_HORIZON
    seed: int = 1
    long_run: Mapping[str, float] = field(default_factory=dict)
    accept_jumps: bool = False
    insist: bool = False

    def settings(self) -> ForecastSettings:
        return ForecastSettings.checked(
            "Forecast",
            horizon=self.horizon,
            seed=self.seed,
            scenarios=scenarios_named(self.scenarios, self.insist),
            long_run=self.long_run,
        )

    def country(self, proposal: Proposal) -> Country:
        return proposal.country(
            "The country",
            regime=self.regime,
            inflation_target=self.inflation_target,
            accept_jumps=self.accept_jumps,
        )

    def estimate(
        self,
        country: Country,
        datasets: Mapping[str, Sequence[Series]],
        on_progress: Progress = lambda *_: None,
    ) -> FittedModel:
        return self.problem(country, datasets).estimate(Sampling(seed=self.seed), on_progress)

    def problem(self, country: Country, datasets: Mapping[str, Sequence[Series]]) -> Problem:
        settings = self.settings()
        for scenario in settings.scenarios:
            if any(
                each.variable == "brent" for each in scenario.conditions
            ) and not country.playing("brent"):
                raise ScenarioError(
                    f"Scenario '{scenario.name}' sets the oil price, and no series has the "
                    "role brent. Add one."
                )
        problem = self._model(country).problem(databank_for(country, datasets))
        problem.check_names(settings)
        return problem

    def _model(self, country: Country) -> ForecastModel:
        if self.add and self.model != DEFAULT_MODEL:
            raise DataError(f"Members are added to the pool, and the model is {self.model}.")
        if form := named_form(self.model):
            return load_var(
                form.checked(self.model, **self._fields(form, country)), recipe_of(country)
            )
        return model_from_text(
            ModelText(Path(self.model).name, *_text_and_recipe(self.model, country))
        )

    def _fields(self, form: type[Form], country: Country) -> dict[str, Any]:
        fields = {k: v for k, v in policy_of(country).items() if k in form.model_fields}
        if self.add:
            fields["members"] = [
                *form.model_fields["members"].default,
                *(_member(n, country) for n in self.add),
            ]
        return fields


def forecast(
    *sources: Source | Sequence[Source],
    roles: Mapping[str, str | Sequence[str]] | None = None,
    forms: Mapping[str, str] | None = None,
    model: str = DEFAULT_MODEL,
    add: Sequence[str] = (),
    regime: Regime | None = None,
    inflation_target: float | None = None,
    scenarios: Sequence[str | Scenario] = (),
    horizon: int = DEFAULT_HORIZON,
    seed: int = 1,
    long_run: Mapping[str, float] | None = None,
    accept_jumps: bool = False,
    insist: bool = False,
) -> Forecast:
    """Forecast a country from its files or tables, of any frequencies.

    `roles` names the series for a role that is not clear from the headings, as in
    `{"cpi": "Headline index"}`. `forms` says what a series is, as in `{"cpi": "change_on_year"}`.
    A scenario is a `Scenario`, a TOML file or a shipped name such as "brent_40". Whatever was in
    doubt, and left out, is among the baseline's warnings. `long_run` is for a paper's model: by
    observable, the growth in per cent a year that its trend moves towards. A move that looks like
    a new base is linked across, unless you `accept_jumps`. An implausible scenario is refused,
    unless you `insist`.
    """
    request = ForecastRequest(
        roles or {},
        forms or {},
        model,
        add,
        regime,
        inflation_target,
        scenarios,
        horizon,
        seed,
        long_run or {},
        accept_jumps,
        insist,
    )
    datasets, remarks = datasets_of(sources)
    proposal = propose(datasets, request.roles, request.forms)
    found = request.estimate(request.country(proposal), datasets).forecast(request.settings())
    require_plausible(found, request.settings())
    found.scenarios["baseline"].warnings.extend([*remarks, *left_in_doubt(proposal)])
    return found


def datasets_of(
    sources: Sequence[Source | Sequence[Source]],
) -> tuple[dict[str, Sequence[Series]], list[str]]:
    """With the warnings of reading them."""
    datasets, remarks = dict[str, Sequence[Series]](), list[str]()
    for source in (
        each for some in sources for each in (some if isinstance(some, list | tuple) else [some])
    ):
        name = "data"
        if isinstance(source, str | Path):
            name, source = Path(source).stem, read_file(source)
            remarks += [f"{name}: {warning}" for warning in source.warnings]
        datasets[unused_name(name, datasets)] = Databank.of(source).dataset(OWN)
    return datasets, remarks


def left_in_doubt(proposal: Proposal) -> list[str]:
    asked = (
        f"{each.text} Until that is settled, the role is left out." for each in proposal.questions
    )
    return [*proposal.warnings, *asked]


def unused_name(name: str, taken: Mapping[str, object]) -> str:
    name = name[:100] or "data"
    return next(
        each
        for each in (name, *(f"{name} {n}" for n in range(2, len(taken) + 3)))
        if each not in taken
    )


def _text_and_recipe(name: str, country: Country) -> tuple[str, Recipe]:
    """A shipped model has its recipe on the country's series, and any other the country's own."""
    if name not in shipped_models() and not Path(name).is_file():
        choices = ", ".join([*named_forms(), *filter(recipe_path, shipped_models())])
        raise DataError(f"'{name}' is neither a file nor one of these models: {choices}.")
    if recipe_path(name):
        return shipped_for(country, name)
    return read_text(model_path(name), "model"), recipe_of(country)


def _member(name: str, country: Country) -> dict[str, str]:
    if named_form(name):
        return {"name": name}
    text, recipe = _text_and_recipe(name, country)
    return {
        "name": Path(name).stem,
        "text": text,
        "recipe": as_toml(recipe) if recipe_path(name) else "",
    }
