"""The names that a file declares."""

from macrodesk.errors import suggestion
from macrodesk.language import syntax
from macrodesk.language.expressions import Expression, Name
from macrodesk.language.source import Source

MAX_VARIABLES = 2000
MAX_SYMBOLS = 20_000

_NOUNS = {"var": "a variable", "varexo": "a shock", "parameters": "a parameter"}


class Symbols:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.kinds: dict[str, str] = {}
        self.declared_at: dict[str, int] = {}
        self.labels: dict[str, str] = {}
        self.predetermined: set[str] = set()
        # Shocks from `varexo_det`, which have a known path in place of a variance.
        self.deterministic: set[str] = set()
        self.observables: dict[str, None] = {}
        # For a trend its growth factor, and for a variable its deflator, with the option's name.
        self.trends: dict[str, tuple[str, Expression]] = {}

    def declare(self, declaration: syntax.Declaration) -> None:
        name, kind = declaration.name, declaration.kind
        if kind in ("predetermined_variables", "varobs"):
            self._mark(name, kind)
            return
        if declaration.trend:
            self.trends[name.text] = declaration.trend
        if kind.endswith("trend_var"):
            return
        if kind == "varexo_det":
            self.deterministic.add(name.text)
            kind = "varexo"
        earlier = self.kinds.setdefault(name.text, kind)
        if earlier != kind:
            raise self.source.error(
                f"'{name.text}' is already declared as {_NOUNS[earlier]}.", name.position
            )
        if len(self.kinds) > MAX_SYMBOLS:
            raise self.source.error(f"a file may declare {MAX_SYMBOLS:,} names.", name.position)
        self.declared_at.setdefault(name.text, name.position)
        if declaration.label:
            self.labels[name.text] = declaration.label

    def of_kind(self, kind: str) -> tuple[str, ...]:
        return tuple(name for name, declared in self.kinds.items() if declared == kind)

    def slots(self) -> dict[str, int]:
        """Each name's place among the inputs of a tape."""
        names = (name for kind in _NOUNS for name in self.of_kind(kind))
        return {name: slot for slot, name in enumerate(names)}

    def require(self, name: Name, *kinds: str) -> str:
        """The kind of a name, which must be declared, and as one of `kinds` if any are given."""
        kind = self.kinds.get(name.text)
        if kind is None:
            raise self.source.error(
                f"'{name.text}' is not declared.{suggestion(name.text, self.kinds)}", name.position
            )
        if kinds and kind not in kinds:
            wanted = " or ".join(_NOUNS[allowed] for allowed in kinds)
            raise self.source.error(
                f"'{name.text}' is {_NOUNS[kind]}, but {wanted} belongs here.", name.position
            )
        return kind

    def forbid_shift(self, name: Name) -> None:
        if name.shift:
            raise self.source.error(f"'{name.text}' takes no lead or lag here.", name.position)

    def _mark(self, name: Name, kind: str) -> None:
        self.require(name, "var")
        if kind == "predetermined_variables":
            self.predetermined.add(name.text)
        elif name.text in self.observables:
            raise self.source.error(f"'{name.text}' is observed twice.", name.position)
        else:
            self.observables[name.text] = None
