"""The warnings of one file. A run of skipped MATLAB statements gets one."""

from macrodesk.language.matlab.lines import MatlabStatement
from macrodesk.language.source import Source

_MOST = 100


class Remarks:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._remarks: list[tuple[int, str]] = []
        self._skipped: list[MatlabStatement] = []

    def warn(self, message: str, position: int) -> None:
        self.quote(self._source.remark(message, position), position)

    def quote(self, remark: str, position: int) -> None:
        self._remarks.append((position, remark))

    def skip(self, statement: MatlabStatement) -> None:
        self._skipped.append(statement)

    def end_run(self) -> None:
        if not self._skipped:
            return
        first, last = self._skipped[0], self._skipped[-1]
        text = " ".join(self._source.text[first.position : first.end].split())
        shown = f"'{text}'" if len(text) <= 50 else f"'{text[:47]}...'"
        message = f"the MATLAB code {shown} is skipped."
        if len(self._skipped) > 1:
            line = self._source.line_of(last.position)
            message = f"the MATLAB code from {shown} to line {line} is skipped."
        self.warn(message, first.position)
        self._skipped.clear()

    def all(self) -> tuple[str, ...]:
        self.end_run()
        remarks = list(dict.fromkeys(remark for _, remark in sorted(self._remarks)))
        more = [f"There are {len(remarks) - _MOST} more warnings."] * (len(remarks) > _MOST)
        return (*remarks[:_MOST], *more)
