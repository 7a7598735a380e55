"""Checking a country against the stored data, and saving it with its models."""

from collections.abc import Iterable

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from macrodesk.country.definition import Country
from macrodesk.country.recipes import as_toml, databank_for, recipe_of
from macrodesk.errors import DataError, listed, suggestion
from macrodesk.families.for_country import (
    DEFAULT_MODEL,
    own_models,
    roles_lacking,
    settings_text,
    shipped_for,
)
from macrodesk.series.series import Series
from macrodesk.service.audit.log import record
from macrodesk.service.countries.schemas import CountryDetail, CountryModel
from macrodesk.service.countries.tables import CountryVersion
from macrodesk.service.datasets import timeline
from macrodesk.service.datasets.tables import Dataset, Vintage
from macrodesk.service.datasets.vintages import series_of
from macrodesk.service.home import Home
from macrodesk.service.lookup import require_latest
from macrodesk.service.models.schemas import NewVersion
from macrodesk.service.models.versions import checked_version, link, store_version


def latest_series(home: Home, session: Session, names: Iterable[str]) -> dict[str, list[Series]]:
    found = {}
    for name in dict.fromkeys(names):
        if not (vintage := _latest_vintage(session, name)):
            hint = suggestion(name, set(session.scalars(select(Dataset.name))) - {name})
            raise DataError(f"There is no dataset '{name}'.{hint}")
        found[name] = series_of(home, vintage)
    return found


def save_country(
    home: Home, country: Country, author: str = "", after: int | None = None
) -> tuple[CountryVersion, bool]:
    """The version, and whether it is new: a repeat of the latest one changes nothing."""
    with home.database.reading() as session:
        datasets = latest_series(home, session, (each.dataset for each in country.series))
    _require_stored(country, datasets)
    text, recipe = settings_text(country, DEFAULT_MODEL), as_toml(recipe_of(country))
    # So that what would stop a forecast is told now.
    link(country.name, text, recipe).problem(databank_for(country, datasets))
    texts = {kind: (settings_text(country, kind), recipe) for kind in own_models(country)}
    lacking = roles_lacking(country)
    for name in (name for name, roles in lacking.items() if not roles):
        text, own = shipped_for(country, name)
        texts[name] = text, as_toml(own)
    checked = {
        name: checked_version(NewVersion(name=f"{country.name}: {name}", text=text, recipe=recipe))
        for name, (text, recipe) in texts.items()
    }
    definition = country.model_dump(mode="json")
    with home.database.writing() as session:
        latest = next(iter(versions_of(session, country.name)), None)
        if latest and latest.definition == definition:
            return latest, False
        number = latest.number if latest else 0
        require_latest(f"the country '{country.name}'", number, after)
        models = []
        for name, version in checked.items():
            stored = store_version(session, f"{country.name}: {name}", version)[0]
            models.append(CountryModel(name=name, version_id=stored.id, model_id=stored.model_id))
        models += [
            CountryModel(name=name, reason=f"It needs these roles too: {listed(roles, 20)}.")
            for name, roles in lacking.items()
            if roles
        ]
        row = CountryVersion(
            name=country.name,
            number=number + 1,
            author=author,
            definition=definition,
            models=[each.model_dump() for each in models],
        )
        session.add(row)
        record(session, "country.saved", f"{country.name}, version {row.number}")
    return row, True


def versions_of(session: Session, name: str) -> list[CountryVersion]:
    """The latest first."""
    query = select(CountryVersion).filter_by(name=name).order_by(CountryVersion.number.desc())
    return list(session.scalars(query))


def latest_versions(session: Session) -> list[CountryVersion]:
    """The last saved first."""
    ids = select(func.max(CountryVersion.id)).group_by(CountryVersion.name)
    query = select(CountryVersion).where(CountryVersion.id.in_(ids))
    return list(session.scalars(query.order_by(CountryVersion.id.desc())))


def describe(session: Session, row: CountryVersion) -> CountryDetail:
    country = Country.model_validate(row.definition)
    vintage = _latest_vintage(session, country.own_dataset)
    return CountryDetail(
        id=row.id,
        number=row.number,
        created_at=row.created_at,
        author=row.author,
        country=country,
        models=[CountryModel.model_validate(each) for each in row.models],
        vintage_id=vintage.id if vintage else None,
        is_sample=bool(vintage and vintage.dataset.is_sample),
    )


def _latest_vintage(session: Session, name: str) -> Vintage | None:
    dataset = session.scalar(select(Dataset).filter_by(name=name))
    return timeline.latest(session, dataset) if dataset else None


def _require_stored(country: Country, datasets: dict[str, list[Series]]) -> None:
    for entry in country.series:
        held = datasets[entry.dataset]
        if (entry.series, entry.frequency) not in (each.key for each in held):
            hint = suggestion(entry.series, {each.name for each in held} - {entry.series})
            raise DataError(
                f"The dataset '{entry.dataset}' has no {entry.frequency} series '{entry.series}' "
                f"for the role {entry.role}.{hint}"
            )
