"""From the options of ``plcourse analyze`` to a sample of values or of bins."""

import argparse
import sys
from typing import IO, Any

import numpy as np

from plcourse.cli.paths import user_path
from plcourse.inputs.messages import refusal
from plcourse.reading import read_binned, read_sample
from plcourse.reading.columns import SizeClassTable
from plcourse.reading.read import Values, make_request, read_values
from plcourse.reading.source import opened
from plcourse.samples import AnySample, BinnedSample, Sample
from plcourse.samples.binned import as_magnitudes
from plcourse.samples.rounding import OffTheGrid

FORMAT = ["decimal", "delimiter", "encoding", "header", "sheet", "max_bytes"]


def load(options: argparse.Namespace) -> AnySample:
    """Read the file. A table of size classes is recognised, and read as bins."""
    if options.ends and options.column:
        raise ValueError("--ends names two columns, so leave out --column.")
    is_binned = options.binned or (options.ends and not options.degrees)
    if is_binned and (options.degrees or options.bipartite or options.rounded is not None):
        raise ValueError("Size classes are not allowed with --degrees, --bipartite or --rounded.")
    source = sys.stdin.buffer if options.file == "-" else user_path(options.file)
    given = {name: getattr(options, name) for name in ["counts", "cumulative", *FORMAT]}
    given |= {"column": options.ends or options.column, "where": {}}
    for column, value in options.where or []:
        given["where"].setdefault(column, []).append(value)
    with opened(source, options.max_bytes) as stream:  # a pipe could not be read twice
        stream.seek(0)
        doubt = ""
        try:
            if not is_binned:
                return _values(stream, options, given)
        except SizeClassTable:
            doubt = " If the table has no size classes but one observation a row, pass --no-counts."
        stream.seek(0)
        try:
            return read_binned(stream, magnitudes=options.magnitudes is not None, **given)
        except ValueError as error:
            raise refusal(error.args[0], doubt) from None


def _values(stream: IO[bytes], options: argparse.Namespace, given: dict[str, Any]) -> AnySample:
    if options.rounded is None and options.magnitudes is None:
        kind = {name: getattr(options, name) for name in ["degrees", "bipartite", "discrete"]}
        return read_sample(stream, **kind, **given)
    chosen: list[Any] = [options.column, options.counts]
    request = make_request(chosen, False, *(given[name] for name in ["where", *FORMAT]))
    found = read_values(stream, request, options.column, options.counts, options.cumulative)
    present = ~np.isnan(found.values)
    counts = np.ones(present.size) if found.counts is None else found.counts
    found = found._replace(values=found.values[present], counts=counts[present])
    if options.magnitudes is None:
        sample: AnySample = BinnedSample.from_rounded(
            found.values, options.rounded, counts=found.counts
        )
        name, origin, notes = found.name, found.origin, (*found.notes, *found.scale_notes)
    else:
        sample, notes = _sizes(found, options.magnitudes), tuple(found.notes)
        name, origin = f"10^{found.name or 'value'}", as_magnitudes(found.origin, found.values)
    n_missing = int(counts[~present].sum())
    return sample.described(
        name=name, origin=origin, notes=notes + sample.notes, n_missing=n_missing
    )


def _sizes(magnitudes: Values, step: float) -> AnySample:
    """Bin rounded magnitudes. Those with three decimals or more are taken as exact."""
    values, counts = magnitudes.values, magnitudes.counts
    try:
        if step or abs(values).max() > 300:
            return BinnedSample.from_magnitudes(values, step, counts=counts)
    except OffTheGrid:
        if np.allclose(values, values.round(2), rtol=0, atol=1e-5):
            raise
    note = f"The magnitudes are not rounded to {step:g}, so 10**magnitude was fitted without bins."
    return Sample(10**values, counts, discrete=False, notes=[note] if step else [])
