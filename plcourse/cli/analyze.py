"""Say over what range one column of a file follows a power law, and with what exponent."""

import argparse
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from plcourse.analysis import analyze
from plcourse.cli import groups
from plcourse.cli.loading import FORMAT, load
from plcourse.cli.paths import user_path
from plcourse.reading.degrees import KINDS
from plcourse.reading.source import MAX_BYTES
from plcourse.reporting.summary import printable
from plcourse.reporting.writing import check_writable, write_new
from plcourse.samples import AnySample
from plcourse.samples.exact import ROW_OPTIONS

_KEYWORDS = ["column", "counts", "degrees", "discrete", "where", *FORMAT, "xmin", "xmax"]
_KEYWORDS += ["by", "share", *ROW_OPTIONS]
_LONG_RUN_FROM = 10_000  # distinct values
_VALUES_IN_ALL_WORKERS = 2 * 10**7  # about 2 GB

# The flag for each of the library's keywords, for the messages that name one.
FLAGS = {name: f"--{name.replace('_', '-')}" for name in _KEYWORDS} | {
    "counts=False": "--no-counts",
    "column=('first', 'second')": "--ends",
    "cumulative=True": "--cumulative",
    "cumulative=False": "--no-cumulative",
    "bipartite=True": "--bipartite",
    "bipartite=False": "--no-bipartite",
    "magnitudes": "--magnitudes",
    "magnitudes=True": "--magnitudes 0.1",
    "discrete=True": "--discrete",
    "discrete=False": "--continuous",
    "overwrite=True": "--overwrite",
    "n_resamples": "--resamples",
    "n_jobs": "--jobs",
    "n_events": "--events",
    "size": "--size",
    "period": "--period",
    "ordered=True": "--ordered",
    "rng": "--seed",
}


def add_options(parser: argparse.ArgumentParser) -> None:
    """Declare the subcommand's arguments."""
    parser.add_argument("file", help="a table or a network, in any usual format; - is stdin")

    add = parser.add_argument_group("reading").add_argument
    add("--column", help="the name of the column of values, or its position counted from 0")
    add("--counts", metavar="COLUMN", help="the column that says how often each value occurs")
    add("--no-counts", dest="counts", action="store_const", const=False, help="no column does")
    add("--cumulative", action=argparse.BooleanOptionalAction, help="each count includes others")
    add("--where", action="append", type=_test, metavar="COLUMN=VALUE", help="keep only such rows")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, '.' or ','")
    add("--delimiter", type=_delimiter, help=r"such as ';' or '\t'; '' for one cell a line")
    add("--encoding", help="such as cp1251")
    add("--header", type=int, metavar="LINE", help="the line of column names; 0 for none")
    add("--sheet", help="the name of a workbook's sheet")
    add("--max-bytes", type=int, default=MAX_BYTES, metavar="N", help="default: 2 GiB")

    group = parser.add_argument_group("other kinds of data")
    add, kind = group.add_argument, group.add_mutually_exclusive_group().add_argument
    kind("--degrees", nargs="?", const="total", type=_kind, help="of a network: total, in or out")
    kind("--rounded", type=float, metavar="STEP", help="the values are rounded to this step")
    kind("--magnitudes", type=float, metavar="STEP", help="log10 of sizes, so rounded; 0 if not")
    add("--binned", action="store_true", help="a table of size classes; usually recognised")
    add("--ends", nargs=2, metavar="COLUMN", help="the two ends of each class, or of each edge")
    add("--bipartite", action=argparse.BooleanOptionalAction, help="the ends are of two kinds")

    group = parser.add_argument_group("surveys and capped values")
    add, kind = group.add_argument, group.add_mutually_exclusive_group().add_argument
    add("--weights", metavar="COLUMN", help="the column of survey weights")
    add("--cluster", metavar="COLUMN", help="the column that names each row's household, say")
    kind("--cap", type=_cap, help="values that reach it are censored; a number, or a column")
    kind("--censored", metavar="COLUMN", help="1, true or yes where a value means 'at least this'")

    group = parser.add_argument_group("fitting")
    add, kind = group.add_argument, group.add_mutually_exclusive_group().add_argument
    add("--xmin", type=_xmin, help="where the tail begins, or 'bic' (default: searched by KS)")
    add("--xmax", type=float, help="a hard upper end")
    kind("--discrete", action="store_const", const=True, help="the default for whole numbers")
    kind("--continuous", dest="discrete", action="store_const", const=False, help="even so")
    add("--resamples", type=int, metavar="N", help="replicates, with no shortcut (default: 2500)")
    add("--seed", type=int, help="repeats a run exactly (default: drawn, and reported)")
    add("--jobs", type=int, metavar="N", help="processes; -1 for all (default: all on long runs)")

    add = parser.add_argument_group("groups and time").add_argument
    add("--by", metavar="COLUMN", help="compare the exponents of the groups that it names")
    add("--share", type=float, help="with --by: the top share of each group, such as 0.1")
    add("--ordered", action="store_const", const=True, help="the rows are a series in time")

    add = parser.add_argument_group("forecasts").add_argument
    add("--size", type=float, help="give the chance of at least one value this large")
    add("--events", type=float, metavar="N", help="among so many (default: as many as observed)")
    add("--period", type=float, action="append", metavar="N", help="the size exceeded once in N")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON instead of tables")
    add("--html", type=user_path, metavar="PATH", help="also write a page with figures")
    add("--overwrite", action="store_true", help="let --html replace an existing file")


def run(options: argparse.Namespace) -> Iterator[str]:
    """Print the analysis, and yield its notes."""
    source = "standard input" if options.file == "-" else _printable(Path(options.file).name)
    if options.html is not None:  # fail now, not after the work
        if options.html.exists() and os.path.samestat(options.html.stat(), _stat(options.file)):
            raise ValueError(f"--html {str(options.html)!r} is the data file. Choose another name.")
        check_writable(options.html, options.overwrite)
    xmin, xmax = options.xmin, options.xmax
    if options.magnitudes is not None:  # the bounds are then magnitudes too
        xmin, xmax = (_size(bound) if isinstance(bound, float) else bound for bound in (xmin, xmax))
    if options.by is not None:
        yield from groups.compare(options, xmin, source)
        return
    if options.share is not None:
        raise ValueError("--share is the part of each group to compare, so it needs --by.")
    sample = load(options)
    result = analyze(
        sample,
        xmin=xmin,
        xmax=xmax,
        discrete=options.discrete,
        size=options.size,
        n_events=options.events,
        period=options.period,
        n_resamples=options.resamples,
        rng=options.seed,
        n_jobs=_default_jobs(sample, options) if options.jobs is None else options.jobs,
        progress=sys.stderr.isatty(),
        source=source,
        ordered=bool(options.ordered),
    )
    if options.html is not None:
        write_new(options.html, result.to_html(), options.overwrite)
    print(result.to_json() if options.json else printable(result.to_text(notes=False)))
    yield from result.notes


def _default_jobs(sample: AnySample, options: argparse.Namespace) -> int:
    """Use every core that memory allows, once the run is long enough to repay starting them."""
    n_distinct = sample.batch.values.size
    draws_every_value = options.resamples or options.ordered or sample.rows
    if n_distinct < _LONG_RUN_FROM or not draws_every_value:
        return 1
    from joblib import cpu_count

    return max(min(cpu_count(), _VALUES_IN_ALL_WORKERS // n_distinct), 1)


def _size(magnitude: float) -> float:
    if abs(magnitude) > 300:
        raise ValueError(
            f"{magnitude:g} is no magnitude. With --magnitudes, give the bounds as such."
        )
    return 10**magnitude


def _stat(file: str) -> os.stat_result:
    return os.fstat(0) if file == "-" else user_path(file).stat()


def _printable(name: str) -> str:
    """Replace the bytes of a file's name that are not text, which JSON readers would refuse."""
    return os.fsencode(name).decode(errors="replace")


def _delimiter(text: str) -> str:
    return "\t" if text in (r"\t", "tab") else text


def _test(text: str) -> tuple[str, str]:
    column, sign, value = text.partition("=")
    if not (column and sign):
        raise argparse.ArgumentTypeError(f"{text!r} is not written like state=OH")
    return column.strip(), value


def _cap(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        if text[:1].isdigit() and "," in text and not any(map(str.isalpha, text)):
            raise argparse.ArgumentTypeError(f"write {text} without a comma") from None
        return text


def _kind(text: str) -> str:
    if text not in KINDS:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not one of {', '.join(KINDS)}. Put the file's name before --degrees"
        )
    return text


def _xmin(text: str) -> float | str:
    try:
        return text if text == "bic" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is neither a number nor 'bic'") from None
