"""Whether the statements at hand would run, under MATLAB's `if` and loops."""

from collections.abc import Callable
from dataclasses import dataclass

OPENERS = ("if", "for", "parfor", "while", "switch", "try")
MIDDLES = ("else", "elseif", "case", "otherwise", "catch")
CLOSERS = ("end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch")


@dataclass
class _Block:
    """`runs` is None where that cannot be told."""

    runs: bool | None
    is_settled: bool
    position: int


class Branches:
    def __init__(self) -> None:
        self._open: list[_Block] = []

    @property
    def depth(self) -> int:
        return len(self._open)

    @property
    def is_skipping(self) -> bool:
        return any(block.runs is False for block in self._open)

    @property
    def unsure_since(self) -> int | None:
        """The place of the loop or condition that cannot be followed, if inside one."""
        return next((block.position for block in self._open if block.runs is None), None)

    def follow(self, word: str, condition: Callable[[], bool | None], position: int) -> None:
        if word in OPENERS:
            runs = False if self.is_skipping else condition() if word == "if" else None
            self._open.append(_Block(runs, self.is_skipping or bool(runs), position))
        elif word in CLOSERS:
            self._open.pop()
        elif (block := self._open[-1]).is_settled:
            block.runs = False
        elif block.runs is not None:
            block.runs = condition() if word == "elseif" else True
            block.is_settled = bool(block.runs)
