"""The times of a cron line in a named time zone. Clock changes are as in Debian's cron."""

from collections.abc import Iterator
from datetime import UTC, datetime
from functools import cache
from itertools import islice
from zoneinfo import ZoneInfo, available_timezones

from cronsim import CronSim, CronSimError

from macrodesk.errors import suggestion

_TIMES_SHOWN = 5


def checked_cron(line: str) -> str:
    if len(fields := line.split()) != 5:
        raise ValueError(
            "a cron line has five fields (minute, hour, day of month, month, day of week), as in "
            f"'0 7 * * MON-FRI', and this has {len(fields)}"
        )
    try:
        if next(CronSim(line, datetime.now(UTC)), None) is None:
            raise ValueError(f"'{line}' is never due")
    except CronSimError as error:
        raise ValueError(f"'{line}' has a {str(error).lower()} field") from None
    return " ".join(fields)


def checked_zone(name: str) -> str:
    if name not in _zones():
        near = (
            zone for zone in sorted(_zones()) if zone.casefold().endswith(f"/{name}".casefold())
        )
        hint = suggestion(next(near, name), _zones()) or " Write it like 'Asia/Baku'."
        raise ValueError(f"'{name}' is not a time zone.{hint}")
    return name


def times_after(line: str, zone: str, moment: datetime) -> Iterator[datetime]:
    """In UTC. In the hour that a clock repeats, a time that has come once does not come again."""
    for time in CronSim(line, moment.astimezone(ZoneInfo(zone))):
        if time.astimezone(UTC) > moment:
            yield (moment := time.astimezone(UTC))


def coming_times(line: str, zone: str, moment: datetime) -> list[datetime]:
    """The first few after `moment`, in the zone's own time."""
    times = islice(times_after(line, zone, moment), _TIMES_SHOWN)
    return [each.astimezone(ZoneInfo(zone)) for each in times]


@cache
def _zones() -> set[str]:
    return available_timezones() - {"localtime"}
