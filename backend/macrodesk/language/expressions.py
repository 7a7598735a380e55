"""The syntax tree of an expression, and the parser of equations. Precedence is Dynare's."""

from dataclasses import dataclass

from macrodesk.language.tokens import Token, Tokens

MAX_NESTING = 80
MAX_SHIFT = 200

# Each function with the numbers of arguments that it takes.
FUNCTIONS: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(["exp", "log", "ln", "log10", "sqrt", "cbrt", "abs", "sign", "erf"], (1,)),
    **dict.fromkeys(["sin", "cos", "tan", "asin", "acos", "atan", "steady_state", "diff"], (1,)),
    **dict.fromkeys(["min", "max"], (2,)),
    **dict.fromkeys(["normcdf", "normpdf", "logncdf"], (1, 3)),
}
_UNSUPPORTED = ("adl", "var_expectation", "pac_expectation")


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Name:
    text: str
    position: int
    shift: int = 0


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple["Expression", ...]
    position: int = 0


@dataclass(frozen=True)
class Chain:
    """Operators applied from left to right. Being flat, a long sum needs no deep recursion."""

    first: "Expression"
    rest: tuple[tuple[str, "Expression"], ...]


Expression = Number | Name | Call | Chain


class EquationParser:
    levels: tuple[tuple[str, ...], ...] = (
        ("==", "!="),
        ("<", ">", "<=", ">="),
        ("+", "-"),
        ("*", "/"),
    )

    def __init__(self, tokens: Tokens, externals: frozenset[str] = frozenset()) -> None:
        self.tokens, self._externals = tokens, externals
        self._depth = 0

    def expression(self, level: int = 0) -> Expression:
        """Operators that bind at least as tightly as those of `level`."""
        result = self.power()
        while (found := self._level_of_next()) >= level:
            rest = []
            while self._level_of_next() == found:
                rest.append((self.tokens.take().text, self.expression(found + 1)))
            result = Chain(result, tuple(rest))
        return result

    def power(self) -> Expression:
        tokens = self.tokens
        negative = signs(tokens)
        result = self.nested()
        if tokens.accept("^"):
            negative_exponent = signs(tokens)
            result = Chain(result, (("^", signed(self.nested(), negative_exponent)),))
            if tokens.next.text == "^":
                raise tokens.source.error(
                    "a^b^c is ambiguous. Write (a^b)^c or a^(b^c).", tokens.next.position
                )
        return signed(result, negative)

    def nested(self) -> Expression:
        if self._depth > MAX_NESTING:
            raise self.tokens.source.error(
                f"brackets are nested more than {MAX_NESTING} deep.", self.tokens.next.position
            )
        self._depth += 1
        result = self.atom()
        self._depth -= 1
        return result

    def atom(self) -> Expression:
        tokens = self.tokens
        if tokens.next.kind == "number":
            return Number(float(tokens.take().word.replace("d", "e")))
        if tokens.accept("("):
            inside = self.expression()
            tokens.expect(")")
            return inside
        name = tokens.expect_kind("name", "a number, a name or '('")
        return Number(float(name.word)) if name.word in ("inf", "nan") else self.named(name)

    def named(self, name: Token) -> Expression:
        tokens = self.tokens
        if not tokens.accept("("):
            return Name(name.text, name.position)
        if name.word in _UNSUPPORTED:
            raise tokens.source.error(
                f"the operator '{name.text}' is not supported.", name.position
            )
        if name.text in self._externals:
            raise tokens.source.error(
                f"'{name.text}' is an external function, and MATLAB code is not run.", name.position
            )
        if name.word == "expectation":
            if "number" not in (tokens.next.kind, tokens.following().kind):
                raise tokens.unexpected("a whole number, as in EXPECTATION(-1)(x),")
            known = Number(parse_shift(tokens, name.text))
            tokens.expect("(")
            inside = self.expression()
            tokens.expect(")")
            return Call("expectation", (known, inside), name.position)
        if name.word not in FUNCTIONS:
            return Name(name.text, name.position, parse_shift(tokens, name.text))
        arguments = self.arguments()
        if len(arguments) not in FUNCTIONS[name.word]:
            allowed = " or ".join(map(str, FUNCTIONS[name.word]))
            raise tokens.source.error(
                f"'{name.text}' takes {allowed} argument(s), not {len(arguments)}.", name.position
            )
        return Call(name.word, arguments, name.position)

    def arguments(self) -> tuple[Expression, ...]:
        arguments = [self.expression()]
        while self.tokens.accept(","):
            arguments.append(self.expression())
        self.tokens.expect(")")
        return tuple(arguments)

    def _level_of_next(self) -> int:
        text = self.tokens.next.text
        return next((level for level, signs in enumerate(self.levels) if text in signs), -1)


def parse_expression(tokens: Tokens) -> Expression:
    return EquationParser(tokens).expression()


def signs(tokens: Tokens) -> bool:
    """Whether the signs that come next make a minus."""
    negative = False
    while tokens.next.text in ("+", "-"):
        negative ^= tokens.take().text == "-"
    return negative


def signed(expression: Expression, negative: bool) -> Expression:
    return Call("neg", (expression,)) if negative else expression


def parse_shift(tokens: Tokens, name: str) -> int:
    """A lead or lag, and its closing bracket."""
    negative = signs(tokens)
    count = tokens.next
    if count.kind != "number" or not count.text.isdigit():
        raise tokens.source.error(
            f"'{name}' is not a function, so a lead or lag such as {name}(-1) must follow. "
            "Is a '*' missing? A MATLAB function cannot be used here.",
            count.position,
        )
    if float(count.text) > MAX_SHIFT:
        raise tokens.source.error(f"leads and lags may reach {MAX_SHIFT} periods.", count.position)
    tokens.take()
    tokens.expect(")")
    return -int(float(count.text)) if negative else int(float(count.text))
