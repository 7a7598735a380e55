"""Expressions outside the equations, which Dynare hands to MATLAB."""

from macrodesk.language.expressions import (
    Call,
    Chain,
    EquationParser,
    Expression,
    Name,
    signed,
    signs,
)
from macrodesk.language.tokens import Token


class FormulaParser(EquationParser):
    """A quoted text is a `Name` that keeps its quotes, and a vector a call of `,` or `;`."""

    levels = (
        ("||",),
        ("&&",),
        ("|",),
        ("&",),
        ("==", "!=", "~=", "<", ">", "<=", ">="),
        ("+", "-"),
        ("*", "/", ".*", "./"),
    )

    def power(self) -> Expression:
        tokens = self.tokens
        negated = tokens.accept("~") or tokens.accept("!")
        negative = signs(tokens)
        base, exponents = self.nested(), []
        while tokens.accept("^") or tokens.accept(".^"):
            negative_exponent = signs(tokens)
            exponents.append(("^", signed(self.nested(), negative_exponent)))
        result = signed(Chain(base, tuple(exponents)) if exponents else base, negative)
        return Call("not", (result,)) if negated else result

    def atom(self) -> Expression:
        tokens = self.tokens
        if tokens.next.kind == "string":
            return Name(tokens.next.text, tokens.take().position)
        if tokens.next.text == "[":
            return self._vector(tokens.take())
        return super().atom()

    def named(self, name: Token) -> Expression:
        tokens, parts = self.tokens, [name.text]
        while tokens.accept("."):
            parts.append(tokens.expect_kind("name", "a field").text)
        if not tokens.accept("("):
            return Name(".".join(parts), name.position)
        return Call(".".join(parts), () if tokens.accept(")") else self.arguments(), name.position)

    def _vector(self, opening: Token) -> Expression:
        """One row or one column. An element with operators needs round brackets."""
        tokens, items, separators = self.tokens, [], set()
        while not tokens.accept("]"):
            items.append(self.power())
            if tokens.next.text in (",", ";"):
                separators.add(tokens.take().text)
            elif tokens.next.text != "]":
                # MATLAB reads [a -b] as two elements, and [a - b] as one.
                spaced = tokens.next.position > tokens.previous_end
                is_sign = tokens.next.text in ("+", "-")
                if not spaced or (is_sign and tokens.following().position > tokens.next.end):
                    raise tokens.unexpected("',' or ']'")
                separators.add(";" if tokens.starts_line() else ",")
        if len(separators) > 1:
            raise tokens.source.error("this is a matrix.", opening.position)
        return Call(";" if ";" in separators else ",", tuple(items), opening.position)
