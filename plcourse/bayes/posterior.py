"""What `sample_posterior` returns."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from plcourse.bayes.chains import LARGEST_R_HAT, Chains
from plcourse.bayes.density import BODIES, LogPosterior
from plcourse.bayes.priors import Unknown
from plcourse.inputs.arguments import numbers_within, one_of, whole_number
from plcourse.models import Cutoff
from plcourse.numerics.arrays import Array, Seed
from plcourse.numerics.resampling import central_interval
from plcourse.reporting.estimates import Estimated
from plcourse.reporting.summary import Table, number

_NEAR_EDGE = 0.1  # of the 95% interval's width: an edge within two standard deviations
_TELLING_TIE = 10


@dataclass(frozen=True, eq=False, repr=False)
class Posterior(Estimated):
    """Draws from the posterior of the cutoff law, with their diagnostics (chapter 12).

    ``arviz.from_dict({"posterior": result.draws})`` loads them into ArviZ 1. The estimates are the
    medians, and a credible interval leaves equal probability on either side.

    Attributes
    ----------
    log_density : LogPosterior
        The function that was sampled. It has the ``sample`` and the ``known`` parameters.
    method : str
        The sampler.
    """

    log_density: LogPosterior
    method: str
    _chains: Chains = field(kw_only=True)

    _exported = "method converged acceptance_rate"

    @property
    def draws(self) -> dict[str, Array]:
        """The draws of each unknown parameter, shaped (chains, draws)."""
        return dict(
            zip(self.log_density.names, np.moveaxis(self._chains.draws, -1, 0), strict=True)
        )

    @property
    def body(self) -> str | None:
        """How the points below xmin were treated; None if xmin was known."""
        return self.log_density.body

    @property
    def acceptance_rate(self) -> float:
        """The share of proposals accepted after the warm-up."""
        return self._chains.acceptance_rate

    @property
    def r_hat(self) -> dict[str, float]:
        """The rank-normalised split R-hat of each parameter; it should be below 1.01."""
        return self._by_name(self._chains.r_hat)

    @property
    def ess(self) -> dict[str, float]:
        """The bulk effective sample size of each parameter."""
        return self._by_name(self._chains.ess)

    @property
    def converged(self) -> bool:
        """Whether every R-hat is below 1.01 and every effective sample size at least 400."""
        return self._chains.converged

    @cached_property
    def mode(self) -> dict[str, float]:
        """The point of highest joint density, climbed to from the best draw.

        With xmin unknown it can sit on a narrow spike that holds little probability, and so lie
        outside the intervals. Quote the medians.
        """
        from scipy.optimize import minimize

        points = self._chains.draws.reshape(-1, len(self.draws))
        points = points[:: len(points) // 4000 + 1]
        best, spread = points[self.log_density(points).argmax()], points.std(axis=0)
        simplex = np.vstack([np.zeros(best.size), -0.1 * np.eye(best.size)])
        climb = minimize(
            lambda step: -self.log_density(best + spread * step),
            simplex[0],
            method="Nelder-Mead",
            options={"initial_simplex": simplex, "xatol": 1e-5},
        )
        mode = self._by_name(best + spread * climb.x)
        if self.log_density.sample.discrete and "xmin" in mode:
            mode["xmin"] = float(np.ceil(mode["xmin"]))
        return mode

    def _point_estimates(self) -> dict[str, Any]:
        return {name: float(np.median(draws)) for name, draws in self.draws.items()}

    def _interval(self, name: str, level: float) -> tuple[float, float]:
        return central_interval(self._draws_of(name), level)

    def correlation(self, first: str, second: str) -> float:
        """Return the posterior correlation of two parameters."""
        return float(
            np.corrcoef(self._draws_of(first).ravel(), self._draws_of(second).ravel())[0, 1]
        )

    def predictive_ccdf(self, x: ArrayLike, n_draws: int = 500, *, rng: Seed = None) -> Array:
        """Simulate the share of a new sample at or above each x, with a row for each draw.

        Each row has its own parameters from the posterior, and a new tail of the size that the
        data have above its xmin. Below that xmin the data's own shares are kept.
        """
        x = numbers_within("x", x, 0, np.inf, "give positive sizes").ravel()
        generator, sample = np.random.default_rng(rng), self.log_density.sample
        points = self._chains.draws.reshape(-1, len(self.draws))
        chosen = generator.choice(points, whole_number("n_draws", n_draws)).T[..., None]
        at = self.log_density.known | dict(zip(self.draws, chosen, strict=True))
        alpha, lam, xmin = np.broadcast_arrays(at["alpha"], at["lam"], at["xmin"])
        ascending = np.sort(x)
        shares = Cutoff.many(alpha, lam, xmin, sample.discrete).ccdf(ascending)

        at_or_above = np.append(np.cumsum(sample.counts[::-1])[::-1], 0)
        n_tail = at_or_above[sample.values.searchsorted(xmin[:, 0])]
        cells = np.maximum(-np.diff(shares, axis=1, prepend=1, append=0), 0)
        passed = generator.multinomial(n_tail, cells / cells.sum(axis=1, keepdims=True))
        counts = n_tail[:, None] - np.cumsum(passed[:, :-1], axis=1)
        counts = np.where(
            ascending < xmin, at_or_above[sample.values.searchsorted(ascending)], counts
        )
        return counts[:, ascending.searchsorted(x)] / sample.n

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Reasons not to trust these draws."""
        return (*self.convergence_notes, *self._edge_notes(), *self._body_notes())

    @property
    def convergence_notes(self) -> tuple[str, ...]:
        """Says if the chains have not converged, and why if the reason can be seen.

        :meta private:
        """
        if self.converged or self.r_hat.get("xmin", 0) < LARGEST_R_HAT:
            return self._chains.notes
        medians = np.median(self.draws["xmin"], axis=1)
        why = (
            f" The chains disagree about xmin: their medians run from {number(medians.min())} to "
            f"{number(medians.max())}. Its posterior can have separate peaks, and a chain seldom "
            "crosses between them. Give xmin as a number, and compare a few values."
        )
        return (self._chains.notes[0] + why,)

    def _draws_of(self, name: str) -> Array:
        return self.draws[one_of("name", name, self.draws)]

    def _by_name(self, values: Array) -> dict[str, float]:
        return dict(zip(self.log_density.names, values.tolist(), strict=True))

    def _edge_notes(self) -> Iterator[str]:
        for unknown in self.log_density.unknowns:
            name, (low, high) = unknown.name, self.interval(unknown.name)
            if unknown.is_default and name != "alpha":
                yield from self._default_edge_notes(unknown)
                continue
            for edge in () if unknown.prior is None else unknown.prior.support():
                if not low - _NEAR_EDGE * (high - low) < edge < high + _NEAR_EDGE * (high - low):
                    continue
                if name == "lam" and edge == 0:
                    yield (
                        "The posterior of lam reaches its prior's edge at 0: the data do not rule "
                        "out a plain power law, and give only an upper limit for lam."
                    )
                else:
                    yield _edge_note(name, edge)

    def _default_edge_notes(self, unknown: Unknown) -> Iterator[str]:
        low, high = self.interval(unknown.name)
        if unknown.name == "lam" and low * self.log_density.sample.values[-1] < 0.1:
            yield (
                "The data do not rule out a plain power law. They give only an upper limit for "
                "lam; its median and lower limit come from the prior."
            )
        if high > 0.9 * unknown.high and self.body != "none":
            yield _edge_note(unknown.name, unknown.high)

    def _body_notes(self) -> Iterator[str]:
        if self.body == "ignored":
            yield (
                "NOT A POSTERIOR: body='ignored' gives the points below xmin no density, so it "
                "rewards discarding data and depends on the unit. It is for teaching only."
            )
        if self.body == "none":
            yield "xmin cannot exceed the smallest value. If the data have a body, use 'histogram'."
        if self.body == "histogram":
            yield (
                "Where the body fades smoothly into the tail, xmin tends to come out low and its "
                "interval too narrow. Compare with a run at a higher, fixed xmin (chapter 12)."
            )
            sample, (low, high) = self.log_density.sample, self.interval("xmin")
            nearby = (sample.values > 0.99 * low) & (sample.values < 1.01 * high)
            if (
                tied := sample.counts[nearby].max(initial=0)
            ) >= _TELLING_TIE and not sample.discrete:
                yield (
                    f"{tied:,} points share one value near xmin. Rounding puts a false spike in "
                    "the posterior of xmin at each such value, so fix xmin instead."
                )

    def _table(self) -> Table:
        names, density = self.log_density.names, self.log_density
        table = self._chains.as_table(names)
        facts = [f"Sampled by {self.method}: {table.title}."]
        facts.append(f"Priors: {', '.join(unknown.describe() for unknown in density.unknowns)}.")
        if density.known:
            facts.append(f"Known: {', '.join(f'{n} = {v:g}' for n, v in density.known.items())}.")
        if self.body:
            facts.append(f"Body: {BODIES[self.body]}.")
        facts.append("The intervals assume the model; they do not test it.")
        kind = "integer (discrete)" if density.sample.discrete else "continuous"
        law = "power law" if density.known.get("lam") == 0 else "power law with cutoff"
        title = f"Posterior of the {law}, for {kind} data"
        return replace(
            table,
            title=title if self.converged else f"{title}: NOT CONVERGED",
            reading=" ".join(facts),
            notes=self.notes,
        )


def _edge_note(name: str, edge: float) -> str:
    return (
        f"PRIOR EDGE: the posterior of {name} presses on its prior's edge at {edge:g}, so the "
        "prior, not the data, sets that end. Try a wider one."
    )
