"""The models that ship with Macrodesk, and finding a model by name or path."""

from collections.abc import Sequence
from pathlib import Path

from macrodesk.errors import DataError, ModelError
from macrodesk.forecasting.scenarios import Scenario
from macrodesk.resources import SEED_DATA
from macrodesk.series.recipe import Recipe

SYSTEM_SUFFIX = ".eqs"
_SHARED_RECIPES = {"iran_dsge_current": "iran_dsge", "iran_dsge_forward": "iran_dsge"}


def shipped_models() -> list[str]:
    return sorted(path.stem for path in (SEED_DATA / "models").glob("*.*"))


def model_path(model: str | Path) -> Path:
    if model in shipped_models():
        return next((SEED_DATA / "models").glob(f"{model}.*"))
    if not Path(model).is_file():
        raise ModelError(
            f"'{model}' is neither a file nor a shipped model ({', '.join(shipped_models())})."
        )
    return Path(model)


def names_a_system(model: str | Path) -> bool:
    return model_path(model).suffix.lower() == SYSTEM_SUFFIX


def dsge_path(model: str | Path) -> Path:
    if names_a_system(model):
        raise ModelError(
            f"{model} is an equation system, and this takes a DSGE model. A system is read by "
            "load_system, and by the commands estimate, simulate, irf and evaluate."
        )
    return model_path(model)


def recipe_path(model: str | Path) -> Path | None:
    """Only a shipped model has a recipe without being given one."""
    path = SEED_DATA / "recipes" / f"{_SHARED_RECIPES.get(str(model), model)}.toml"
    return path if model in shipped_models() and path.exists() else None


def named_recipe(recipe: str | Path) -> Path:
    """A file, a shipped recipe, or that of a shipped model."""
    shipped = {path.stem: path for path in (SEED_DATA / "recipes").glob("*.toml")}
    if Path(recipe).is_file():
        return Path(recipe)
    return recipe_path(recipe) or shipped.get(str(recipe)) or Path(recipe)


def simulated_samples() -> list[Path]:
    return sorted((SEED_DATA / "data").glob("*_simulated.csv"))


def is_simulated_sample(content: bytes) -> bool:
    """A shipped sample keeps its label under any file name."""
    return any(content.split() == path.read_bytes().split() for path in simulated_samples())


def shipped_scenarios() -> dict[str, Path]:
    return {path.stem: path for path in (SEED_DATA / "scenarios").glob("*.toml")}


def scenario_named(name: str) -> Scenario:
    """A shipped one, or a TOML file."""
    shipped = shipped_scenarios()
    path = shipped.get(name, Path(name))
    if not path.exists():
        raise DataError(
            f"The scenario '{name}' is neither a file nor one of {', '.join(sorted(shipped))}."
        )
    return Scenario.from_toml(read_text(path, "scenario"), path.name)


def scenarios_named(given: Sequence[str | Scenario], insist: bool = False) -> list[Scenario]:
    found = (scenario_named(each) if isinstance(each, str) else each for each in given)
    return [each.model_copy(update={"insist": True}) if insist else each for each in found]


def read_recipe(path: Path) -> Recipe:
    return Recipe.from_toml(read_text(path, "recipe"), path.name)


def read_text(path: Path, noun: str) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        raise DataError(f"Cannot read the {noun} {path}: {error}.") from None
