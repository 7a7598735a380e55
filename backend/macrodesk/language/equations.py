"""Lowers the `model`, `steady_state_model` and `observation_trends` blocks to tapes."""

from collections.abc import Sequence
from dataclasses import replace

from macrodesk.errors import ModelError, counted
from macrodesk.language import syntax
from macrodesk.language.derivatives import gradient
from macrodesk.language.expressions import Name
from macrodesk.language.graph import Graph, Leaf
from macrodesk.language.model import Equations
from macrodesk.language.residuals import Residuals
from macrodesk.language.symbols import MAX_VARIABLES, Symbols
from macrodesk.language.tape import Tape


def lower_equations(blocks: Sequence[syntax.ModelBlock], symbols: Symbols) -> Equations:
    source = symbols.source
    if not blocks:
        raise ModelError(f"{source.name} has no 'model;' block.")
    graph = Graph()
    # An equation that holds only while a constraint binds has no part near the steady state.
    written = [pair for pair in Residuals(graph, symbols).of(blocks) if "bind" not in pair[0].tags]
    dynamic = [pair for pair in written if "static" not in pair[0].tags]
    static = [pair for pair in written if "dynamic" not in pair[0].tags]
    variables = symbols.of_kind("var")
    for chosen in (dynamic, static):
        if len(chosen) != len(variables) or not 0 < len(variables) <= MAX_VARIABLES:
            raise source.error(
                f"the model has {counted(len(chosen), 'equation')} for "
                f"{counted(len(variables), 'variable')}. It needs as many of each, "
                f"from 1 to {MAX_VARIABLES}.",
                blocks[0].position,
            )
    equations = _differentiate(graph, dynamic, symbols, blocks[0].linear)
    used = {leaf.slot for _, leaf in equations.entries if leaf.shift is not None}
    for slot, variable in enumerate(variables):
        if slot not in used:
            raise source.error(
                f"the variable '{variable}' is in no equation.", symbols.declared_at[variable]
            )
    if len(written) == len(dynamic):
        return equations
    return replace(equations, static=_differentiate(graph, static, symbols, False))


def _differentiate(
    graph: Graph, written: list[tuple[syntax.Equation, int]], symbols: Symbols, said_linear: bool
) -> Equations:
    first_parameter = len(symbols.kinds) - len(symbols.of_kind("parameters"))

    def varies(leaf: Leaf) -> bool:
        return leaf.slot < first_parameter

    entries: list[tuple[int, Leaf]] = []
    derivatives: list[int] = []
    linear = True
    for index, (equation, residual) in enumerate(written):
        by_leaf = gradient(graph, residual, varies)
        entries += [(index, leaf) for leaf in by_leaf]
        derivatives += by_leaf.values()
        linear = linear and not any(map(varies, graph.leaves(by_leaf.values())))
        dynamic = [node for leaf, node in by_leaf.items() if leaf.shift is not None]
        if said_linear and any(leaf.shift is not None for leaf in graph.leaves(dynamic)):
            raise symbols.source.error(
                "this equation is not linear, but the block is 'model(linear)'.", equation.position
            )
    residuals = [residual for _, residual in written]
    return Equations(
        tags=tuple(equation.tags.get("name") for equation, _ in written),
        positions=tuple(equation.position for equation, _ in written),
        entries=tuple(entries),
        tape=Tape.record(graph, graph.at_rest(residuals + derivatives, varies), len(symbols.kinds)),
        linear=linear,
    )


def lower_steady_state(assignments: Sequence[syntax.Assignment], symbols: Symbols) -> Tape:
    """A tape from one vector of values to another, with the block's assignments carried out."""
    graph = Graph()
    slots = symbols.slots()
    nodes = {name: graph.leaf(slot, None) for name, slot in slots.items()}
    unset = set(symbols.of_kind("var"))

    def resolve(name: Name) -> int:
        symbols.forbid_shift(name)
        if name.text not in nodes:
            symbols.require(name)
        if name.text in unset:
            raise symbols.source.error(
                f"'{name.text}' is used before this block sets it.", name.position
            )
        return nodes[name.text]

    for assignment in assignments:
        if assignment.name.text in slots:
            symbols.require(assignment.name, "var", "parameters")
        nodes[assignment.name.text] = graph.lower(assignment.value, resolve)
        unset.discard(assignment.name.text)
    return Tape.record(graph, [nodes[name] for name in slots], len(slots))


def lower_trends(trends: Sequence[syntax.Assignment], symbols: Symbols) -> Tape:
    """A tape that gives each observable's change a period."""
    graph, slots = Graph(), symbols.slots()

    def resolve(name: Name) -> int:
        symbols.require(name, "parameters")
        return graph.leaf(slots[name.text], None)

    slopes = dict.fromkeys(symbols.observables, graph.zero)
    for trend in trends:
        if trend.name.text not in slopes:
            raise symbols.source.error(
                f"'{trend.name.text}' has a trend, but is not in 'varobs'.", trend.name.position
            )
        slopes[trend.name.text] = graph.lower(trend.value, resolve)
    return Tape.record(graph, list(slopes.values()), len(slots))
