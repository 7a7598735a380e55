"""The models and data that `estimate`, `evaluate` and their kin are given."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from macrodesk.charts.document import Section
from macrodesk.cli.data_files import read
from macrodesk.cli.messages import warn
from macrodesk.cli.progress import warn_of, write_report
from macrodesk.errors import DataError
from macrodesk.families.form import Form
from macrodesk.families.interface import (
    ForecastModel,
    ModelPath,
)
from macrodesk.families.loading import form_in, load_var, model_from_path, named_forms
from macrodesk.families.registry import family_of, titles
from macrodesk.forecasting.joins import read_joined
from macrodesk.forecasting.library import is_simulated_sample
from macrodesk.replication.papers import replications, system_replications
from macrodesk.series.databank import Databank
from macrodesk.series.mistakes import likely_mistakes
from macrodesk.series.published.reader import Reading
from macrodesk.validation.interface import latest_of
from macrodesk.validation.settings import MODEL_POOL, POOL


@dataclass(frozen=True)
class Inputs:
    reading: Reading
    joined: Mapping[str, Reading]
    names: str
    simulated: bool

    @property
    def bank(self) -> Databank:
        return latest_of(self.reading, self.joined)


@dataclass(frozen=True)
class Request:
    """`settings` are those of an autoregression, for every one that is named by its kind, and
    `system` those of every equation system."""

    model: str
    data: Path | None
    joins: Sequence[str] = ()
    recipe: str | None = None
    form: str | None = None
    defines: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    start: str | None = None
    end: str | None = None
    system: Mapping[str, Any] = field(default_factory=dict)

    def models(self, others: Sequence[str] = ()) -> dict[str, ForecastModel]:
        """The model, and the others by name. An autoregression among them shares its recipe."""
        forms = named_forms()
        words = [word for word in (self.model, self.form, *others) if word in forms]
        for name in self.settings.keys() - {k for word in words for k in forms[word].model_fields}:
            kinds = ", ".join(kind for kind, form in forms.items() if name in form.model_fields)
            raise DataError(f"--{name} is for {kinds}, and none is named here.")
        form = self._form(self.model, words)
        if form and (family := family_of(form.kind)).base:
            raise DataError(
                f"A {family.title} needs a {family_of(family.base).title} model. Name that first, "
                f"and add --as {family.kind}."
            )
        base = load_var(form, self.recipe) if form else self._load(self.model, self.recipe)
        warn(base.warnings)
        has_other_files = any(word not in forms and not word.endswith(".toml") for word in others)
        if self.defines and not (base.has_macros or has_other_files):
            raise DataError("-D is for model files, and none is named here.")
        models = {}
        for word in (self.form or self.model, *others):
            if word == self.model:
                model: ForecastModel = base
            elif form := self._form(word, words):
                model = base.using(form)
            elif word == self.form:
                raise DataError(f"--as takes {', '.join(forms)} or a TOML file, not '{word}'.")
            else:
                model = self._rival(word)
            name = MODEL_POOL if Path(word).stem == POOL else Path(word).stem
            if name in models:
                raise DataError(f"Two models are named '{name}'.")
            models[name] = model
        if self.system and not any("equations" in m.family.results for m in models.values()):
            raise DataError("--coefficients and --actual-exogenous are for equation systems.")
        return models

    def inputs(self, models: Iterable[ForecastModel]) -> Inputs:
        """A shipped model has a simulated sample, for want of data."""
        data, papers = self.data, replications() | system_replications()
        if data is None:
            if not (paper := papers.get(self.model) or papers.get(self.recipe or "")):
                raise DataError("Give the data with --data.")
            data = paper.simulated_path
            warn([f"{data.name} is simulated data. Give the real series with --data."])
        content, reading = read(data, {})
        wanted = list(dict.fromkeys(name for model in models for name in model.joins()))
        simulated = is_simulated_sample(content)
        joined = read_joined(wanted, self.joins, data, simulated)
        series = reading.releases[-1].series if reading.releases else reading.series
        warn([*reading.warnings, *likely_mistakes(series), *joined.remarks])
        names = " and ".join([data.name, *joined.files])
        return Inputs(reading, joined.readings, names, simulated or joined.simulated)

    def title(self, model: ForecastModel) -> str:
        name = titles().get(self.model, Path(self.model).stem)
        is_on_it = self.form and not model.family.suffix
        return f"{model.family.title} on {name}" if is_on_it else model.title or name

    def report(
        self,
        model: ForecastModel,
        inputs: Inputs,
        sections: Sequence[Section],
        out: Path,
        *span: str,
    ) -> None:
        warn_of(sections)
        subtitle = f"{inputs.names}, {span[0]} to {span[-1]}."
        write_report(out, self.title(model), subtitle, sections, [], inputs.simulated)

    def _load(self, name: str, recipe: str | None) -> ForecastModel:
        return model_from_path(ModelPath(name, recipe, self.defines, self.system))

    def _rival(self, name: str) -> ForecastModel:
        """On the recipe that was given, unless only its own suits it."""
        own = self._load(name, None)
        try:
            return self._load(name, self.recipe) if self.recipe else own
        except DataError as error:
            if not own.own_recipe:
                raise
            warn([f"{name} keeps its own recipe. {error}"])
            return own

    def _form(self, word: str, named: Sequence[str]) -> Form | None:
        """A flag's value that suits only some of the `named` kinds is meant for those, as a
        criterion for the lags is for the VAR beside a BVAR."""
        forms = named_forms()
        if word not in forms:
            return form_in(Path(word)) if word.endswith(".toml") else None
        mine = {
            name: value
            for name, value in self.settings.items()
            if name in forms[word].model_fields
            and (
                _suits(forms[word], name, value)
                or not any(_suits(forms[k], name, value) for k in named)
            )
        }
        return forms[word].checked(titles()[word], **mine)


def _suits(form: type[Form], name: str, value: object) -> bool:
    try:
        form.model_validate({name: value})
    except ValidationError:
        return False
    return True
