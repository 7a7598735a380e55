"""The parts that many statements share: names, lists of names, and options."""

from macrodesk.language import syntax
from macrodesk.language.expressions import Name
from macrodesk.language.keywords import COMMON_KEYWORDS
from macrodesk.language.tokens import Tokens


def opens_statement(tokens: Tokens) -> bool:
    return tokens.next.word in COMMON_KEYWORDS


def parse_name(tokens: Tokens) -> Name:
    token = tokens.expect_kind("name", "a name")
    return Name(token.text, token.position)


def parse_names(tokens: Tokens) -> tuple[Name, ...]:
    """Names up to and including a semicolon."""
    names = []
    while not tokens.accept(";"):
        if tokens.next.kind != "name" or opens_statement(tokens):
            tokens.expect(";")
        names.append(parse_name(tokens))
        tokens.accept(",")
    return tuple(names)


def parse_options(tokens: Tokens, opening: str = "(", closing: str = ")") -> syntax.Options:
    options: syntax.Options = {}
    if not tokens.accept(opening):
        return options
    while not tokens.accept(closing):
        key = tokens.expect_kind("name", f"an option or '{closing}'").word
        options[key] = parse_value(tokens, closing) if tokens.accept("=") else ""
        if tokens.next.text != closing:
            tokens.expect(",")
    return options


def parse_value(tokens: Tokens, closing: str) -> str:
    start, depth = tokens.next, 0
    while depth > 0 or tokens.next.text not in (",", closing):
        if tokens.next.kind == "end" or (tokens.next.text == ";" and depth == 0):
            raise tokens.unexpected(f"'{closing}'")
        text = tokens.take().text
        depth += (text in ("(", "[")) - (text in (")", "]"))
    value = tokens.source.text[start.position : tokens.previous_end]
    return value[1:-1] if start.kind == "string" and value == start.text else value
