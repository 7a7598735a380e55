"""Macro variables and functions, and the value of an expression among them."""

from collections.abc import Iterator

from macrodesk.errors import suggestion
from macrodesk.language.macros.grammar import TRUE, Parser, Tree
from macrodesk.language.macros.values import MacroError, Operations, Value, noun, truth

MAX_CALL_DEPTH = 30


class Scope:
    def __init__(self) -> None:
        self.operations = Operations()
        self._variables: dict[str, Value] = {}
        self._functions: dict[str, tuple[list[str], Tree]] = {}
        self._depth = 0

    def is_defined(self, name: str) -> bool:
        return name in self._variables or name in self._functions

    def define(self, text: str) -> None:
        """`NAME`, `NAME = VALUE` or `NAME(ARGUMENTS) = VALUE`."""
        parser = Parser(text)
        name = parser.name()
        if parser.accept("("):
            arguments = [_name_of(tree) for tree in parser.listed(")")]
            parser.expect("=")
            self._functions[name] = arguments, parser.whole()
        elif parser.accept(""):
            self._variables[name] = 1.0
        else:
            parser.expect("=")
            self._variables[name] = self.value(parser.whole())

    def rounds(self, names: Tree, array: Tree, condition: Tree = TRUE) -> Iterator[None]:
        """Gives the names each element's value in turn. As in Dynare, they keep the last."""
        items = self.value(array)
        if not isinstance(items, list):
            raise MacroError(f"a loop runs over an array, not {noun(items)}.")
        for item in items:
            if names.kind != "tuple":
                self._variables[_name_of(names)] = item
            elif isinstance(item, tuple) and len(item) == len(names.parts):
                self._variables.update(zip(map(_name_of, names.parts), item, strict=True))
            else:
                raise MacroError(f"this loop needs tuples of {len(names.parts)} values.")
            if truth(self.value(condition)):
                yield

    def value(self, tree: Tree) -> Value:
        operations = self.operations
        operations.spend()
        label = tree.value if isinstance(tree.value, str) else ""
        match tree.kind:
            case "constant":
                return tree.value
            case "name" if label in self._variables:
                return self._variables[label]
            case "name":
                hint = suggestion(label, self._variables) or f" Give it with -D {label}=VALUE."
                raise MacroError(f"the macro variable '{label}' is not defined.{hint}")
            case "chain":
                return self._chain(tree)
            case "comprehension":
                return [self.value(tree.parts[0]) for _ in self.rounds(*tree.parts[1:])]
            case "call" if label == "defined" and len(tree.parts) == 1:
                return self.is_defined(_name_of(tree.parts[0]))
        values = [self.value(part) for part in tree.parts]
        match tree.kind:
            case "unary" if label == "!":
                return not truth(values[0])
            case "unary":
                return operations.binary("*", float(label + "1"), values[0])
            case "cast":
                return operations.cast(label, values[0])
            case "range":
                return operations.span(values)
            case "index":
                return operations.index(values[0], values[1:])
            case "call" if label in self._functions:
                return self._call(label, values)
            case "call":
                return operations.call(label.lower(), values)
        return tuple(values) if tree.kind == "tuple" else values

    def _chain(self, tree: Tree) -> Value:
        assert isinstance(tree.value, list)
        total = self.value(tree.parts[0])
        for sign, part in zip(tree.value, tree.parts[1:], strict=True):
            if sign == "&&":
                total = truth(total) and truth(self.value(part))
            elif sign == "||":
                total = truth(total) or truth(self.value(part))
            else:
                total = self.operations.binary(sign, total, self.value(part))
        return total

    def _call(self, name: str, values: list[Value]) -> Value:
        arguments, body = self._functions[name]
        if len(values) != len(arguments):
            raise MacroError(f"'{name}' takes {len(arguments)} argument(s), not {len(values)}.")
        if self._depth >= MAX_CALL_DEPTH:
            raise MacroError(f"macro functions call each other more than {MAX_CALL_DEPTH} deep.")
        outer = self._variables
        self.operations.spend(len(outer) / 50)
        self._variables = outer | dict(zip(arguments, values, strict=True))
        self._depth += 1
        try:
            return self.value(body)
        finally:
            self._variables, self._depth = outer, self._depth - 1


def _name_of(tree: Tree) -> str:
    if tree.kind != "name":
        raise MacroError("a name belongs here.")
    return str(tree.value)
