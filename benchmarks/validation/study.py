"""What a study is given, and what it returns: a table in which each row has a requirement."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.pages import markdown_table
from benchmarks.validation.requirements import Requirement, share_of

_SHOWN = {"no": "**no**", "short": "**short**", "yes": "yes"}  # the worst first


@dataclass(frozen=True)
class Effort:
    """Whether a study is run in full, or in its quick form."""

    is_quick: bool = False

    def __call__(self, full: int, quick: int | None = None) -> int:
        """Return a number of samples. The quick one is by default a twentieth of the full one."""
        return (full // 20 if quick is None else quick) if self.is_quick else full


@dataclass
class Findings:
    """A table with the given columns, followed by "required" and "met"."""

    columns: Sequence[str]
    rows: list[tuple[Sequence[str], Sequence[Requirement]]] = field(default_factory=list)

    def add(self, *cells: str, required: Requirement | list[Requirement]) -> None:
        """Add a row. Only one whose truth is unknown may have an empty list of requirements."""
        self.rows.append((cells, required if isinstance(required, list) else [required]))

    def add_rate(self, *cells: str, required: Requirement) -> None:
        """Add a row that ends in two more cells: the requirement's samples, and their rate."""
        self.add(
            *cells, f"{np.size(required.events):,}", with_error(required.events), required=required
        )

    def misses(self, effort: Effort) -> list[str]:
        """Describe each requirement that is neither met nor excused."""
        return [
            f"{', '.join(cells)} (required: {one.text})"
            for cells, required in self.rows
            for one in required
            if one.verdict(effort.is_quick) == "no"
        ]

    def markdown(self, effort: Effort) -> str:
        """Lay the table out as Markdown."""
        rows = []
        for cells, required in self.rows:
            verdicts = {one.verdict(effort.is_quick) for one in required}
            worst = next((shown for word, shown in _SHOWN.items() if word in verdicts), "–")
            rows.append([*cells, "; ".join(one.text for one in required) or "–", worst])
        return markdown_table([*self.columns, "required", "met"], rows)


def with_error(events: ArrayLike, digits: int = 1) -> str:
    """Give the share of true events, with its binomial standard error."""
    rate = share_of(events)
    return f"{rate:.{digits}%} ± {math.sqrt(rate * (1 - rate) / np.size(events)):.{digits}%}"
