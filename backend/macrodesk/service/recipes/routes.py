from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Response
from sqlalchemy import select

from macrodesk.charts.series import steps_chart
from macrodesk.charts.style import caveat
from macrodesk.series.databank import OWN
from macrodesk.series.diagnostics import Deterministic, Transform
from macrodesk.series.export import MEDIA_TYPES, exported
from macrodesk.series.recipe import Recipe
from macrodesk.series.tracing import trace, trace_named
from macrodesk.service.accounts.scopes import READ
from macrodesk.service.datasets.joins import databank_of, joined_vintages
from macrodesk.service.datasets.schemas import Diagnosed, SeriesValues, VintageBrief
from macrodesk.service.datasets.tables import Vintage, named_vintages
from macrodesk.service.datasets.value_routes import diagnosed
from macrodesk.service.idempotency.keys import IDEMPOTENT
from macrodesk.service.lookup import find
from macrodesk.service.paging import WholeByDefault
from macrodesk.service.recipes import schemas
from macrodesk.service.recipes.tables import RecipeVersion, StoredRecipe
from macrodesk.service.recipes.versions import add_recipe
from macrodesk.service.web import After, CurrentHome, Figure, Reading, download

router = APIRouter(prefix="/recipes", tags=["recipes"])


class _Tried:
    def __init__(self, trial: schemas.Trial, home: CurrentHome, session: Reading) -> None:
        text = trial.text or ""
        if trial.recipe_version_id:
            text = find(session, RecipeVersion, trial.recipe_version_id).text
        recipe = Recipe.from_toml(text, "Recipe")
        self.vintage = find(session, Vintage, trial.vintage_id)
        self.joined = joined_vintages(session, recipe.joins(), trial.joined, self.vintage.simulated)
        self.used = [self.vintage, *self.joined.values()]
        self.simulated = any(each.simulated for each in self.used)
        data = databank_of(home, self.vintage, self.joined)
        self.traces = trace(
            recipe.suited_to({s.name for s in data.dataset(OWN)}), data, trial.start, trial.end
        )


Tried = Annotated[_Tried, Depends()]


@router.get("")
def list_recipes(
    session: Reading, page: WholeByDefault, name: str = ""
) -> list[schemas.RecipeDetail]:
    query = select(StoredRecipe).where(StoredRecipe.name.icontains(name, autoescape=True))
    recipes = page.of(session, query.order_by(StoredRecipe.id.desc()))
    return [schemas.RecipeDetail.model_validate(recipe) for recipe in recipes]


@router.post("", status_code=201, dependencies=IDEMPOTENT)
def save_recipe(
    new: schemas.NewRecipe, home: CurrentHome, response: Response, after: After = None
) -> schemas.RecipeVersionDetail:
    """Adds the next version of the recipe `name`. A repeat of the latest answers 200 with it."""
    version, is_new = add_recipe(home, new, after)
    if not is_new:
        response.status_code = 200
    return schemas.RecipeVersionDetail.model_validate(version)


@router.get("/{recipe_id}")
def get_recipe(recipe_id: int, session: Reading) -> schemas.RecipeDetail:
    return schemas.RecipeDetail.model_validate(find(session, StoredRecipe, recipe_id))


@router.post("/results", openapi_extra=READ)
def try_recipe(tried: Tried) -> schemas.TrialResults:
    """Every step of every series that it makes. Nothing is stored."""
    return schemas.TrialResults(
        vintage=VintageBrief.model_validate(tried.vintage),
        joined={name: VintageBrief.model_validate(each) for name, each in tried.joined.items()},
        simulated=tried.simulated,
        series=[
            schemas.Made(
                name=each.name,
                label=each.label,
                is_observable=each.is_observable,
                steps=[
                    schemas.StepValues(**dict(SeriesValues.of(s.series)), title=s.title)
                    for s in each.stages
                ],
            )
            for each in tried.traces
        ],
    )


@router.post("/results.{suffix}", response_class=Response, openapi_extra=READ)
def export_results(tried: Tried, suffix: Literal["csv", "xlsx"]) -> Response:
    about = [("Data", f"{each.dataset_name}, vintage {each.number}") for each in tried.used]
    content = exported([each.result for each in tried.traces], suffix, about, tried.simulated)
    return download(
        content, f"prepared{' simulated' * tried.simulated}.{suffix}", MEDIA_TYPES[suffix]
    )


@router.post("/chart", openapi_extra=READ)
def chart_steps(tried: Tried, series: str) -> Figure:
    """A panel for each step of one series."""
    figure = steps_chart(trace_named(tried.traces, series), caveat(tried.simulated, True))
    return Figure.of(figure, named_vintages(tried.used))


@router.post("/diagnostics", openapi_extra=READ)
def diagnose_result(
    tried: Tried,
    series: str,
    transform: Transform = "level",
    deterministic: Deterministic = "constant",
) -> Diagnosed:
    result, source = trace_named(tried.traces, series).result, named_vintages(tried.used)
    return diagnosed(result, transform, deterministic, tried.simulated, source)
