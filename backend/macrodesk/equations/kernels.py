"""Long-run covariances, by arch's kernels."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.equations.settings import Kernel, RegressionSettings
from macrodesk.errors import EstimationError

_RULES = {"newey_west": "Newey and West's", "andrews": "Andrews's"}


@dataclass(frozen=True)
class Smoothing:
    kernel: Kernel
    bandwidth: int
    rule: str = ""

    @classmethod
    def chosen(cls, settings: RegressionSettings, series: Floats) -> "Smoothing":
        """By default Newey and West's fixed rule. The others see `series` free of their units."""
        asked, count = settings.bandwidth, len(series)
        usual = cls(settings.kernel, min(int(4 * (count / 100) ** (2 / 9)), count - 2))
        if isinstance(asked, str):
            scaled = series / np.where((spreads := series.std(axis=0)) > 0, spreads, 1.0)
            try:
                bandwidth = _estimator_of(settings.kernel)(
                    scaled, center=False, force_int=True, bandwidth_method=asked.replace("_", "-")
                ).bandwidth
            except ValueError:
                return usual
            return cls(settings.kernel, min(int(bandwidth), count - 2), _RULES[asked])
        if asked is not None and asked > count - 2:
            raise EstimationError(f"a bandwidth of {asked} is too wide for {count} observations.")
        return usual if asked is None else cls(settings.kernel, asked)

    @property
    def library_name(self) -> str:
        return self.kernel.replace("_", "-") if self.bandwidth else "bartlett"

    @property
    def description(self) -> str:
        text = (
            f"{self.kernel.replace('_', ' ').capitalize()} kernel with bandwidth {self.bandwidth}"
        )
        text += f", by {self.rule} rule" * bool(self.rule)
        is_counted_otherwise = self.kernel != "quadratic_spectral"
        return text + f" (EViews calls this {self.bandwidth + 1})" * is_counted_otherwise

    def estimator(self, series: Floats) -> Any:
        return _estimator_of(self.kernel)(series, bandwidth=self.bandwidth, center=False)


def _estimator_of(kernel: Kernel) -> Any:
    from arch.covariance import kernel as kernels

    return getattr(kernels, kernel.title().replace("_", ""))
