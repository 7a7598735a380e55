"""Parses a macro expression into a tree."""

import re
from typing import NamedTuple

from macrodesk.language.macros.values import MacroError, Value

MAX_NESTING = 40

_TOKEN = re.compile(
    r"""//.*|"[^"]*"|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?|[A-Za-z_]\w*
      | <=|>=|==|!=|&&|\|\||\S""",
    re.VERBOSE | re.ASCII,
)
_LEVELS = (
    ("||",),
    ("&&",),
    ("==", "!="),
    ("<", ">", "<=", ">="),
    ("in",),
    (":",),
    ("|",),
    ("&",),
    ("+", "-"),
    ("*", "/"),
)
_CASTS = ("bool", "real", "string", "tuple", "array")


class Tree(NamedTuple):
    """`kind` says what `value` is: a constant, a name, a function, a type or a list of signs."""

    kind: str
    value: Value
    parts: tuple["Tree", ...] = ()


TRUE = Tree("constant", True)


class Parser:
    def __init__(self, text: str) -> None:
        tokens = [token for token in _TOKEN.findall(text) if not token.startswith("//")]
        self._tokens: list[str] = ["", "", "", *reversed(tokens)]
        self._depth = 0

    def whole(self) -> Tree:
        tree = self.expression()
        self.expect("")
        return tree

    def accept(self, text: str) -> bool:
        found = self._tokens[-1].lower() == text
        if found and text:
            self._tokens.pop()
        return found

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self._unexpected(f"'{text}'" if text else "the end of the macro expression")

    def name(self) -> str:
        if not self._tokens[-1].isidentifier():
            raise self._unexpected("a name or a value")
        return self._tokens.pop()

    def loop(self) -> tuple[Tree, Tree, Tree]:
        """The names, the array and the condition of `NAMES in ARRAY [when CONDITION]`."""
        names = self._atom()
        self.expect("in")
        return names, self.expression(), self.expression() if self.accept("when") else TRUE

    def listed(self, closing: str) -> tuple[Tree, ...]:
        items: list[Tree] = []
        while not self.accept(closing):
            if items:
                self.expect(",")
            items.append(self.expression())
        return tuple(items)

    def expression(self, level: int = 0) -> Tree:
        if level == len(_LEVELS):
            return self._unary()
        parts, signs = [self.expression(level + 1)], []
        while self._tokens[-1].lower() in _LEVELS[level]:
            signs.append(self._tokens.pop().lower())
            parts.append(self.expression(level + 1))
        if not signs:
            return parts[0]
        return Tree("range" if signs[0] == ":" else "chain", signs, tuple(parts))

    def _unary(self) -> Tree:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise MacroError(f"the macro expression is nested more than {MAX_NESTING} deep.")
        third, second, first = self._tokens[-3:]
        if first in ("-", "+", "!"):
            tree = Tree("unary", self._tokens.pop(), (self._unary(),))
        elif (first, third) == ("(", ")") and second in _CASTS:
            del self._tokens[-3:]
            tree = Tree("cast", second, (self._unary(),))
        else:
            tree = self._atom()
            if self.accept("["):
                tree = Tree("index", "", (tree, *self.listed("]")))
            if self.accept("^"):
                tree = Tree("chain", ["^"], (tree, self._unary()))
        self._depth -= 1
        return tree

    def _atom(self) -> Tree:
        token = self._tokens[-1]
        if re.match(r"\.?[0-9]", token):
            return Tree("constant", float(self._tokens.pop().lower().replace("d", "e")))
        if len(token) > 1 and token[0] == '"':
            return Tree("constant", self._tokens.pop()[1:-1])
        if self.accept("("):
            items = self.listed(")")
            return items[0] if len(items) == 1 else Tree("tuple", "", items)
        if self.accept("["):
            return self._array()
        name = self.name()
        if name.lower() in ("true", "false"):
            return Tree("constant", name.lower() == "true")
        return Tree("call", name, self.listed(")")) if self.accept("(") else Tree("name", name)

    def _array(self) -> Tree:
        if self.accept("]"):
            return Tree("array", "")
        first = self.expression()
        if self.accept("for"):
            tree = Tree("comprehension", "", (first, *self.loop()))
        elif first.value == ["in"] and self.accept("when"):
            tree = Tree("comprehension", "", (first.parts[0], *first.parts, self.expression()))
        elif self.accept(","):
            return Tree("array", "", (first, *self.listed("]")))
        else:
            tree = Tree("array", "", (first,))
        self.expect("]")
        return tree

    def _unexpected(self, wanted: str) -> MacroError:
        found = f"'{self._tokens[-1][:40]}'" if self._tokens[-1] else "the end of the line"
        return MacroError(f"expected {wanted} but found {found}.")
