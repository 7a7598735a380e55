"""A forecast's conditions and judgement as a workbook that an analyst edits and sends back.

Each sheet has a row for each item, and a column for each period. What has no column of its own,
such as a ramp or a range, is kept as JSON under `other`.
"""

import json
from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple

import pandas as pd

from macrodesk.charts.document import Table
from macrodesk.errors import DataError, MacrodeskError
from macrodesk.forecasting.results import Forecast
from macrodesk.forecasting.scenarios import (
    Condition,
    ForecastSettings,
    HistoryJudgement,
    Judgement,
    Scenario,
)
from macrodesk.reports.workbook import workbook
from macrodesk.results import Result
from macrodesk.series.periods import match_period
from macrodesk.series.workbook import Workbook, is_workbook

Item = Condition | Judgement | HistoryJudgement
_OTHER, _SCENARIO, _PAST = "other", "scenario", 4
_YES, _NO = ("true", "yes", "1", "1.0", "да", "bəli"), ("false", "no", "0", "0.0", "нет", "xeyr")
_HOW = [
    ("Rows", "Change, add or delete rows. A new name under 'scenario' makes a scenario."),
    ("Values", "Put each under its period. An empty cell leaves that period free."),
    ("how", "level, add (to the baseline) or percent (from the baseline)"),
    ("hold", "With yes, the last value lasts to the end."),
    ("Judgement", "Name a variable, in its unit, or a shock, in standard deviations."),
    ("Names", "The sheet 'names' lists the variables and shocks."),
]


class _Sheet(NamedTuple):
    kind: type[Item]
    columns: tuple[str, ...]


_SHEETS = {
    "conditions": _Sheet(Condition, (_SCENARIO, "variable", "how", "hold", "deviation")),
    "judgement": _Sheet(Judgement, (_SCENARIO, "variable", "shock", "hold", "author", "reason")),
    "history": _Sheet(HistoryJudgement, ("variable", "shock", "deviation", "author", "reason")),
}


class Change(Result):
    change: Literal["added", "removed", "changed"]
    sheet: str
    scenario: str
    subject: str
    before: str
    after: str


def assumptions_workbook(settings: ForecastSettings, forecast: Forecast) -> bytes:
    first, tables = pd.Period(forecast.periods[0]), []
    for name, sheet in _SHEETS.items():
        rows = [_cells(scenario, each, sheet, first) for scenario, each in _items(settings, name)]
        usual = (
            [str(first - back) for back in range(1, _PAST + 1)]
            if name == "history"
            else forecast.periods
        )
        periods = sorted({*usual, *(key for row in rows for key in row if match_period(key))})
        header = [*sheet.columns, *periods, _OTHER]
        cells: list[list[object]] = [[row.get(column) for column in header] for row in rows]
        tables.append(Table(name, "", header, cells or [[None]]))
    names = [
        (n, "variable", v.label, v.unit) for n, v in forecast.variables.items() if not v.is_derived
    ]
    names += [
        (n, "shock", label, "standard deviations")
        for n, label in forecast.shocks.items()
        if n.isidentifier() and n not in ("interaction", "regime")
    ]
    return workbook([*tables, Table("names", "", ["name", "kind", "label", "unit"], names)], _HOW)


def read_assumptions(
    content: bytes, before: ForecastSettings, first: pd.Period
) -> ForecastSettings:
    """An item that has not changed stays just as it was. A scenario with no row left goes."""
    if not is_workbook(content):
        raise DataError("The file is no workbook. Download the assumptions, and edit that.")
    book, found = Workbook(content), dict[str, list[tuple[str, Item]]]()
    for name, sheet in _SHEETS.items():
        if name not in book.names:
            raise DataError(f"The workbook has no sheet '{name}'. Keep it, even if it is empty.")
        old = {_dated(each, first): each for _, each in _items(before, name)}
        found[name] = [
            (s, old.get(_dated(each, first), each)) for s, each in _read(book, name, sheet, first)
        ]
    known, scenarios = {each.name: each for each in before.all_scenarios()}, []
    for name in dict.fromkeys(
        [*known, *(s for s, _ in (*found["conditions"], *found["judgement"]))]
    ):
        own = {
            key: tuple(each for s, each in found[key] if s == name)
            for key in ("conditions", "judgement")
        }
        earlier = known.get(name) or Scenario.checked(f"The scenario '{name}'", name=name)
        scenario = Scenario.checked(f"The scenario '{name}'", **dict(earlier) | own)
        scenarios += [scenario] * (
            not (scenario.is_empty and scenario != earlier) or name == "baseline"
        )
    changed = dict(before.with_scenarios(scenarios)) | {
        "history": [each for _, each in found["history"]]
    }
    return ForecastSettings.checked("The workbook", **changed)


def changes_between(
    before: ForecastSettings, after: ForecastSettings, first: pd.Period
) -> list[Change]:
    changes = []
    for name, sheet in _SHEETS.items():
        old, new = (_in_words(each, name, sheet, first) for each in (before, after))
        for key in (key for key in dict.fromkeys([*old, *new]) if old.get(key) != new.get(key)):
            kind = "added" if key not in old else "removed" if key not in new else "changed"
            fields = {
                "scenario": key[0],
                "subject": key[1],
                "before": old.get(key, ""),
                "after": new.get(key, ""),
            }
            changes.append(Change.model_validate({"change": kind, "sheet": name} | fields))
    return changes


def _items(settings: ForecastSettings, sheet: str) -> list[tuple[str, Item]]:
    if sheet == "history":
        return [("", each) for each in settings.history]
    return [(s.name, each) for s in settings.all_scenarios() for each in getattr(s, sheet)]


def _has_columns(item: Item) -> bool:
    return bool(item.values) and not (isinstance(item, Condition) and (item.annual or item.series))


def _dated(item: Item, first: pd.Period) -> Item:
    """With its start, and its values as a workbook keeps them."""
    places = [place for place, value in enumerate(item.values) if value is not None]
    if not (_has_columns(item) and places):
        return item
    values = tuple(v and float(f"{v:.14g}") for v in item.values[places[0] : places[-1] + 1])
    start = (pd.Period(item.start) if item.start else first) + places[0]
    return item.model_copy(update={"start": str(start), "values": values})


def _cells(scenario: str, item: Item, sheet: _Sheet, first: pd.Period) -> dict[str, Any]:
    item = _dated(item, first)
    other = item.model_dump(mode="json", exclude_defaults=True, exclude={*sheet.columns})
    cells = {column: getattr(item, column, scenario) for column in sheet.columns}
    if _has_columns(item) and item.start:
        start = pd.Period(other.pop("start"))
        cells |= {str(start + step): value for step, value in enumerate(other.pop("values"))}
    cells |= {"hold": "yes" if cells["hold"] else "no"} if "hold" in cells else {}
    return cells | {_OTHER: json.dumps(other, ensure_ascii=False) if other else None}


def _in_words(
    settings: ForecastSettings, name: str, sheet: _Sheet, first: pd.Period
) -> dict[tuple[str, str], str]:
    found: dict[tuple[str, str], str] = {}
    for scenario, item in _items(settings, name):
        cells = _cells(scenario, item, sheet, first)
        key = (
            cells.pop(_SCENARIO, ""),
            "".join(cells.pop(n, None) or "" for n in ("variable", "shock")),
        )
        words = "; ".join(
            f"{column}: {value}" for column, value in cells.items() if value is not None
        )
        found[key] = f"{found[key]}. {words}" if key in found else words
    return found


def _read(book: Workbook, name: str, sheet: _Sheet, first: pd.Period) -> Iterator[tuple[str, Item]]:
    rows = [
        ["" if cell is None else str(cell).strip() for cell in row] for row in book.rows(name)
    ] or [[]]
    for number, row in enumerate(rows[1:], 2):
        try:
            if any(row):
                yield _item(rows[0], row, sheet, first)
        except MacrodeskError as error:
            raise DataError(f"Sheet '{name}', row {number}: {error}") from None


def _item(
    header: Sequence[str], row: Sequence[str], sheet: _Sheet, first: pd.Period
) -> tuple[str, Item]:
    fields: dict[str, Any] = {}
    values: dict[pd.Period, float] = {}
    for column, text in (each for each in zip(header, row, strict=False) if each[1]):
        period = match_period(column.removesuffix(".0"))
        if column in fields or period in values:
            raise DataError(f"the column '{column}' comes twice.")
        if period is not None and period.freqstr == first.freqstr:
            values[period] = _number(text, column)
        elif column == _OTHER:
            fields = _other(text) | fields
        elif column not in sheet.columns:
            raise DataError(
                f"'{text[:40]}' is under '{column}', which is neither a period such as {first} "
                f"nor one of {', '.join(sheet.columns)}."
            )
        elif column == "hold" and text.casefold() in (*_YES, *_NO):
            fields[column] = text.casefold() in _YES
        else:
            fields[column] = _number(text, column) if column == "deviation" else text
    if values:
        span = pd.period_range(min(values), max(values))
        fields |= {"start": str(span[0]), "values": [values.get(each) for each in span]}
    scenario = fields.pop(_SCENARIO, "baseline" if _SCENARIO in sheet.columns else "")
    return str(scenario), sheet.kind.checked(sheet.kind.__name__, **fields)


def _number(text: str, column: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise DataError(f"'{text[:40]}' under {column} is not a number.") from None


def _other(text: str) -> dict[str, Any]:
    try:
        if isinstance(found := json.loads(text), dict):
            return found
    except (ValueError, RecursionError):
        pass
    raise DataError(f"what is under '{_OTHER}' is not a JSON object. Leave it as it was, or empty.")
