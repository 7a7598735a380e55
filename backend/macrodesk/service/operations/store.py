"""Whether the store of files is the one that the database refers to."""

from sqlalchemy import select

from macrodesk.errors import MacrodeskError
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.home import Home

# Of the oldest, which no wrong store has been given since. One lost file does not count.
_LOOKED_FOR = 5


def require_own_store(home: Home) -> None:
    """A share that is not mounted is an empty folder, which can be read and written."""
    oldest = select(Vintage.values_key).filter_by(deleted_at=None).order_by(Vintage.id)
    with home.database.reading() as session:
        keys = session.scalars(oldest.limit(_LOOKED_FOR)).all()
    if keys and not any(map(home.artifacts.holds, keys)):
        raise MacrodeskError(
            "The store of files lacks what the database refers to. See that it is mounted, and "
            "that MACRODESK_ARTIFACTS_URL names it."
        )
