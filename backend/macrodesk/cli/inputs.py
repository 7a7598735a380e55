"""The models and data that `estimate`, `evaluate` and their kin are given."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, get_args

from macrodesk.cli.data_files import read
from macrodesk.cli.messages import warn
from macrodesk.errors import DataError
from macrodesk.forecasting.joins import read_joined
from macrodesk.forecasting.library import is_simulated_sample, names_a_system
from macrodesk.forecasting.linked import DsgeModel, form_in, load_model, load_var
from macrodesk.forecasting.linked_system import SystemModel, load_system
from macrodesk.replication.papers import replications, system_replications
from macrodesk.series.databank import Databank
from macrodesk.series.mistakes import likely_mistakes
from macrodesk.series.published.reader import Reading
from macrodesk.validation.interface import latest_of
from macrodesk.validation.origins import AnyModel
from macrodesk.var.forms import KINDS, TITLES, Criterion, DsgeVar, VarForm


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

    def models(self, others: Sequence[str] = ()) -> dict[str, AnyModel]:
        """The model, and the others by name. An autoregression among them shares its recipe."""
        words = [word for word in (self.model, self.form, *others) if word in KINDS]
        for name in self.settings.keys() - {
            key for word in words for key in KINDS[word].model_fields
        }:
            kinds = ", ".join(kind for kind, form in KINDS.items() if name in form.model_fields)
            raise DataError(f"--{name} is for {kinds}, and none is named here.")
        chooses = bool({"var", "best_ar"} & set(words))
        form = self._form(self.model, chooses)
        if isinstance(form, DsgeVar):
            raise DataError(
                "A DSGE-VAR needs a DSGE model. Name that first, and add --as dsge_var."
            )
        base = load_var(form, self.recipe) if form else self._load(self.model, self.recipe)
        if isinstance(base, DsgeModel):
            warn(base.model.warnings)
        elif self.defines and all(word in KINDS or word.endswith(".toml") for word in others):
            raise DataError("-D is for model files, and none is named here.")
        models = {}
        for word in (self.form or self.model, *others):
            if word == self.model:
                model: AnyModel = base
            elif form := self._form(word, chooses):
                model = base.using(form)
            elif word == self.form:
                raise DataError(f"--as takes {', '.join(KINDS)} or a TOML file, not '{word}'.")
            else:
                model = self._rival(word)
            if Path(word).stem in models:
                raise DataError(f"Two models are named '{Path(word).stem}'.")
            models[Path(word).stem] = model
        if self.system and not any(isinstance(each, SystemModel) for each in models.values()):
            raise DataError("--coefficients and --actual-exogenous are for equation systems.")
        return models

    def inputs(self, models: Iterable[AnyModel]) -> Inputs:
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

    def title(self, model: AnyModel) -> str:
        name = TITLES.get(self.model, Path(self.model).stem)
        if isinstance(model, SystemModel):
            return model.system.title or name
        return f"{TITLES[model.form.kind]} on {name}" if self.form and model.form else name

    def _load(self, name: str, recipe: str | None) -> DsgeModel | SystemModel:
        if names_a_system(name):
            return load_system(name, recipe, **self.system)
        return load_model(name, recipe, self.defines)

    def _rival(self, name: str) -> DsgeModel | SystemModel:
        """On the recipe that was given, unless only its own suits it."""
        own = self._load(name, None)
        try:
            return self._load(name, self.recipe) if self.recipe else own
        except DataError as error:
            if not own.own_recipe:
                raise
            warn([f"{name} keeps its own recipe. {error}"])
            return own

    def _form(self, word: str, chooses: bool = False) -> VarForm | DsgeVar | None:
        if word in KINDS:
            mine = {k: v for k, v in self.settings.items() if k in KINDS[word].model_fields}
            if mine.get("lags") in get_args(Criterion) and word in ("bvar", "dsge_var") and chooses:
                # A criterion is meant for the VAR among them.
                del mine["lags"]
            return KINDS[word].checked(TITLES[word], **mine)
        return form_in(Path(word)) if word.endswith(".toml") else None
