"""Proposing which series plays which role, and in what form. A doubt becomes a question."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import get_args

import numpy as np

from macrodesk.country import headings, values
from macrodesk.country.definition import FORM_TITLES, Country, Regime, RoleSeries, SeriesForm
from macrodesk.country.recipes import MOST_PARTNERS, levels_of
from macrodesk.country.roles import INDICATOR, NEEDED, PARTNER, ROLES, SHARED
from macrodesk.errors import DataError, listed, suggestion
from macrodesk.results import Result
from macrodesk.series.conversions import aggregate
from macrodesk.series.periods import A_YEAR, Frequency
from macrodesk.series.series import Series

NO_SERIES = "none"
# How sure a role is, from the surest.
_CHOSEN, _NAMED, _HEADED, _PERHAPS = range(4)
_REASONS = ("chosen", "by its name", "by its heading", "perhaps, by its heading")


class Candidate(Result):
    """A stored series. Its `entry` is as it would play the role, if it has been given one."""

    dataset: str
    series: str
    frequency: Frequency
    first_period: str
    last_period: str
    entry: RoleSeries | None
    reason: str


class Question(Result):
    """`series` are those that it is about. With `forms` it asks for the form of the one."""

    role: str
    text: str
    series: list[str]
    forms: tuple[SeriesForm, ...] = ()


class Proposal(Result):
    """A role with a question has no series until that is answered."""

    candidates: list[Candidate]
    questions: list[Question]
    warnings: list[str]
    regime: Regime | None

    def country(self, name: str, **more: object) -> Country:
        """It refuses while a role that is needed is in doubt."""
        for question in (each for each in self.questions if each.role in NEEDED):
            raise DataError(question.text)
        entries = [each.entry for each in self.candidates if each.entry]
        if more.get("accept_jumps"):
            entries = [each.model_copy(update={"breaks": ()}) for each in entries]
        return Country.checked(name, name=name, series=entries, **more)


@dataclass
class _Found:
    dataset: str
    series: Series
    role: str | None = None
    rank: int = _PERHAPS
    reason: str = ""
    entry: RoleSeries | None = None
    other_forms: tuple[SeriesForm, ...] = ()
    # By its name, though its values could be those of a change.
    is_taken_as_level: bool = False
    terms: set[str] = field(default_factory=set)

    @property
    def name(self) -> str:
        return self.series.name


def propose(
    datasets: Mapping[str, Sequence[Series]],
    roles: Mapping[str, str | Sequence[str]] | None = None,
    forms: Mapping[str, str] | None = None,
) -> Proposal:
    """`roles` settles a role's series by name, or as "none". `forms` is by role or by series,
    and "monthly:NAME" picks among a name's frequencies."""
    found = [
        _Found(n, each.trimmed()) for n, own in datasets.items() for each in own if each.known()
    ]
    chosen = {r: [n] if isinstance(n, str) else list(n) for r, n in (roles or {}).items()}
    _require_known(chosen, forms or {}, [each.name for each in found])
    by_role: dict[str, list[_Found]] = defaultdict(list)
    for each in found:
        _find_role(each, chosen)
        if each.role:
            by_role[each.role].append(each)
    questions, warnings = list[Question](), list[str]()
    for role, playing in by_role.items():
        questions += _settle(role, playing, forms or {}, warnings)
    for role in (r for r in NEEDED if not any(e.entry for e in by_role[r])):
        if not any(each.role == role for each in questions):
            questions.append(_missing(role, found))
    for each in found:
        if not each.role and each.series.frequency == "monthly":
            each.entry = RoleSeries(
                role=INDICATOR, dataset=each.dataset, series=each.name, frequency="monthly"
            )
    candidates = [
        Candidate(
            dataset=each.dataset,
            series=each.name,
            frequency=each.series.frequency,
            first_period=each.series.label(0),
            last_period=each.series.label(len(each.series.values) - 1),
            entry=each.entry,
            reason=each.reason,
        )
        for each in found
    ]
    if len(partners := {each.name for each in by_role[PARTNER] if each.entry}) > MOST_PARTNERS:
        warnings.append(f"Of {len(partners)} partners' GDP, the first {MOST_PARTNERS} are used.")
    regime = _regime([each for each in by_role["exchange_rate"] if each.entry])
    return Proposal(candidates=candidates, questions=questions, warnings=warnings, regime=regime)


def _require_known(
    roles: Mapping[str, list[str]], forms: Mapping[str, str], names: list[str]
) -> None:
    for role, asked in roles.items():
        if role not in ROLES:
            raise DataError(
                f"'{role}' is no role."
                + (suggestion(role, ROLES) or f" Choose {listed(list(ROLES), 12)}.")
            )
        for name in (name for name in asked if name not in (*names, NO_SERIES)):
            hint = suggestion(name, names) or f" It has {listed(list(dict.fromkeys(names)), 12)}."
            raise DataError(f"The data has no series '{name}' for the role {role}.{hint}")
    for name, form in forms.items():
        if name not in (*ROLES, *names) and name.partition(":")[2] not in names:
            raise DataError(
                f"'{name}' is neither a role nor a series.{suggestion(name, [*ROLES, *names])}"
            )
        if form not in get_args(SeriesForm):
            raise DataError(f"The form of {name} is one of {', '.join(FORM_TITLES)}, not '{form}'.")


def _find_role(each: _Found, chosen: Mapping[str, list[str]]) -> None:
    series = each.series
    each.terms = headings.terms_in(" ".join([series.name, series.description, series.unit]))
    sure, perhaps = headings.roles_for(each.terms)
    choices = (
        [role for role, names in chosen.items() if series.name in names],
        [role for role in [headings.named_role(series.name)] if role],
        sure,
        perhaps,
    )
    for rank, roles in enumerate(choices):
        if roles:
            if rank == _CHOSEN or roles[0] not in chosen:
                each.role, each.rank, each.reason = roles[0], rank, _REASONS[rank]
            break
    is_open = not each.role or each.rank == _PERHAPS
    if (
        is_open
        and "brent" not in chosen
        and "other_crude" not in each.terms
        and values.is_brent(series)
    ):
        each.role, each.rank, each.reason = "brent", _HEADED, "by its values"
    if each.role == "exchange_rate" and each.rank == _HEADED and "inverse" in each.terms:
        each.rank = _PERHAPS


def _settle(
    role: str, playing: list[_Found], forms: Mapping[str, str], warnings: list[str]
) -> list[Question]:
    """Gives entries to those that are to play the role."""
    title = f"{role} ({ROLES[role].title})"
    usable = [each for each in playing if each.series.frequency != "annual"]
    if not usable:
        text = (
            f"'{playing[0].name}' is annual, and {title} takes quarters or months. Give a finer "
            "series, or spread this one with a recipe's chow_lin step."
        )
        return [Question(role=role, text=text, series=[])] * (
            role in NEEDED or playing[0].rank == _CHOSEN
        )
    best = min(each.rank for each in usable)
    if best == _PERHAPS:
        names = list(dict.fromkeys(each.name for each in usable))
        return [
            Question(
                role=role, text=f"Is {_quoted(names, ' or ')} the series for {title}?", series=names
            )
        ]
    # A less sure series may still bring the months of a surer one.
    has_months = any(each.rank == best and each.series.frequency != "quarterly" for each in usable)
    usable = [
        each
        for each in usable
        if each.rank == best
        or (
            each.rank == _HEADED
            and (role in SHARED or (not has_months and each.series.frequency != "quarterly"))
        )
    ]
    for each in usable:
        keys = f"{each.series.frequency}:{each.name}", each.name, role
        _describe(each, role, next(filter(None, map(forms.get, keys)), None))
    slots: dict[object, list[_Found]] = defaultdict(list)
    for each in usable:
        assert each.entry
        slots[each.name if role in SHARED else "", each.entry.slot].append(each)
    kept = []
    for rivals in slots.values():
        levels = [each for each in rivals if each.entry and each.entry.form == "level"]
        rivals = levels or [each for each in rivals if not each.other_forms] or rivals
        if len(names := list(dict.fromkeys(each.name for each in rivals))) > 1 and not _are_one(
            rivals
        ):
            if rivals[0].rank == best:
                _withdraw(usable)
                return [
                    Question(
                        role=role, text=f"Which is {title}: {_quoted(names, ' or ')}?", series=names
                    )
                ]
            continue
        kept.append(max(rivals, key=lambda each: (_end(each), len(each.series.known()))))
    kept = _agreeing(role, kept, warnings)
    _withdraw([each for each in usable if not any(each is other for other in kept)])
    for each in kept:
        assert each.entry
        if each.other_forms:
            choices = (each.entry.form, *each.other_forms)
            words = " or ".join(f"{FORM_TITLES[form].lower()} ({form})" for form in choices)
            _withdraw(kept)
            return [
                Question(
                    role=role,
                    text=f"Is '{each.name}' a {words}?",
                    series=[each.name],
                    forms=choices,
                )
            ]
        warnings += [
            f"'{each.name}' is taken as a level, though it does not grow. If it is a change with "
            "no change as 100, say so in its form."
        ] * each.is_taken_as_level
        warnings += [
            f"'{each.name}' seems to go over to another base or unit in {period}, and is linked "
            "across it unless you accept the jump as real."
            for period in each.entry.breaks
        ]
    return []


def _describe(each: _Found, role: str, form: str | None) -> None:
    series, kind, guess = each.series, ROLES[role].kind, values.FormGuess("level")
    if kind in ("flow", "index") and not form:
        guess = values.guess_form(series, each.terms, kind == "index")
    if each.rank == _NAMED and "level" in guess.others:
        each.is_taken_as_level, guess = values.is_index(series), values.FormGuess("level")
    entry = RoleSeries.checked(
        f"The role {role}",
        role=role,
        dataset=each.dataset,
        series=series.name,
        frequency=series.frequency,
        form=form or guess.form,
        is_index=(form or guess.form) != "level" and values.is_index(series),
    )
    each.entry, each.other_forms = entry, guess.others
    if kind in ("rate", "balance"):
        return
    levels = levels_of(entry, series)
    breaks = [levels.label(place) for place in values.breaks_in(levels, role)]
    # Where nothing says so, a series with no seasons to be seen counts as adjusted, but for prices.
    is_adjusted = "adjusted" in each.terms or (kind == "flow" and entry.form != "change_on_year")
    is_adjusted = is_adjusted and (kind != "flow" or not values.has_seasons(levels))
    is_adjusted = is_adjusted or (
        role == "industrial_production" and not values.has_seasons(levels)
    )
    each.entry = entry.model_copy(update={"breaks": tuple(breaks[:10]), "adjusted": is_adjusted})


def _agreeing(role: str, kept: list[_Found], warnings: list[str]) -> list[_Found]:
    """Months and quarters of one role are joined, so they must be of the same thing."""
    if role in SHARED:
        return kept
    kept = sorted(kept, key=lambda each: (each.rank, bool(each.other_forms), -_end(each)))
    first, *others = kept
    agreeing = [first]
    for each in (each for each in others if not each.other_forms):
        if values.move_together(_quarterly(first), _quarterly(each), not ROLES[role].is_positive):
            agreeing.append(each)
        elif role in NEEDED:
            warnings.append(
                f"The {each.series.frequency} '{each.name}' does not move with the "
                f"{first.series.frequency} '{first.name}', so only the latter is used for {role}."
            )
    return agreeing


def _are_one(rivals: Sequence[_Found]) -> bool:
    """Such as one index as a change on the month and on the year."""
    entries = [each.entry for each in rivals if each.entry]
    return len({each.form for each in entries}) == len(entries) and all(
        values.move_together(_quarterly(rivals[0]), _quarterly(each), False) for each in rivals[1:]
    )


def _quarterly(each: _Found) -> Series:
    assert each.entry
    levels = levels_of(each.entry, each.series)
    return aggregate(levels, "quarterly", ROLES[each.entry.role].aggregation)


def _end(each: _Found) -> float:
    return each.series.stop / A_YEAR[each.series.frequency]


def _withdraw(found: Sequence[_Found]) -> None:
    for each in found:
        each.entry = None


def _missing(role: str, found: Sequence[_Found]) -> Question:
    names = list(dict.fromkeys(each.name for each in found if not each.entry))
    spare = f" These have no role: {listed(names, 8)}." * bool(names)
    return Question(
        role=role, text=f"Which series is {role} ({ROLES[role].title})?{spare}", series=[]
    )


def _regime(playing: Sequence[_Found]) -> Regime | None:
    for each in sorted(playing, key=lambda each: each.series.frequency == "quarterly"):
        assert each.entry
        levels = levels_of(each.entry, each.series)
        if (levels.values[levels.known()] > 0).all():
            return values.regime_of(100 * np.log(levels.values), A_YEAR[levels.frequency])
    return None


def _quoted(names: Sequence[str], joint: str) -> str:
    return joint.join(f"'{name}'" for name in names[:6])
