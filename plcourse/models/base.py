"""What a family supplies. `distribution`, `draws` and `members` derive all the rest from it."""

import math
from abc import ABC, abstractmethod
from typing import Any, ClassVar, Self

import numpy as np

from plcourse.inputs.arguments import (
    flag,
    positive_number,
    real_number,
    upper_end,
)
from plcourse.inputs.messages import Option, refusal
from plcourse.models.distribution import Distribution
from plcourse.numerics.arrays import Array
from plcourse.numerics.batch import Batch
from plcourse.numerics.bounds import whole_if_near


class Model(Distribution, ABC):
    """A distribution on [xmin, xmax], continuous or on the integers (chapter 6).

    A family supplies a kernel (its density up to a constant) and the kernel's integral. On the
    integers the probability of k is proportional to the kernel at k. Either way the model is
    normalised on its own range. To write a family of your own, subclass `CustomModel`.

    Attributes
    ----------
    name, label : str
        What results call the family, and what their tables call it. By default, the class's name.
    contains : tuple of families
        Its special cases. `compare` uses the nested test against them.
    limits : tuple of families
        The families that it tends to at an edge of its parameters.
    may_start_at_zero : bool
        Whether its continuous version allows ``xmin=0``.
    """

    name: ClassVar[str]
    label: ClassVar[str]
    contains: ClassVar[tuple[type["Model"], ...]] = ()
    limits: ClassVar[tuple[type["Model"], ...]] = ()
    may_start_at_zero: ClassVar[bool] = False
    integers_only: ClassVar[bool] = False
    is_smooth: ClassVar[bool] = True  # so its likelihood can be summed over a condensed table

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):
            cls.name = cls.__name__
        if "label" not in vars(cls):
            cls.label = cls.name.replace("_", " ")

    def __init__(self, xmin: float | None, xmax: float | None, discrete: bool) -> None:
        self.discrete = flag("discrete", discrete)
        if xmin is None:
            xmin = 0 if self.may_start_at_zero and not discrete else 1
        self.xmin, self.xmax = self.checked_range(xmin, xmax, discrete)

    # A family must supply these four.

    @property
    @abstractmethod
    def params(self) -> dict[str, Any]:
        """The parameters by name."""

    @staticmethod
    @abstractmethod
    def _log_kernel(x: Array, xmin: Array, *theta: Array) -> Array:
        """Return the log density up to a constant. `theta` is what the constructor stored."""

    @staticmethod
    @abstractmethod
    def _log_integral(low: Array, high: Array, xmin: Array, *theta: Array) -> Array:
        """Return the logarithm of the kernel's integral from `low` to `high`."""

    @classmethod
    @abstractmethod
    def _fit(cls, tails: Batch, xmin: Array, xmax: float, discrete: bool) -> Self:
        """Maximise the likelihood of each row of `tails`."""

    # It may override these three.

    def cautions(self) -> list[str]:
        """Return reasons not to trust these fitted parameters.

        :meta private:
        """
        return []

    def includes(self, other: "Model") -> bool:
        """Say whether that fitted model is a special case of this family.

        :meta private:
        """
        return type(other) in self.contains

    def boundary_note(self, inner: "Model") -> str:
        """Say what it does to the nested test that a special case is also a limit.

        :meta private:
        """
        return (
            f"The {inner.label} lies on the boundary of the {self.label} family, so the p of the "
            "nested test is only approximate, and usually too large."
        )

    def __repr__(self) -> str:
        shown = {**self.params, "xmin": self.xmin, "xmax": self.xmax}
        parts = [f"{name}={value:.6g}" for name, value in shown.items() if np.isfinite(value)]
        return f"{type(self).__name__}({', '.join(parts)}, discrete={self.discrete})"

    # For its constructor.

    @classmethod
    def checked_range(cls, xmin: float, xmax: float | None, discrete: bool) -> tuple[float, float]:
        """Return the ends of a range that this family can have, or raise an error.

        :meta private:
        """
        starts_at_zero = cls.may_start_at_zero and not discrete and real_number("xmin", xmin) == 0
        low = 0.0 if starts_at_zero else positive_number("xmin", xmin)
        high = upper_end(xmax)
        if discrete:
            low, high = float(np.ceil(whole_if_near(low))), float(np.floor(whole_if_near(high)))
        if high <= low:
            raise refusal(
                Option("xmin", f"{xmin}"),
                " and ",
                Option("xmax", f"{xmax}"),
                " leave no range; raise xmax above xmin.",
            )
        return low, high

    def _checked_decay(self, lam: float) -> float:
        return (positive_number if math.isinf(self.xmax) else real_number)("lam", lam)
