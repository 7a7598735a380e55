"""Lowers the `model` and `steady_state_model` blocks to tapes."""

from collections.abc import Collection, Sequence

from macrodesk.errors import ModelError, counted
from macrodesk.language import syntax
from macrodesk.language.derivatives import gradient
from macrodesk.language.expressions import Name
from macrodesk.language.graph import Graph, Leaf
from macrodesk.language.model import Equations
from macrodesk.language.symbols import MAX_VARIABLES, Symbols
from macrodesk.language.tape import Tape


def lower_equations(
    blocks: Sequence[syntax.ModelBlock], symbols: Symbols, predetermined: Collection[str]
) -> Equations:
    source = symbols.source
    if not blocks:
        raise ModelError(f"{source.name} has no 'model;' block.")
    graph = Graph()
    equations, residuals = _residuals(graph, blocks, symbols, predetermined)
    variables = symbols.of_kind("var")
    if len(equations) != len(variables) or not 0 < len(variables) <= MAX_VARIABLES:
        raise source.error(
            f"the model has {counted(len(equations), 'equation')} for "
            f"{counted(len(variables), 'variable')}. It needs as many of each, "
            f"from 1 to {MAX_VARIABLES}.",
            blocks[0].position,
        )
    first_parameter = len(variables) + len(symbols.of_kind("varexo"))

    def varies(leaf: Leaf) -> bool:
        return leaf.slot < first_parameter

    entries: list[tuple[int, Leaf]] = []
    derivatives: list[int] = []
    linear = True
    for index, residual in enumerate(residuals):
        by_leaf = gradient(graph, residual, varies)
        entries += [(index, leaf) for leaf in by_leaf]
        derivatives += by_leaf.values()
        inputs = [leaf for leaf in graph.leaves(by_leaf.values()) if varies(leaf)]
        linear = linear and not inputs
        dynamic = [node for leaf, node in by_leaf.items() if leaf.shift is not None]
        if blocks[0].linear and any(leaf.shift is not None for leaf in graph.leaves(dynamic)):
            raise source.error(
                "this equation is not linear, but the block is 'model(linear)'.",
                equations[index].position,
            )
    used = {leaf.slot for _, leaf in entries if leaf.shift is not None}
    for slot, variable in enumerate(variables):
        if slot not in used:
            raise source.error(
                f"the variable '{variable}' is in no equation.", symbols.declared_at[variable]
            )
    return Equations(
        tags=tuple(equation.tags.get("name") for equation in equations),
        positions=tuple(equation.position for equation in equations),
        entries=tuple(entries),
        tape=Tape.record(graph, residuals + derivatives, len(symbols.kinds)),
        linear=linear,
    )


def _residuals(
    graph: Graph,
    blocks: Sequence[syntax.ModelBlock],
    symbols: Symbols,
    predetermined: Collection[str],
) -> tuple[list[syntax.Equation], list[int]]:
    slots = symbols.slots()
    local_nodes: dict[str, int] = {}

    def resolve(name: Name, steady: bool) -> int:
        if name.text in local_nodes:
            symbols.forbid_shift(name)
            node = local_nodes[name.text]
            return graph.at_steady_state(node) if steady else node
        if symbols.require(name) == "parameters" or steady:
            return graph.leaf(slots[name.text], None)
        return graph.leaf(slots[name.text], name.shift - (name.text in predetermined))

    equations, residuals = [], []
    for entry in (entry for block in blocks for entry in block.entries):
        if isinstance(entry, syntax.Assignment):
            name = entry.name
            if name.text in slots or name.text in local_nodes:
                raise symbols.source.error(f"'{name.text}' is already defined.", name.position)
            local_nodes[name.text] = graph.lower(entry.value, resolve)
            continue
        for tag in ("static", "dynamic", "mcp", "bind", "relax"):
            if tag in entry.tags:
                raise symbols.source.error(f"the tag '{tag}' is not supported.", entry.position)
        equations.append(entry)
        sides = graph.lower(entry.left, resolve), graph.lower(entry.right, resolve)
        residuals.append(graph.apply("-", *sides))
    return equations, residuals


def lower_steady_state(assignments: Sequence[syntax.Assignment], symbols: Symbols) -> Tape:
    """A tape from one vector of values to another, with the block's assignments carried out."""
    graph = Graph()
    slots = symbols.slots()
    nodes = {name: graph.leaf(slot, None) for name, slot in slots.items()}
    unset = set(symbols.of_kind("var"))

    def resolve(name: Name, _: bool) -> int:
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
