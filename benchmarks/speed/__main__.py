"""Time plcourse beside its peers, and fail if their answers disagree."""

import argparse
import os
import platform
import sys
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from benchmarks.pages import BOOK, save_table
from benchmarks.speed import analyses, contests, figure, growth, methods, reading, tails
from benchmarks.speed.timing import Results

PAGE = BOOK / "speed.md"
PACKAGES = ["numpy", "scipy", "igraph", "powerlaw", "powerlawrs", "emcee", "tailestim"]
PACKAGES += ["lifelines", "pyextremes", "statsmodels", "arch", "seismostats"]


def machine() -> str:
    """Describe the hardware and the versions."""
    listing, processor = Path("/proc/cpuinfo"), platform.processor()
    if listing.exists():
        lines = [line for line in listing.read_text().splitlines() if line.startswith("model name")]
        processor = lines[0].partition(":")[2].strip() if lines else processor
    versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    return (
        f"{processor} ({platform.machine()}), {os.cpu_count()} cores, {platform.system()}; "
        f"Python {platform.python_version()}, {versions}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python run.py bench", description=__doc__)
    parser.add_argument("part", nargs="*", help="run only these; a wrong name lists them")
    parser.add_argument("--save", action="store_true", help=f"rewrite the tables in {PAGE.name}")
    options = parser.parse_intermixed_args()
    parts: dict[str, Callable[[], Results]] = {
        "analyses": analyses.sizes,
        "other_analyses": analyses.others,
        "fits": contests.fits,
        "sizes": growth.sizes,
        "sorting": growth.sorting,
        "surveys": growth.surveys,
        "groups": growth.groups,
        "methods": methods.beside_peers,
        "reports": methods.alone,
        "tests": contests.tests,
        "workers": contests.workers,
        "rivals": contests.rivals,
        "ranges": contests.ranges,
        "chains": contests.chains,
        "posteriors": contests.posteriors,
        "tail_index": tails.double_bootstrap,
        "tail_errors": tails.errors,
        "forecasts": tails.forecasts,
        "mechanisms": growth.mechanisms,
        "tenfold": growth.tenfold,
        "reading": reading.formats,
        "awkward": growth.awkward,
    }
    if unknown := set(options.part) - set(parts):
        parser.error(f"there is no part {unknown.pop()!r}; choose from {', '.join(parts)}")

    print(machine())
    disagreements = []
    for name in options.part or parts:
        results = parts[name]()
        print(f"\n## {name}\n\n{results.markdown()}", flush=True)
        disagreements += results.disagreements
        if options.save and not results.disagreements:
            save_table(PAGE, name, results.markdown())
            save_table(PAGE, "machine", machine())
    if options.save:
        figure.draw(PAGE)
    if disagreements:
        sys.exit(f"The contenders disagree: {'; '.join(disagreements)}.")


if __name__ == "__main__":
    main()
