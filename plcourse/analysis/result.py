"""What `analyze` returns."""

import json
import math
import os
import textwrap
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from plcourse.analysis import answer, conclusion, record, shortcuts
from plcourse.analysis.methods import paragraph
from plcourse.analysis.order import Order, clustering_note
from plcourse.analysis.verdict import GOOD_DECADES, Verdict, disagreement, judge, upper_end_notes
from plcourse.analysis.words import counted, sentences
from plcourse.choice import Choice, Exponent, choose
from plcourse.csn.comparison import Comparisons
from plcourse.csn.plausibility import GoodnessOfFit
from plcourse.csn.uncertainty import Bootstrap
from plcourse.dependence import Clustering
from plcourse.engine import Fit, PowerLawFit
from plcourse.extremes import Exceedance, ReturnLevel
from plcourse.extremes.index import TailIndex, of_fit, search_tail
from plcourse.inputs.arguments import one_of
from plcourse.numerics.thresholds import SHORT_TAIL
from plcourse.reporting.estimates import name_and_level
from plcourse.reporting.summary import Table, number, printable, pvalue_text
from plcourse.reporting.writing import write_new
from plcourse.samples import Sample

_FAMILY_TITLE = "Evidence: the family that fits best"
_VERDICT_TITLE = "Evidence: an exact power law, by the method of Clauset, Shalizi and Newman"


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """The result of `analyze` (chapter 13).

    Attributes
    ----------
    fit : PowerLawFit
    bootstrap : Bootstrap
    goodness_of_fit : GoodnessOfFit
    comparisons : Comparisons
        The four steps of Clauset, Shalizi and Newman. They are evidence; quote `exponent`.
    seed : int
        Passed as ``rng=``, it repeats this analysis.
    source : str or None
        Where the data came from, for the title.
    forecasts : tuple of Exceedance or ReturnLevel
        The answers to ``size=`` and ``period=``, in that order.
    """

    fit: PowerLawFit
    bootstrap: Bootstrap
    goodness_of_fit: GoodnessOfFit
    comparisons: Comparisons
    seed: int
    source: str | None
    _is_shortened: bool = False
    forecasts: tuple[Exceedance | ReturnLevel, ...] = ()
    _order: Order | None = None
    _variance_factor: float | None = field(init=False)
    _order_note: str = field(init=False)
    _choice: Choice = field(init=False)
    _verdict: Verdict = field(init=False)

    def __post_init__(self) -> None:
        order, factor = self._order, None
        choice = choose(self.fit, order.dependence if order else 1)
        if order and (exponent := choice.finding.exponent):
            factor = order.variance_factor(exponent)
            finding = choice.finding._replace(exponent=exponent.with_variance_times(factor))
            choice = replace(choice, finding=finding)
        vars(self).update(
            _choice=choice,
            _verdict=judge(self.goodness_of_fit, self.comparisons),
            _variance_factor=factor,
            _order_note="" if order else clustering_note(self.fit.sample),
        )

    @property
    def exponent(self) -> Exponent | None:
        """The one exponent to quote, with its range. If it is None, `answer` says why."""
        return self._choice.finding.exponent

    @property
    def clustering(self) -> Clustering | None:
        """With ``ordered=True``, the result of `dependence.check` on the positive values."""
        return self._order.clustering if self._order else None

    @property
    def answer(self) -> str:
        """In plain words: the exponent, its range and what lies above; or why there is none."""
        return f"{answer.heading(self._choice, self.fit)}. {answer.details(self._choice, self.fit)}"

    @property
    def best_model(self) -> str | None:
        """The name of the family that describes its range best; None if none stands out.

        A tail that only approaches a power law is "power_law" too.
        """
        kind = self._choice.naming.kind
        return None if kind is None else kind.name

    @property
    def best_fit(self) -> Fit | None:
        """The fit behind `best_model`, on its own range."""
        return None if self.best_model is None else self._choice.naming.leader

    @property
    def conclusion(self) -> str:
        """Which family fits best, where, how well, and whether it holds for the largest values."""
        return conclusion.in_words(self._choice, self.fit)

    @cached_property
    def tail_index(self) -> TailIndex | None:
        """The exponent that the tail tends to, by the method of chapter 15. It is not printed.

        It is None for bins, with an xmax, and for a tail of under 50 points.
        """
        fit = self.fit
        if fit.xmax is None and fit.sample.is_plain:
            with suppress(ValueError):  # too few points, or too few distinct values
                if fit.n_tail >= SHORT_TAIL:
                    return of_fit(fit)
                if fit.xmin_searched and fit.procedure.limits is None:
                    return of_fit(search_tail(Sample(fit.sample)))
        return None

    @property
    def verdict(self) -> str:
        """The support for a power law by the method of Clauset, Shalizi and Newman.

        It is "none", "moderate", "good" or "with cutoff".
        """
        return self._verdict.word

    @property
    def reason(self) -> str:
        """Why the verdict is what it is."""
        return self._verdict.reason

    @property
    def shortcuts(self) -> tuple[str, ...]:
        """What a large sample saved work by: "cells", "fewer_replicates", both or neither."""
        in_cells = self.goodness_of_fit.in_cells or self.bootstrap.in_cells
        return ("cells",) * in_cells + ("fewer_replicates",) * self._is_shortened

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What happened in reading the data, and reasons to be careful."""
        steps = (*self.goodness_of_fit.notes, *self.bootstrap.notes)
        further = (*conclusion.naming_notes(self._choice.naming), *upper_end_notes(self.fit))
        further += (shortcuts.note(self.goodness_of_fit, self.bootstrap, self._is_shortened),)
        sample = self.fit.sample
        notes = [*sample.notes, self._order_note, *sample.cautions(), *steps, *further]
        return tuple(filter(None, dict.fromkeys(notes)))

    @property
    def _reading(self) -> str | None:
        """What was taken from the file, so that a wrong column or form shows at once."""
        sample, ends = self.fit.sample, self.fit.sample.marks
        span = f"{sample.n:,} observations, from {ends[0]:.7g} to {ends[-1]:.7g}"
        return sample.origin and f"{span}: {sample.origin}."

    @property
    def methods(self) -> str:
        """A paragraph for a paper: what was done, with which versions and seed."""
        steps = self.goodness_of_fit, self.bootstrap, self.comparisons
        return paragraph(self._choice, *steps, self.seed, self._order)

    def interval(self, name: str | float | None = None, level: float = 0.95) -> tuple[float, float]:
        """Return the interval of `exponent`. Both ends are NaN if there is no exponent to quote."""
        name, level = name_and_level(name, level)
        one_of("name", name or "alpha", ["alpha"])
        return self.exponent.interval(name, level) if self.exponent else (math.nan, math.nan)

    def to_dict(self) -> dict[str, Any]:
        """Return the fields of `to_json` as plain values."""
        return json.loads(self.to_json())

    def to_json(self) -> str:
        """Return the results as strict JSON, as the book's page on `analyze` describes."""
        return record.strict_json(
            {
                "source": self.source,
                "name": self.fit.sample.name,
                "reading": self._reading,
                "answer": self.answer,
                "advice": answer.advice(self._choice, self.fit),
                "best_model": self.best_model,
                "conclusion": self.conclusion,
                "order": self._order and self._order.record(self._variance_factor),
                "forecasts": record.of_forecasts(self.forecasts),
                **record.of_the_choice(self._choice, self.tail_index),
                "verdict": self.verdict,
                "reason": self.reason,
                "disagreement": self._disagreement or None,
                **record.of_the_steps(self.goodness_of_fit, self.bootstrap, self.comparisons),
                "shortcuts": self.shortcuts,
                "notes": self.notes,
                "methods": self.methods,
                "seed": self.seed,
            }
        )

    def to_html(self) -> str:
        """Return one self-contained page with the tables and figures."""
        from plcourse.analysis import page  # needs Matplotlib

        choice, fit = self._choice, self.fit
        advice, family, *steps = self._tables(self.notes)
        return page.lay_out(
            self._title,
            (answer.heading(choice, fit), answer.details(choice, fit)),
            [
                *self._what_was_read,
                *page.answer_figures(fit, self.exponent),
                advice,
                *self._order_tables,
                *(part for one in self.forecasts for part in page.forecast_parts(one)),
                family,
                *page.family_figures(choice.naming.leader),
                *steps,
                *page.step_figures(self.comparisons, self.goodness_of_fit, self.bootstrap),
            ],
            self.methods,
        )

    def to_text(self, *, notes: bool = True) -> str:
        """Return the tables and the methods paragraph as plain text."""
        methods = textwrap.fill(f"Methods: {self.methods}", 88)
        return f"{self._text(self.notes if notes else ())}\n\n{methods}"

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write a .json or .html file. An existing file is kept unless `overwrite` is true."""
        writers = {".json": self.to_json, ".html": self.to_html, ".htm": self.to_html}
        if (suffix := Path(path).suffix.lower()) not in writers:
            raise ValueError(f"Cannot tell the format of {str(path)!r}; end it in .json or .html.")
        write_new(Path(path).expanduser(), writers[suffix](), overwrite)

    def __repr__(self) -> str:
        return printable(self._text(self.notes))

    def _repr_html_(self) -> str:
        return "".join(table.html() for table in self._report(self.notes))

    def _text(self, notes: tuple[str, ...]) -> str:
        return "\n\n".join(table.text() for table in self._report(notes))

    def _report(self, notes: tuple[str, ...]) -> list[Table]:
        advice, *evidence = self._tables(notes)
        forecasts = (forecast.as_table() for forecast in self.forecasts)
        return [
            Table(self._title, [], self.answer),
            *self._what_was_read,
            advice,
            *self._order_tables,
            *forecasts,
            *evidence,
        ]

    @property
    def _what_was_read(self) -> list[Table]:
        return [Table("What was read", [], self._reading)] if self._reading else []

    @property
    def _order_tables(self) -> list[Table]:
        return [self._order.table(self._variance_factor)] if self._order else []

    @property
    def _title(self) -> str:
        subject = " in ".join(filter(None, [self.fit.sample.name, self.source]))
        return f"Power-law analysis of {subject}" if subject else "Power-law analysis"

    @property
    def _disagreement(self) -> str:
        return disagreement(self._verdict, self.goodness_of_fit, self.exponent)

    def _tables(self, notes: tuple[str, ...]) -> list[Table]:
        fit, test = self.fit, self.goodness_of_fit

        def spread(name: str, digits: int) -> str:
            low, high = (number(end, digits) for end in self.bootstrap.interval(name))
            return f"{number(self.bootstrap.estimate(name), digits)} (95%: {low} to {high})"

        aside = f"; set aside: {fit.sample.set_aside}" if fit.sample.set_aside else ""
        rows = [
            ("verdict", self.verdict),
            ("n", f"{fit.sample.n:,}, {fit.wording.data}{aside}"),
            ("alpha", spread("alpha", 4)),
            ("CCDF exponent", number(fit.alpha - 1)),
            ("xmin", spread("xmin", 5) if fit.xmin_searched else f"{number(fit.xmin, 6)} (given)"),
            *([] if fit.xmax is None else [("xmax", f"{number(fit.xmax, 6)} (given)")]),
            ("n_tail", f"{fit.n_tail:,}, over {_decades_text(fit.decades)} decades"),
            *fit.wording.evidence_rows,
            ("KS distance", f"{fit.ks_distance:.4f}"),
            ("p", f"{pvalue_text(test.pvalue)} ± {test.mc_error:.1g} (p ≤ 0.1 rules it out)"),
        ]
        rivals = self.comparisons.as_table()
        reading = f"{rivals.reading} The nested test is conservative for alpha above about 2."
        if self.verdict == "with cutoff":
            scale = number(1 / self.comparisons["cutoff"].rival.params["lam"], 3)
            reading += f" The cutoff has the scale 1/lam = {scale}."
        scope = (
            f"All of this is about the {fit.n_tail:,} {counted(fit)} from {number(fit.xmin, 6)} up."
        )
        return [
            Table("What to do next", [], answer.advice(self._choice, fit)),
            Table(_FAMILY_TITLE, [], self.conclusion),
            Table(_VERDICT_TITLE, rows, sentences(scope, self.reason, self._disagreement)),
            replace(rivals, reading=reading, notes=notes),
        ]


def _decades_text(decades: float) -> str:
    """Format a span so that it never rounds up to a length that the verdict says it lacks."""
    if decades < round(decades, 1) and round(decades, 1) in (1, GOOD_DECADES):
        return f"{math.floor(100 * decades) / 100:.2f}"
    return f"{decades:.1f}"
