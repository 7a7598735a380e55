"""Published forecasts against the latest outturns. Scores are worked out when asked for."""

from collections import defaultdict
from collections.abc import Mapping

import pandas as pd
from sqlalchemy.orm import Session

from macrodesk.errors import MacrodeskError
from macrodesk.forecasting.results import Forecast
from macrodesk.service.datasets import timeline
from macrodesk.service.datasets.joins import joined_vintages
from macrodesk.service.datasets.schemas import VintageBrief
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.home import Home
from macrodesk.service.lookup import ConflictError, find
from macrodesk.service.rounds.schemas import EntryScores, TrackRecord
from macrodesk.service.rounds.states import entries_of, origin_of, published
from macrodesk.service.rounds.tables import Round
from macrodesk.service.runs.inputs import RunInputs
from macrodesk.service.runs.schemas import RunSettings
from macrodesk.service.runs.stored import StoredResults
from macrodesk.service.runs.tables import Run
from macrodesk.validation.track_record import Outturn, accuracy_of, outturns_of

_MOST_BEFORE = 12


def scores_of(
    home: Home, session: Session, row: Round, vintage_id: int | None = None
) -> list[EntryScores]:
    if not row.published_at:
        raise ConflictError(
            f"The round '{row.name}' is a draft, and only published ones are scored."
        )
    vintage = (
        find(session, Vintage, vintage_id)
        if vintage_id
        else timeline.latest_like(session, row.vintage)
    )
    if (vintage.dataset_id, vintage.simulated) != (row.vintage.dataset_id, row.vintage.simulated):
        raise ConflictError(
            f"Vintage {vintage.id} is not of the same data as the round '{row.name}'."
        )
    scores = []
    for each in entries_of(row):
        outturns, failure = [], None
        try:
            outturns = _outturns(home, session, find(session, Run, each.run_id), vintage)
        except MacrodeskError as error:
            failure = str(error)
        scores.append(
            EntryScores(
                round_id=row.id,
                round=row.name,
                entry=each.entry.name,
                origin=origin_of(session, each),
                vintage=VintageBrief.model_validate(vintage),
                outturns=outturns,
                failure=failure,
            )
        )
    return scores


def track_record(home: Home, session: Session, before: Round | None = None) -> TrackRecord:
    """Of all published rounds, or of the last twelve `before` one, against that one's data."""
    query, vintage = published(), before.vintage if before else None
    if before and vintage:
        alike = Round.vintage.has(dataset_id=vintage.dataset_id, simulated=vintage.simulated)
        query = query.where(Round.id < before.id, alike).limit(_MOST_BEFORE)
    rounds = [
        each
        for row in session.scalars(query).all()
        for each in scores_of(home, session, row, vintage.id if vintage else None)
    ]
    by_entry: dict[str, list[Outturn]] = defaultdict(list)
    # The last published come first, and a corrected round replaces the one before it.
    for each in {(e.entry, e.origin, e.vintage.simulated): e for e in reversed(rounds)}.values():
        by_entry[each.entry + " (simulated)" * each.vintage.simulated] += each.outturns
    accuracy = {name: accuracy_of(outturns) for name, outturns in by_entry.items()}
    return TrackRecord(accuracy=accuracy, rounds=rounds)


def _outturns(home: Home, session: Session, run: Run, vintage: Vintage) -> list[Outturn]:
    """What the run's own vintage held past its sample was known, and is not scored."""
    settings = RunSettings.model_validate(run.settings)

    def outputs(of: Vintage, joined: Mapping[str, Vintage]) -> pd.DataFrame:
        problem = RunInputs.of(run).on(of, joined).problem(home)
        return problem.prepared().outputs(problem.recipe)

    latest = outputs(vintage, joined_vintages(session, list(run.joined), {}, vintage.simulated))
    known = outputs(run.vintage, run.joined).reindex_like(latest).notna()
    known.loc[: settings.end] = False
    return outturns_of(StoredResults(run.id, session, home).load(Forecast), latest.mask(known))
