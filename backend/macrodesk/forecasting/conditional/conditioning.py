"""Meeting a scenario's conditions by changing shocks, in draws of a state space."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import ScenarioError, listed, suggestion
from macrodesk.forecasting.conditional.instruments import Strength, variance_shares
from macrodesk.forecasting.conditional.natural_units import ReportedVariable
from macrodesk.forecasting.conditional.plans import DatedJudgement, Plan, naming
from macrodesk.forecasting.conditional.restrictions import Restriction, restriction_of
from macrodesk.forecasting.conditional.stacked_restrictions import Instruments, StackedRestrictions
from macrodesk.forecasting.model_data import ModelNames
from macrodesk.forecasting.scenarios import EVERY_SHOCK, Condition
from macrodesk.series.prepared import Prepared
from macrodesk.statespace.ensemble import ShockResponses
from macrodesk.statespace.soft_conditions import draw_targets

Cells = np.typing.NDArray[np.bool_]
# For pairs of a period and a column at the ragged edge: `[draw, pair, period, column]` over the
# sample and the horizon after a unit more in each, and `[draw, pair, pair]`, their covariance.
EdgeEffects = Callable[[Sequence[tuple[int, int]]], tuple[Floats, Floats]]


@dataclass(frozen=True)
class PathDraws:
    """`paths[draw, period, column]` cover the sample and the horizon.

    `known` is what agents expect at the start, if anything is foreseen. `added[foreseen]` are the
    `[draw, period, shock]` on top of the random `shocks`, and `overlay` is what add-factors give,
    and `filled` what conditions at the ragged edge do.
    """

    paths: Floats
    shocks: Floats
    known: Floats | None = None
    added: dict[bool, Floats] = field(default_factory=dict)
    overlay: Floats | float = 0.0
    floored: float = 0.0
    # `[draw, state]` in the sample's last period, where a state space has made the paths.
    start: Floats | None = None
    edge_effects: EdgeEffects | None = None
    filled: Floats | float = 0.0

    def added_shocks(self, foreseen: bool) -> Floats:
        return self.added.get(foreseen, np.zeros_like(self.shocks))


class ShockConditioning:
    """Making one checks the plan's shocks against the model."""

    def __init__(
        self,
        plan: Plan,
        model: ModelNames,
        prepared: Prepared,
        variable_named: Callable[[str], ReportedVariable],
        looks_forward: bool,
    ) -> None:
        self.plan, self._model, self._prepared = plan, model, prepared
        shape = (len(prepared.future), len(model.shocks))
        self.adjustable = {foreseen: np.zeros(shape, bool) for foreseen in (False, True)}
        self.judged = {foreseen: np.zeros(shape) for foreseen in (False, True)}
        # A soft condition is weighed against the model's own shocks, so that starts from those.
        self.soft = sorted({d.reported.column for d in plan.restrictions if d.condition.is_soft})
        self._added = {foreseen: np.zeros(shape) for foreseen in (False, True)}
        self.overlays: list[Restriction] = []
        self._looks_forward = looks_forward
        self.ahead = [r.only(~r.is_at_edge) for r in plan.restrictions if not r.is_at_edge.all()]
        self._edge = [
            r.only(r.is_at_edge).widened() for r in plan.restrictions if r.is_at_edge.any()
        ]
        for restriction in self.ahead:
            condition = restriction.condition
            with naming(plan.scenario, f"condition on '{condition.variable}'"):
                self._require_foresight(condition.foreseen)
                shocks = np.isin(model.shocks, self.shocks_of(restriction))
            ahead = np.flatnonzero(restriction.covers.any(axis=0))[:, None] - np.arange(shape[0])
            cells = np.outer(((ahead >= 0) & (ahead <= condition.lead)).any(axis=0), shocks)
            self.adjustable[False] |= cells
            self.adjustable[True] |= cells & condition.foreseen
        for each in plan.judged:
            with naming(plan.scenario, f"judgement on '{each.judgement.subject}'"):
                is_added, foreseen = (
                    bool(self.soft) or not each.is_inherited,
                    each.judgement.foreseen,
                )
                if shock := each.judgement.shock:
                    self._require_foresight(foreseen)
                    self.judged[foreseen][:, self._place(shock)] += each.path
                    self._added[foreseen][:, self._place(shock)] += each.path * is_added
                elif is_added:
                    self.overlays.append(
                        self._overlay(each, variable_named(each.judgement.subject))
                    )

    @property
    def columns(self) -> list[str]:
        return [each.reported.column for each in (*self.plan.restrictions, *self.overlays)]

    @property
    def cells(self) -> Cells:
        """`[period, shock]` that the scenario sets."""
        return np.asarray(
            self.adjustable[False] | (self.judged[False] != 0) | (self.judged[True] != 0)
        )

    @property
    def is_foreseen(self) -> bool:
        return bool(self.adjustable[True].any() or self.judged[True].any())

    def shocks_of(self, restriction: Restriction) -> tuple[str, ...]:
        known, own = self._model.shocks, restriction.reported.shock
        shocks = restriction.condition.shocks or ((own,) if own else ())
        if not shocks:
            raise ScenarioError(f"name the 'shocks' that deliver it, from {listed(known, 40)}.")
        return known if EVERY_SHOCK in shocks else tuple(known[self._place(s)] for s in shocks)

    def strengths(self, ensemble: ShockResponses, columns: Sequence[str]) -> list[Strength]:
        """Of the scenario's own conditions, over the periods in which their shocks can act."""
        found = []
        for each in (each for each in self.ahead if not each.is_inherited):
            condition, column = each.condition, columns.index(each.reported.column)
            reach = condition.lead + (each.reported.year if condition.annual else 1)
            responses = ensemble.responses[:, :, :reach, column] * ensemble.deviations[..., None]
            shares = variance_shares(np.sqrt((responses**2).mean(axis=0)))
            chosen = np.isin(self._model.shocks, self.shocks_of(each))
            found.append(Strength(each.reported.label, shares, chosen, condition.is_soft))
        return found

    def simulate(
        self,
        ensemble: ShockResponses,
        columns: Sequence[str],
        free: PathDraws,
        baseline: PathDraws,
        random: np.random.Generator | None,
    ) -> PathDraws:
        """The scenario's draws, from those with no assumptions (`free`) or the `baseline`'s.

        A draw's path is linear in its shocks: path = free path + effects @ added shocks.
        Judgement adds shocks of a given size. The conditions then add the likeliest ones that meet
        them, by `StackedRestrictions.meet`, and a soft condition first draws the values to be met.
        A foreseen path is met by news, on what agents expect. Surprises then offset whatever else
        would push the variable off it.
        """
        with naming(self.plan.scenario):
            simulated = free if self.soft else baseline
            if self._edge:
                simulated = self._with_edge(ensemble, columns, simulated, baseline, random)
            simulated = self._with_judgement(ensemble, columns, simulated)
            if not self.ahead:
                return simulated
            rows = StackedRestrictions(self.ahead, columns)
            instruments = instruments_of(ensemble, cells := self.adjustable[False])
            asked, floored = rows.targets_of(baseline.paths)
            targets = asked.values
            if any(each.condition.is_soft for each in rows.restrictions):
                jacobian, drawn = (
                    rows.jacobian(simulated.paths, instruments),
                    rows.read(simulated.paths),
                )
                centre = drawn - (jacobian @ free.shocks[:, cells, None])[..., 0]
                targets = draw_targets(
                    asked, drawn, centre, jacobian @ instruments.covariance @ jacobian.mT, random
                )
            if self.adjustable[True].any():
                simulated = self._with_news(ensemble, columns, simulated, baseline, rows, targets)
            paths, change = rows.meet(simulated.paths, instruments, targets)
            surprises = simulated.added_shocks(False).copy()
            surprises[:, cells] += change
            added = simulated.added | {False: surprises}
            return replace(simulated, paths=paths, added=added, floored=float(floored.max()))

    def _with_edge(
        self,
        ensemble: ShockResponses,
        columns: Sequence[str],
        start: PathDraws,
        baseline: PathDraws,
        random: np.random.Generator | None,
    ) -> PathDraws:
        """The rest of the past and the future move as they would if these values were data."""
        assert start.edge_effects is not None
        rows = StackedRestrictions(self._edge, columns)
        pairs = ((int(p), columns.index(r.reported.column)) for r in self._edge for p in r.places)
        gaps = list(dict.fromkeys(pairs))
        effects, covariance = start.edge_effects(gaps)
        recent = effects[:, :, -len(self._edge[0].future.places) :]
        instruments = Instruments(recent, covariance, ensemble.spread)
        asked = rows.targets_of(baseline.paths)[0]
        targets = asked.values
        if any(each.condition.is_soft for each in self._edge):
            jacobian, drawn = rows.jacobian(start.paths, instruments), rows.read(start.paths)
            centre = np.broadcast_to(drawn.mean(axis=0), drawn.shape)
            variance = jacobian @ covariance @ jacobian.mT
            targets = draw_targets(asked, drawn, centre, variance, random)
        change = rows.meet(start.paths, instruments, targets)[1]
        change = np.einsum("dg,dgpc->dpc", change, effects)
        known = None if start.known is None else start.known + change
        return replace(start, paths=start.paths + change, known=known, filled=start.filled + change)

    def _with_judgement(
        self, ensemble: ShockResponses, columns: Sequence[str], start: PathDraws
    ) -> PathDraws:
        paths, known, added = start.paths, start.known, dict(start.added)
        for foreseen, sizes in self._added.items():
            if sizes.any():
                for shock in np.flatnonzero(sizes.any(axis=0) & ~ensemble.deviations.any(axis=0)):
                    name = self._model.shocks[shock]
                    raise ScenarioError(f"the judgement is on '{name}', which has no variance.")
                shocks = sizes * ensemble.deviations[:, None]
                added[foreseen] = start.added_shocks(foreseen) + shocks
                instruments = instruments_of(ensemble, sizes != 0, foreseen)
                paths = instruments.moved(paths, shocks[:, sizes != 0])
                if foreseen and known is not None:
                    known = instruments.moved(known, shocks[:, sizes != 0])
        before = paths
        for overlay in self.overlays:
            rows = StackedRestrictions([overlay], columns)
            paths = rows.meet(paths, rows.own_instruments(paths), rows.targets_of(paths)[0].values)[
                0
            ]
        overlaid = paths - before if self.overlays else 0.0
        known = None if known is None else known + overlaid
        return replace(
            start,
            paths=paths,
            known=known,
            added=added,
            overlay=start.overlay + overlaid,
            floored=0.0,
        )

    def _with_news(
        self,
        ensemble: ShockResponses,
        columns: Sequence[str],
        simulated: PathDraws,
        baseline: PathDraws,
        rows: StackedRestrictions,
        targets: Floats,
    ) -> PathDraws:
        assert simulated.known is not None and baseline.known is not None
        conditions, cells = [each.condition for each in rows.restrictions], self.adjustable[True]
        # Of a change from the baseline, only the change is foreseen.
        unforeseen = rows.read(baseline.paths) - rows.read(baseline.known)
        soft = targets - unforeseen * rows.marking([each.how != "level" for each in conditions])
        exact = rows.targets_of(baseline.known)[0].values
        targets = np.where(rows.marking([each.is_soft for each in conditions]), soft, exact)
        foreseen = StackedRestrictions(
            [each for each in rows.restrictions if each.condition.foreseen], columns
        )
        known, change = foreseen.meet(
            simulated.known,
            instruments_of(ensemble, cells, True),
            targets[:, rows.marking([each.foreseen for each in conditions])],
        )
        news = simulated.added_shocks(True).copy()
        news[:, cells] += change
        paths = simulated.paths + (known - simulated.known)
        return replace(simulated, paths=paths, known=known, added=simulated.added | {True: news})

    def _overlay(self, judged: DatedJudgement, reported: ReportedVariable) -> Restriction:
        """It holds the later periods too, where growth would otherwise give the addition back."""
        if reported.column not in self._model.observables:
            raise ScenarioError("an add-factor on a variable without data would change nothing.")
        name, path = judged.judgement.subject, judged.path
        for restriction in () if judged.is_inherited else self.plan.restrictions:
            clash = (restriction.covers & (path != 0)).any(axis=1)
            if (
                clash.any()
                and restriction.reported.column == reported.column
                and not restriction.condition.annual
            ):
                raise ScenarioError(
                    f"it conflicts with the condition on '{restriction.condition.variable}' in "
                    f"{restriction.labels[clash][0]}."
                )
        return restriction_of(
            Condition(variable=name, values=tuple(path), how="add"), reported, self._prepared
        )

    def _place(self, shock: str) -> int:
        known = self._model.shocks
        if shock not in known:
            hint = suggestion(shock, known) or f" The model has {listed(known, 40)}."
            raise ScenarioError(f"'{shock}' is not a shock.{hint}")
        return known.index(shock)

    def _require_foresight(self, is_asked: bool) -> None:
        if is_asked and not self._looks_forward:
            raise ScenarioError(NO_FORESIGHT)


NO_FORESIGHT = "only a DSGE model has agents who could foresee it."


def instruments_of(ensemble: ShockResponses, cells: Cells, foreseen: bool = False) -> Instruments:
    when, which = np.nonzero(cells)
    covariance = ensemble.shock_covariance[:, which[:, None], which] * (when[:, None] == when)
    return Instruments(ensemble.effects(when, which, foreseen), covariance, ensemble.spread)


def contributions_of(
    ensemble: ShockResponses, simulated: PathDraws, other: PathDraws, shocks: Sequence[str]
) -> dict[str, Floats]:
    """The `[draw, period, column]` by which each shock sets two scenarios apart."""
    parts: dict[str, Floats] = {}
    for foreseen in (False, True):
        change = simulated.added_shocks(foreseen) - other.added_shocks(foreseen)
        is_moved = (np.abs(change) > 1e-9 * ensemble.deviations[:, None]).sum(axis=0)
        for shock in np.flatnonzero(is_moved.any(axis=0)).tolist():
            when = np.flatnonzero(is_moved[:, shock])
            effects = ensemble.effects(when, np.full(len(when), shock), foreseen)
            part = np.einsum("dl,dlpc->dpc", change[:, when, shock], effects)
            parts[shocks[shock]] = parts.get(shocks[shock], 0.0) + part
    if (filled := np.asarray(simulated.filled - other.filled)).any():
        parts[EDGE] = filled
    overlay = np.asarray(simulated.overlay - other.overlay)
    return parts | ({ADD_FACTORS: overlay[:, -ensemble.horizon :]} if overlay.any() else {})


ADD_FACTORS, EDGE = "add-factors", "ragged edge"
