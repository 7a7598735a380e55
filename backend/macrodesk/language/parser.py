"""Parses a model file into statements."""

import re
from collections.abc import Callable, Iterator
from typing import TypeVar

from macrodesk.errors import ModelError, suggestion
from macrodesk.language import syntax
from macrodesk.language.expressions import Expression, Name, Number, parse_expression
from macrodesk.language.source import Source
from macrodesk.language.tokens import Token, Tokens

Entry = TypeVar("Entry")

_DECLARATIONS = ("var", "varexo", "parameters", "varobs", "predetermined_variables")
_COMMANDS = ("stoch_simul", "estimation", "steady", "check", "resid")
_REPORTING_COMMANDS = (
    "calib_smoother", "collect_latex_files", "conditional_forecast", "forecast", "identification",
    "model_diagnostics", "model_info", "plot_conditional_forecast", "plot_shock_decomposition",
    "shock_decomposition", "write_latex_definitions", "write_latex_dynamic_model",
    "write_latex_original_model", "write_latex_parameter_table", "write_latex_prior_table",
    "write_latex_static_model", "write_latex_steady_state_model",
)  # fmt: skip
_HARMLESS_MATLAB = re.compile(
    r"((close(\s+all)?|clc|tic|toc|format(\s+(long|short)\w*)?)\s*[;,]?\s*)+((%|//).*)?"
)


def parse(source: Source) -> Iterator[syntax.Statement]:
    tokens = Tokens(source)
    while tokens.next.kind != "end":
        if tokens.accept(";"):
            continue
        first = tokens.next
        if first.kind == "name" and tokens.following().text == "=":
            try:
                assignment = _assignment(tokens)
            except ModelError as error:
                yield syntax.Unreadable(error, first.position)
                return
            yield assignment
        elif first.word in _DECLARATIONS:
            yield from _declarations(tokens)
        elif first.word in _BLOCKS:
            yield _BLOCKS[first.word](tokens, tokens.take())
        elif first.word in _COMMANDS:
            yield _command(tokens)
        elif first.word in _REPORTING_COMMANDS:
            yield syntax.Skipped(_command(tokens).name, first.position)
        elif _HARMLESS_MATLAB.fullmatch(line := tokens.rest_of_line()):
            tokens.skip_line()
            yield syntax.Skipped(line, first.position)
        else:
            hint = suggestion(first.word, [*_DECLARATIONS, *_BLOCKS, *_COMMANDS])
            reason = f"'{first.text[:40]}' does not start a supported statement."
            reason += hint or " MATLAB code is not run."
            yield syntax.Unreadable(source.error(reason, first.position), first.position)
            return


def _name(tokens: Tokens) -> Name:
    token = tokens.expect_kind("name", "a name")
    return Name(token.text, token.position)


def _names(tokens: Tokens) -> tuple[Name, ...]:
    """Names up to and including a semicolon."""
    names = []
    while not tokens.accept(";"):
        if tokens.next.kind != "name" or _opens_statement(tokens):
            tokens.expect(";")
        names.append(_name(tokens))
        tokens.accept(",")
    return tuple(names)


def _opens_statement(tokens: Tokens) -> bool:
    word = tokens.next.word
    return word in _DECLARATIONS or word in _BLOCKS or word in _COMMANDS


def _options(tokens: Tokens, opening: str = "(", closing: str = ")") -> syntax.Options:
    options: syntax.Options = {}
    if not tokens.accept(opening):
        return options
    while not tokens.accept(closing):
        key = tokens.expect_kind("name", f"an option or '{closing}'").word
        options[key] = _option_value(tokens, closing) if tokens.accept("=") else ""
        if tokens.next.text != closing:
            tokens.expect(",")
    return options


def _option_value(tokens: Tokens, closing: str) -> str:
    start, depth = tokens.next, 0
    while depth > 0 or tokens.next.text not in (",", closing):
        if tokens.next.kind == "end" or (tokens.next.text == ";" and depth == 0):
            raise tokens.unexpected(f"'{closing}'")
        text = tokens.take().text
        depth += (text in ("(", "[")) - (text in (")", "]"))
    value = tokens.source.text[start.position : tokens.previous_end]
    return value[1:-1] if start.kind == "string" and value == start.text else value


def _declarations(tokens: Tokens) -> Iterator[syntax.Declaration]:
    kind = tokens.take().word
    if tokens.next.text == "(":
        raise tokens.source.error(f"options of '{kind}' are not supported.", tokens.next.position)
    while not tokens.accept(";"):
        if _opens_statement(tokens) or (tokens.starts_line() and tokens.following().text == "="):
            tokens.expect(";")
        name = _name(tokens)
        if tokens.next.kind == "tex":
            tokens.take()
        yield syntax.Declaration(kind, name, _options(tokens).get("long_name"))
        tokens.accept(",")


def _command(tokens: Tokens) -> syntax.Command:
    keyword = tokens.take()
    if keyword.word == "resid" and tokens.accept("("):
        _option_value(tokens, ")")
        tokens.expect(")")
    options = _options(tokens)
    _names(tokens)
    return syntax.Command(keyword.word, options, keyword.position)


def _assignment(tokens: Tokens) -> syntax.Assignment:
    name = _name(tokens)
    tokens.expect("=")
    value = parse_expression(tokens)
    tokens.expect(";")
    return syntax.Assignment(name, value)


def _entries(tokens: Tokens, keyword: Token, entry: Callable[[Tokens], Entry]) -> tuple[Entry, ...]:
    tokens.expect(";")
    entries = []
    while not tokens.accept("end"):
        opens_next = _opens_statement(tokens) and tokens.next.word != "var"
        if tokens.next.kind == "end" or opens_next:
            raise tokens.source.error(
                f"this '{keyword.word}' block is never closed with 'end;'.", keyword.position
            )
        entries.append(entry(tokens))
    tokens.expect(";")
    return tuple(entries)


def _model(tokens: Tokens, keyword: Token) -> syntax.Statement:
    linear = "linear" in _options(tokens)
    return syntax.ModelBlock(linear, _entries(tokens, keyword, _model_entry), keyword.position)


def _model_entry(tokens: Tokens) -> syntax.Equation | syntax.Assignment:
    if tokens.accept("#"):
        return _assignment(tokens)
    tags = _options(tokens, "[", "]")
    position = tokens.next.position
    left = parse_expression(tokens)
    right = parse_expression(tokens) if tokens.accept("=") else Number(0.0)
    tokens.expect(";")
    return syntax.Equation(left, right, tags, position)


def _assignment_block(tokens: Tokens, keyword: Token) -> syntax.Statement:
    _options(tokens)
    return syntax.AssignmentBlock(keyword.word, _entries(tokens, keyword, _assignment))


def _shocks(tokens: Tokens, keyword: Token) -> syntax.Statement:
    overwrite = "overwrite" in _options(tokens)
    return syntax.ShocksBlock(overwrite, _entries(tokens, keyword, _shock_entry))


def _shock_entry(tokens: Tokens) -> syntax.ShockEntry:
    if tokens.next.word not in ("var", "corr"):
        raise tokens.unexpected("'var', 'corr' or 'end'")
    kind = tokens.take().word
    names = [_name(tokens)]
    if kind == "corr" or tokens.next.text == ",":
        tokens.expect(",")
        names.append(_name(tokens))
    if len(names) == 1 and tokens.accept(";"):
        if tokens.next.word == "periods":
            raise tokens.source.error(
                "deterministic shocks are not supported.", tokens.next.position
            )
        tokens.expect("stderr")
        kind = "stderr"
    else:
        tokens.expect("=")
    value = parse_expression(tokens)
    tokens.expect(";")
    return syntax.ShockEntry(kind, tuple(names), value)


def _estimated(tokens: Tokens, keyword: Token) -> syntax.Statement:
    use_calibration = "use_calibration" in _options(tokens)
    entries = _entries(tokens, keyword, _estimated_entry)
    return syntax.EstimatedBlock(keyword.word, use_calibration, entries)


def _estimated_entry(tokens: Tokens) -> syntax.EstimatedEntry:
    kind = tokens.take().word if tokens.next.word in ("stderr", "corr") else "parameter"
    names = [_name(tokens)]
    if kind == "corr":
        tokens.expect(",")
        names.append(_name(tokens))
    before: list[Expression | None] = []
    after: list[Expression | None] = []
    shape = None
    while tokens.accept(","):
        if shape is None and tokens.next.word.endswith("_pdf"):
            shape = tokens.take().word
        else:
            field = None if tokens.next.text in (",", ";") else parse_expression(tokens)
            (after if shape else before).append(field)
    tokens.expect(";")
    return syntax.EstimatedEntry(kind, tuple(names), tuple(before), shape, tuple(after))


def _shock_groups(tokens: Tokens, keyword: Token) -> syntax.Statement:
    _options(tokens)
    return syntax.ShockGroups(_entries(tokens, keyword, _shock_group))


def _shock_group(tokens: Tokens) -> tuple[str, tuple[Name, ...]]:
    label = tokens.take().text[1:-1] if tokens.next.kind == "string" else _name(tokens).text
    tokens.expect("=")
    return label, _names(tokens)


_BLOCKS: dict[str, Callable[[Tokens, Token], syntax.Statement]] = {
    "model": _model,
    "initval": _assignment_block,
    "steady_state_model": _assignment_block,
    "shocks": _shocks,
    "estimated_params": _estimated,
    "estimated_params_init": _estimated,
    "estimated_params_bounds": _estimated,
    "shock_groups": _shock_groups,
}
