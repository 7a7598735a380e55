"""Finding and reading the other files that a recipe joins to its data."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from macrodesk.errors import DataError, suggestion
from macrodesk.forecasting.library import is_simulated_sample, simulated_samples
from macrodesk.series.limits import read_content
from macrodesk.series.published.reader import Reading, read_published

SIMULATED = "_simulated"


class Joined(NamedTuple):
    """`remarks` have the reader's warnings, and name any file that was found and not given."""

    readings: dict[str, Reading]
    files: list[str]
    simulated: bool
    remarks: list[str]


def read_joined(
    names: Sequence[str], given: Sequence[str], data: Path | None, is_simulated: bool = False
) -> Joined:
    """Each of `given` is NAME=FILE, or a file with the dataset's name.

    A dataset that is not given is sought beside `data`, or among the samples if that is simulated.
    """
    files = {}
    for join in given:
        dataset, sign, file = join.partition("=")
        files[dataset if sign else Path(join).stem.removesuffix(SIMULATED)] = Path(file or join)
    readings, simulated = {}, False
    remarks = [
        f"No recipe joins '{name}', so it is not used." for name in files if name not in names
    ]
    for name in names:
        if name not in files:
            files[name] = _beside(name, data, is_simulated, list(files))
            remarks += [f"The dataset '{name}' is read from {files[name]}."] * (not is_simulated)
        content = read_content(files[name])
        readings[name] = read_published(content, files[name].name)
        remarks += [f"{files[name].name}: {warning}" for warning in readings[name].warnings]
        simulated |= is_simulated_sample(content)
    return Joined(readings, [files[name].name for name in names], simulated, remarks)


def _beside(name: str, data: Path | None, is_simulated: bool, given: Sequence[str]) -> Path:
    if is_simulated:
        places = [path for path in simulated_samples() if path.stem == name + SIMULATED]
    else:
        suffixes = (
            dict.fromkeys([data.suffix, ".csv", ".xlsx"])
            if data and Path(name).name == name
            else ()
        )
        places = [data.with_name(name + suffix) for suffix in suffixes if data]
    for place in (place for place in places if place.is_file()):
        return place
    raise DataError(
        f"The recipe joins the dataset '{name}'. Give it as --join {name}=FILE."
        + suggestion(name, given)
    )
