"""A mystery data set for each student, and its key for the lecturer."""

import json
import math
import unicodedata
from dataclasses import dataclass
from typing import Any

import numpy as np

from plcourse.analysis import analyze
from plcourse.csn.fit import fit_model, fit_power_law
from plcourse.engine import Fit
from plcourse.models import Cutoff, Lognormal, Model, PowerLaw
from plcourse.numerics.arrays import Array
from plcourse.samples import Sample
from plcourse.teaching.seeds import seeded_rng

FORMAT_VERSION = 1
KINDS = ("power_law", "lognormal", "cutoff", "bounded")


@dataclass(frozen=True, eq=False)
class Mystery:
    """One student's data, and the truth behind them (chapter 13).

    Attributes
    ----------
    student : str
        The identifier, in lower case and without spaces round it.
    values : ndarray
        The observations, in random order.
    kind : str
        ``"power_law"``, ``"lognormal"``, ``"cutoff"`` or ``"bounded"``.
    model : Model
        The true distribution from ``model.xmin`` up.
    """

    student: str
    values: Array
    kind: str
    model: Model

    def to_csv(self) -> str:
        """Return the student's file: one column, and nothing that hints at the truth."""
        return "\n".join(["size", *(f"{value:.6g}" for value in self.values)])

    def true_parameters(self) -> dict[str, float]:
        """Return what a student has to estimate, which includes an upper bound.

        :meta private:
        """
        return self.model.params | ({"xmax": self.model.xmax} if self.kind == "bounded" else {})

    def reference(self) -> dict[str, Any]:
        """Fit the four kinds to the upper half of the data, which always lies in the tail.

        The smallest BIC names the kind. Nothing here looks at the truth.
        """
        xmin = float(np.median(self.values))
        rows: dict[str, dict[str, Any]] = {}
        for kind, fit in fit_kinds(Sample(self.values), xmin).items():
            # A rival that has run to its limit, the power law, may have infinite parameters.
            finite = {name: one for name, one in parameters(fit).items() if math.isfinite(one)}
            rows[kind] = {"params": finite, "bic": -2 * score(fit)}
        return {"kind": min(rows, key=lambda kind: rows[kind]["bic"]), "xmin": xmin, "fits": rows}

    def key(self, *, n_resamples: int = 500) -> dict[str, Any]:
        """Return the truth, the `reference` fits and the report of `analyze`, ready for JSON."""
        model = self.model
        report = analyze(self.values, n_resamples=n_resamples, rng=1, progress=False)
        return {
            "format_version": FORMAT_VERSION,
            "student": self.student,
            "truth": {
                "kind": self.kind,
                "params": model.params,
                "xmin": model.xmin,
                "xmax": model.xmax if self.kind == "bounded" else None,
                "n_tail": int(np.sum(self.values >= model.xmin)),
            },
            "reference": self.reference(),
            "analysis": json.loads(report.to_json()),
        }


def mystery(student: str, secret: str) -> Mystery:
    """Make a student's data set for the project of chapter 13.

    Parameters
    ----------
    student : str
        Any identifier. Letter case and spaces round it make no difference.
    secret : str
        The lecturer's seed. Whoever knows or guesses it can compute every answer.

    Returns
    -------
    Mystery

    Examples
    --------
    >>> task = mystery("s1042", "a phrase that only the lecturer knows")
    >>> task.kind in KINDS and 8000 <= task.values.size <= 12000
    True
    """
    student = unicodedata.normalize("NFC", _text("student", student).lower())
    rng = seeded_rng(secret, student)
    kind, n = KINDS[rng.integers(len(KINDS))], int(rng.integers(8000, 12000))
    model = _draw_model(kind, rng)

    # The body's density rises in proportion to x, and meets the tail's without a step.
    odds = float(model.pdf(model.xmin)) * model.xmin / 2
    n_body = rng.binomial(n, odds / (1 + odds))
    body = model.xmin * np.sqrt(1 - rng.random(n_body))
    drawn = rng.permutation(np.concatenate([body, model.rvs(n - n_body, rng=rng)]))
    # Rounded as in the file, so that the key is about exactly what the student has.
    return Mystery(student, np.char.mod("%.6g", drawn).astype(float), kind, model)


def fit_kinds(sample: Sample, xmin: float) -> dict[str, Fit]:
    """Fit the four kinds from one xmin. The best upper bound is the largest value (chapter 7)."""
    fits = {kind: fit_model(sample, kind, xmin=xmin) for kind in KINDS[:3]}
    return fits | {"bounded": fit_power_law(sample, xmin=xmin, xmax=float(np.max(sample)))}


def parameters(fit: Fit) -> dict[str, float]:
    """Return all that was estimated from the tail, which includes an upper bound."""
    return fit.params | ({} if fit.xmax is None else {"xmax": fit.xmax})


def score(fit: Fit) -> float:
    """Return the BIC as chapter 6 writes it, so that larger is better."""
    return fit.log_likelihood - len(parameters(fit)) * math.log(fit.n_tail) / 2


def _draw_model(kind: str, rng: np.random.Generator) -> Model:
    xmin, alpha = 10 ** rng.uniform(0.5, 2.5), rng.uniform(1.6, 2.5)
    # Where a plain power law would have a few per cent left: far out, yet well within the data.
    end = xmin * rng.uniform(0.01, 0.03) ** (-1 / (alpha - 1))
    if kind == "lognormal":
        sigma = rng.uniform(1.0, 1.6)
        return Lognormal(math.log(xmin) + sigma * rng.uniform(-0.5, 0.2), sigma, xmin)
    if kind == "cutoff":
        return Cutoff(alpha - 0.2, 1 / end, xmin)
    return PowerLaw(alpha, xmin, end if kind == "bounded" else None)


def _text(name: str, value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise ValueError(f"The {name} is {value!r}; give it as text that is not empty.")
    return value.strip()
