"""A nowcast straight from a country's files, with the news since earlier ones."""

from collections.abc import Mapping, Sequence

from macrodesk.country.definition import Country
from macrodesk.country.proposal import propose
from macrodesk.errors import DataError
from macrodesk.families.for_country import NOWCAST_MODEL
from macrodesk.families.from_files import ForecastRequest, Source, datasets_of
from macrodesk.nowcasting.news import news_of
from macrodesk.nowcasting.nowcaster import Reading
from macrodesk.nowcasting.results import Nowcast
from macrodesk.nowcasting.summary import summary_of
from macrodesk.series.series import Series

Datasets = Mapping[str, Sequence[Series]]


def nowcast(
    *sources: Source | Sequence[Source],
    before: Source | Sequence[Source] = (),
    roles: Mapping[str, str | Sequence[str]] | None = None,
    forms: Mapping[str, str] | None = None,
    model: str = NOWCAST_MODEL,
) -> Nowcast:
    """Nowcast GDP from a country's files or tables. Any monthly series is an indicator.

    `before` has earlier vintages of the same files. The result then has the `news` since those.
    `model` is "nowcast", "factor_model", "bridge" or a file of settings, and `roles` and `forms`
    are as in `forecast`.
    """
    request, datasets = ForecastRequest(roles or {}, forms or {}, model), datasets_of(sources)[0]
    country = request.country(propose(datasets, request.roles, request.forms))
    return nowcast_of(request, country, datasets, datasets_of([before])[0])


def nowcast_of(
    request: ForecastRequest, country: Country, datasets: Datasets, earlier: Datasets
) -> Nowcast:
    problem = request.problem(country, datasets)
    if not problem.nowcasts:
        raise DataError(f"The model '{request.model}' makes no nowcast from this data.")
    before: Mapping[str, Reading] = {}
    if earlier:
        before = request.problem(country, _as_it_stood(datasets, earlier)).nowcasts
    variables = {}
    for name, reading in problem.nowcasts.items():
        output = problem.recipe.outputs[name]
        found = summary_of(reading, output.label, output.unit)
        news = before.get(name) and news_of(
            before[name], reading, before[name].period, output.label
        )
        variables[name] = found.model_copy(update={"news": news})
    return Nowcast(variables=variables)


def _as_it_stood(datasets: Datasets, earlier: Datasets) -> Datasets:
    """Series are matched by name and frequency, whatever the files are called. One that the earlier
    files lack is new, unless they have nothing of its file, which then has not changed."""
    then = {each.key: each for own in earlier.values() for each in own}
    if not any(each.key in then for own in datasets.values() for each in own):
        raise DataError("The earlier files have none of the series of the later ones.")
    return {
        name: [then[each.key] for each in own if each.key in then] or own
        for name, own in datasets.items()
    }
