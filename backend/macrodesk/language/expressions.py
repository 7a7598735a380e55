"""The syntax tree of an expression, and its parser. Precedence is Dynare's."""

from dataclasses import dataclass

from macrodesk.language.tokens import Tokens

MAX_NESTING = 80
MAX_SHIFT = 200

# Each function with the numbers of arguments that it takes.
FUNCTIONS: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(["exp", "log", "ln", "log10", "sqrt", "cbrt", "abs", "sign", "erf"], (1,)),
    **dict.fromkeys(["sin", "cos", "tan", "asin", "acos", "atan", "steady_state"], (1,)),
    **dict.fromkeys(["min", "max"], (2,)),
    **dict.fromkeys(["normcdf", "normpdf"], (1, 3)),
}
_UNSUPPORTED = ("expectation", "diff", "adl", "var_expectation", "pac_expectation")
_PRECEDENCE = (("==", "!="), ("<", ">", "<=", ">="), ("+", "-"), ("*", "/"))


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


@dataclass(frozen=True)
class Chain:
    """Operators applied from left to right. Being flat, a long sum needs no deep recursion."""

    first: "Expression"
    rest: tuple[tuple[str, "Expression"], ...]


Expression = Number | Name | Call | Chain


def parse_expression(tokens: Tokens, depth: int = 0, level: int = 0) -> Expression:
    if level == len(_PRECEDENCE):
        return _power(tokens, depth)
    first = parse_expression(tokens, depth, level + 1)
    rest = []
    while tokens.next.text in _PRECEDENCE[level]:
        rest.append((tokens.take().text, parse_expression(tokens, depth, level + 1)))
    return Chain(first, tuple(rest)) if rest else first


def _power(tokens: Tokens, depth: int) -> Expression:
    negative = _signs(tokens)
    result = _atom(tokens, depth)
    if tokens.accept("^"):
        negative_exponent = _signs(tokens)
        result = Chain(result, (("^", _signed(_atom(tokens, depth), negative_exponent)),))
        if tokens.next.text == "^":
            raise tokens.source.error(
                "a^b^c is ambiguous. Write (a^b)^c or a^(b^c).", tokens.next.position
            )
    return _signed(result, negative)


def _signs(tokens: Tokens) -> bool:
    negative = False
    while tokens.next.text in ("+", "-"):
        negative ^= tokens.take().text == "-"
    return negative


def _signed(expression: Expression, negative: bool) -> Expression:
    return Call("neg", (expression,)) if negative else expression


def _atom(tokens: Tokens, depth: int) -> Expression:
    if depth > MAX_NESTING:
        raise tokens.source.error(
            f"brackets are nested more than {MAX_NESTING} deep.", tokens.next.position
        )
    if tokens.next.kind == "number":
        return Number(float(tokens.take().word.replace("d", "e")))
    if tokens.accept("("):
        inside = parse_expression(tokens, depth + 1)
        tokens.expect(")")
        return inside
    name = tokens.expect_kind("name", "a number, a name or '('")
    if name.word in ("inf", "nan"):
        return Number(float(name.word))
    if not tokens.accept("("):
        return Name(name.text, name.position)
    if name.word in _UNSUPPORTED:
        raise tokens.source.error(f"the operator '{name.text}' is not supported.", name.position)
    if name.word not in FUNCTIONS:
        return Name(name.text, name.position, _shift(tokens, name.text))
    arguments = [parse_expression(tokens, depth + 1)]
    while tokens.accept(","):
        arguments.append(parse_expression(tokens, depth + 1))
    tokens.expect(")")
    if len(arguments) not in FUNCTIONS[name.word]:
        allowed = " or ".join(map(str, FUNCTIONS[name.word]))
        raise tokens.source.error(
            f"'{name.text}' takes {allowed} argument(s), not {len(arguments)}.", name.position
        )
    return Call(name.word, tuple(arguments))


def _shift(tokens: Tokens, name: str) -> int:
    negative = _signs(tokens)
    count = tokens.next
    if count.kind != "number" or not count.text.isdigit():
        raise tokens.source.error(
            f"'{name}' is not a function, so a lead or lag such as {name}(-1) must follow. "
            "Is a '*' missing?",
            count.position,
        )
    if float(count.text) > MAX_SHIFT:
        raise tokens.source.error(f"leads and lags may reach {MAX_SHIFT} periods.", count.position)
    tokens.take()
    tokens.expect(")")
    return -int(float(count.text)) if negative else int(float(count.text))
