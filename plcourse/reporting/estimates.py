"""One way to ask any result for an interval."""

from abc import abstractmethod
from numbers import Real
from typing import Any, ClassVar

import numpy as np
from scipy.special import ndtri

from plcourse.inputs.arguments import one_of, probability
from plcourse.reporting.summary import Summarised


class Estimated(Summarised):
    """A result with one estimate or several."""

    _exports_intervals: ClassVar[bool] = True

    @abstractmethod
    def _point_estimates(self) -> dict[str, Any]:
        """Return the estimates by name, the main one first."""

    @abstractmethod
    def _interval(self, name: str, level: float) -> tuple[Any, Any]: ...

    def interval(self, name: str | float | None = None, level: float = 0.95) -> tuple[Any, Any]:
        """Return the interval of the main estimate, or of the one with this name.

        ``interval(0.9)`` means ``interval(level=0.9)``. An array of estimates gives two arrays.
        """
        name, level = name_and_level(name, level)
        return self._interval(self._checked_name(name), level)

    def _checked_name(self, name: Any) -> str:
        names = self._point_estimates()
        return next(iter(names)) if name is None else one_of("name", name, names)

    def _fields(self) -> dict[str, Any]:
        fields = {}
        for name, estimate in self._point_estimates().items():
            fields[name] = estimate
            if self._exports_intervals:
                fields[f"{name}_low"], fields[f"{name}_high"] = self._interval(name, 0.95)
        return fields | super()._fields()


class EstimatedAlpha(Estimated):
    """A result with `alpha` and `stderr`, whose interval is the normal one."""

    def _point_estimates(self: Any) -> dict[str, Any]:
        return {"alpha": self.alpha}

    def _interval(self: Any, name: str, level: float) -> tuple[Any, Any]:
        return normal_interval(self.alpha, self.stderr, level)


def name_and_level(name: Any, level: float) -> tuple[Any, float]:
    """Sort out the arguments of `interval`, whose first may be the level."""
    if not isinstance(name, Real):
        return name, probability("level", level)
    if level != 0.95:
        raise TypeError(f"The level was given twice, as {name} and as level={level}. Give one.")
    return None, probability("level", name)


def normal_interval(estimate: Any, stderr: Any, level: float) -> tuple[Any, Any]:
    """Return the estimate less and plus so many standard errors; as floats, or as arrays."""
    margin = float(ndtri((1 + level) / 2)) * stderr
    ends = estimate - margin, estimate + margin
    return ends if np.ndim(estimate) else (float(ends[0]), float(ends[1]))
