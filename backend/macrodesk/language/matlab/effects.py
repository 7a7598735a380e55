"""What a MATLAB statement does to the values that a model needs.

It sets a value that can be worked out, puts values in doubt, or changes nothing. A statement that
might change anything raises an error.
"""

import re
from collections.abc import Callable

from macrodesk.errors import MacrodeskError, ModelError, suggestion
from macrodesk.language.companions import Companions
from macrodesk.language.expressions import Call, Expression, Name
from macrodesk.language.keywords import COMMON_KEYWORDS
from macrodesk.language.matlab import branches
from macrodesk.language.matlab.formulas import FormulaParser
from macrodesk.language.matlab.harmless import HARMLESS, REACH_ANYWHERE
from macrodesk.language.matlab.lines import MatlabStatement
from macrodesk.language.matlab.loading import load_values
from macrodesk.language.model import ShockMoment
from macrodesk.language.setting import Setting
from macrodesk.language.tokens import Tokens

MAX_BLOCK_DEPTH = 80

_WORD = re.compile(r"(?<![\w.])[A-Za-z_]\w*")
_DYNARE_STATE = re.compile(
    r"(M_|options_|estim_params_|bayestopt_|oo_(\.(exo_|exo_det_)?steady_state|$|\.\())(?!\w)"
)
_SETS_GLOBALS = re.compile(rb"\b(set_param_value|assignin|evalin)\b|\bM_\.\w+[^\n=]*=[^=]")


class Effects:
    def __init__(self, setting: Setting, companions: Companions, warn: Callable[[str, int], None]):
        self._setting, self._companions, self._warn = setting, companions, warn
        self._source, self._values = setting.source, setting.values
        self.branches = branches.Branches()
        self.has_returned = False

    def apply(self, statement: MatlabStatement) -> bool:
        """False if the statement was skipped."""
        first = _WORD.match(statement.code)
        word = first.group() if first else ""
        if word in (*branches.OPENERS, *branches.MIDDLES, *branches.CLOSERS):
            return self._branch(word, statement)
        if self.branches.is_skipping:
            return True
        if word in ("set_param_value", "set_shock_stderr_value", "set_dynare_seed"):
            return self._set_by_call(statement)
        self._require_contained(statement)
        if statement.equals >= 0 and word != "function":
            return self._assign(statement)
        if word == "load":
            return self._load(statement, statement.position, "")
        if word == "return" and self.branches.unsure_since is None:
            self.has_returned = True
        elif word == "error" and self.branches.unsure_since is None:
            raise self._source.error("the file stops itself here.", statement.position)
        elif word == "global":
            for name in _WORD.findall(statement.code)[1:]:
                self._values.forget_helper(name, self._decided(f"'{name}'", statement))
        elif word and word not in (*HARMLESS, "clear", "clearvars", "error"):
            self._require_display(word, statement)
        return False

    def _branch(self, word: str, statement: MatlabStatement) -> bool:
        start = statement.position + len(word)

        def condition() -> bool | None:
            try:
                return bool(self._values.number(self._parse(start, statement.end), start, True))
            except ModelError:
                return None

        if self.branches.depth > MAX_BLOCK_DEPTH:
            message = f"MATLAB blocks are nested more than {MAX_BLOCK_DEPTH} deep."
            raise self._source.error(message, statement.position)
        if word not in branches.OPENERS and not self.branches.depth:
            raise self._source.error(f"this '{word}' belongs to no block.", statement.position)
        self.branches.follow(word, condition, statement.position)
        if not self.branches.is_skipping:
            self._require_contained(statement)
        if word in ("for", "parfor"):
            for counter in _WORD.findall(statement.code)[1:2]:
                self._values.forget_helper(counter, self._decided(f"'{counter}'", statement))
        elif statement.equals >= 0:
            raise self._unknown(statement)
        return True

    def _assign(self, statement: MatlabStatement) -> bool:
        target = re.sub(r"\s", "", statement.code[: statement.equals])
        start = statement.position + statement.equals + 1
        if option := re.fullmatch(r"options_\.([\w.]+)", target):
            return self._set_option(option[1].lower(), start, statement)
        if slot := re.fullmatch(r"M_\.params\(([0-9]{1,6})\)", target):
            for known in self._setting.symbols.of_kind("parameters")[int(slot[1]) - 1 :][:1]:
                self._set_parameter(
                    Name(known, statement.position), self._parse(start, statement.end)
                )
                return True
        targets = re.findall(r"[A-Za-z_][\w.]*\(?", target)
        targets = targets if target.startswith("[") else targets[:1]
        if any(_DYNARE_STATE.match(name) for name in targets):
            raise self._unknown(statement)
        if not target.isidentifier() or self.branches.unsure_since is not None:
            for stem in {re.split(r"[.(]", name)[0] for name in targets}:
                self._values.forget_helper(stem, self._decided(f"'{stem}'", statement))
            return False
        name = Name(target, statement.position)
        try:
            if re.match(r"\s*load\s*\(", statement.code[statement.equals + 1 :]):
                return self._load(statement, start, target)
            self._values.set_helper(name, self._parse(start, statement.end))
        except ModelError as error:
            self._values.forget_helper(target, self._decided(f"'{target}'", statement, error))
            return False
        if self._setting.symbols.kinds.get(target) == "parameters":
            self._shadow(name)
        return True

    def _shadow(self, name: Name) -> None:
        outcome = "the parameter keeps its earlier value"
        if not self._values.is_set(name.text):
            self._values.assign(name, name, in_matlab=True)
            outcome = "it would leave the parameter unset. The value is used here"
        self._warn(
            f"Dynare takes this assignment to '{name.text}' as MATLAB code, so {outcome}. "
            "Give it a line of its own.",
            name.position,
        )

    def _set_option(self, name: str, start: int, statement: MatlabStatement) -> bool:
        try:
            value = self._values.helper_value(self._parse(start, statement.end), start)
        except ModelError:
            value = None
        known = self.branches.unsure_since is None and isinstance(value, float | str)
        text = (f"{value:.15g}" if isinstance(value, float) else str(value)) if known else None
        return self._setting.options.set_field(name, text, self._unknown(statement))

    def _set_by_call(self, statement: MatlabStatement) -> bool:
        try:
            call = self._parse(statement.position, statement.end)
        except ModelError:
            raise self._unknown(statement) from None
        match call:
            case Call("set_dynare_seed", (*_, seed)):
                number = self._values.helper_value(seed, statement.position)
                text = f"{number:.0f}" if isinstance(number, float) else "1"
                return self._setting.options.set_field("seed", text, self._unknown(statement))
            case Call("set_param_value", (Name(quoted, position), value)) if quoted[0] in "'\"":
                self._set_parameter(Name(quoted[1:-1], position), value)
                return True
            case Call(_, (Name(quoted, position), value)) if quoted[0] in "'\"":
                self._setting.symbols.require(Name(quoted[1:-1], position), "varexo")
                if self.branches.unsure_since is None:
                    size = self._values.number(value, position, True)
                    self._setting.add_moment(ShockMoment("stderr", (quoted[1:-1],), size))
                    return True
        raise self._unknown(statement)

    def _set_parameter(self, name: Name, value: Expression) -> None:
        self._setting.set_parameter(name, value, self.branches.unsure_since, in_matlab=True)

    def _load(self, statement: MatlabStatement, start: int, target: str) -> bool:
        try:
            loaded = load_values(self._source.text[start : statement.end], self._companions, target)
        except MacrodeskError as error:
            raise self._source.error(f"'load' may decide values, but {error}", start) from None
        if self.branches.unsure_since is not None or any(map(_DYNARE_STATE.match, loaded)):
            raise self._unknown(statement)
        self._values.load_helpers(loaded, target)
        return True

    def _require_contained(self, statement: MatlabStatement) -> None:
        """A function beside the model file can reach Dynare's global values."""
        words = _WORD.findall(statement.code[statement.equals + 1 :])
        # After `addpath` and its like come plain words, not names.
        is_command = re.match(r"[A-Za-z]\w*[ \t]+[^\s(=]", statement.code) and statement.equals < 0
        for word in set(words[:1] if is_command and words[0] not in branches.OPENERS else words):
            if self._values.has_helper(word):
                continue
            code = self._companions.read(f"{word[:100]}.m") or b""
            if word in REACH_ANYWHERE or _SETS_GLOBALS.search(code):
                raise self._unknown(statement)

    def _require_display(self, word: str, statement: MatlabStatement) -> None:
        """An expression alone is only printed. Any other word may be a script."""
        is_value = self._values.has_helper(word) or word in self._setting.symbols.kinds
        if (is_value or word in ("M_", "oo_", "options_")) and not re.search(
            r"\.(prior|options|subsamples)\b", statement.code
        ):
            return
        hint = suggestion(word.lower(), COMMON_KEYWORDS)
        raise self._source.error(
            f"'{word[:40]}' does not start a supported statement."
            + (hint or " MATLAB code is not run, and this may change values that the model needs."),
            statement.position,
        )

    def _parse(self, start: int, end: int) -> Expression:
        tokens = Tokens(self._source, start, end)
        expression = FormulaParser(tokens).expression()
        tokens.expect_kind("end", "the end of the statement")
        return expression

    def _decided(
        self, what: str, statement: MatlabStatement, cause: ModelError | None = None
    ) -> ModelError:
        if cause is not None and "MATLAB" in str(cause).splitlines()[0]:
            return cause
        message = f"MATLAB code decides {what} here, and it is not run. Write the number instead."
        return self._source.error(message, statement.position)

    def _unknown(self, statement: MatlabStatement) -> ModelError:
        return self._source.error(
            "this MATLAB code may change values that the model needs, and it is not run. "
            "Write the values in Dynare's own statements.",
            statement.position,
        )
