"""What a process keeps in memory, of things that never change."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Generic, TypeVar

Kept = TypeVar("Kept")


class Cache(Generic[Kept]):
    """What was used longest ago goes first, once the sizes add up to more than `room`."""

    def __init__(self, room: int) -> None:
        self._free, self._lock = room, threading.Lock()
        self._kept: OrderedDict[Hashable, tuple[Kept, int]] = OrderedDict()

    def get(self, key: Hashable) -> Kept | None:
        with self._lock:
            if key not in self._kept:
                return None
            self._kept.move_to_end(key)
            return self._kept[key][0]

    def put(self, key: Hashable, value: Kept, size: int = 1) -> Kept:
        with self._lock:
            self._free += self._kept.pop(key, (None, 0))[1] - size
            self._kept[key] = value, size
            while self._free < 0:
                self._free += self._kept.popitem(last=False)[1][1]
        return value
