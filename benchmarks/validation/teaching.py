"""Whether the assignments can be solved, and whether the warning of a guessable seed is right."""

import string
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice

import numpy as np

import plcourse as pl
from benchmarks.validation.requirements import about, at_least, at_most, share_of
from benchmarks.validation.study import Effort, Findings, with_error
from plcourse.teaching.assignments import KINDS, Mystery, mystery
from plcourse.teaching.mystery_answer import Evidence, solve, solve_by_ks
from plcourse.teaching.seeds import is_guessable

_NAMING = ["has the best score", "is not excluded", "is the only law left"]


def mysteries(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often the reference analysis names the kind that made the data."""
    secret, named = str(rng.integers(2**63)), {kind: list[bool]() for kind in KINDS}
    for number in range(effort(1000)):
        task = mystery(str(number), secret)
        named[task.kind].append(task.reference()["kind"] == task.kind)
    findings = Findings(["truth", "samples", "the reference names it"])
    for kind, events in named.items():
        findings.add_rate(kind, required=at_least(0.98, events))
    return findings


def model_answer(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count how often the model answer names the truth, and how often its intervals cover it."""
    findings = Findings(["truth", *_NAMING, "95% intervals cover"])
    for kind, tasks in _of_each_kind(rng, effort(300, quick=1)):
        answers = [solve(task.values) for task in tasks]
        leads, kept, alone = _naming(kind, answers)
        covered: dict[str, list[bool]] = {}
        for task, answer in zip(tasks, answers, strict=True):
            for name, (low, high) in answer.intervals.get(kind, {}).items():
                covered.setdefault(name, []).append(low <= task.true_parameters()[name] <= high)
        findings.add(
            kind,
            *map(with_error, (leads, kept, alone)),
            "; ".join(f"{name} {with_error(events)}" for name, events in covered.items()),
            required=[
                at_least(0.95, kept).of("not excluded"),
                *(about(0.95, events).of(name) for name, events in covered.items()),
            ],
        )
    return findings


def answer_by_ks(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count what the same argument finds from chapter 4's xmin."""
    findings = Findings(["truth", *_NAMING, "median size of the tail"])
    for kind, tasks in _of_each_kind(rng, effort(300, quick=2)):
        answers = [solve_by_ks(task.values) for task in tasks]
        leads, kept, alone = _naming(kind, answers)
        size = np.median([answer.fit.n_tail for answer in answers])
        # The task sheet warns that this xmin can hide a lognormal.
        required = at_most(0.5, alone) if kind == "lognormal" else at_least(0.8, kept)
        findings.add(
            kind, *map(with_error, (leads, kept, alone)), f"{size:,.0f}", required=required
        )
    return findings


def answer_by_analyze(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count what `analyze` names, which is not limited to the four kinds."""
    columns = ["names it", "another of the four", "a law off the list", "no law"]
    findings = Findings(["truth", *columns])
    for kind, tasks in _of_each_kind(rng, effort(150, quick=1)):
        # The name does not depend on the replicates.
        names = [
            pl.analyze(task.values, n_resamples=10, rng=rng, progress=False).best_model
            for task in tasks
        ]
        outcomes = np.array(
            [0 if name == kind else 1 if name in KINDS else 2 if name else 3 for name in names]
        )
        shares = [f"{share_of(outcomes == outcome):.0%}" for outcome in range(len(columns))]
        # The task sheet says that it never names a bounded law.
        required = at_most(0, outcomes == 0) if kind == "bounded" else at_most(0.1, outcomes == 1)
        findings.add(kind, *shares, required=required)
    return findings


def seed_warning(rng: np.random.Generator, effort: Effort) -> Findings:
    """Count the warnings for seeds from recipes whose numbers of possible seeds are known."""
    text = list(pl.datasets.load_table("moby_dick_text")["word"])
    vocabulary = [word for word, _ in Counter(text).most_common(4000)]

    def pick(items: Sequence[str], size: int, between: str = "") -> str:
        return between.join(items[place] for place in rng.integers(len(items), size=size))

    def words(size: int) -> str:
        return pick(vocabulary, size, pick([" ", "-", ""], 1))

    def year() -> int:
        return int(rng.integers(1950, 2050))

    def quotation() -> str:
        first = rng.integers(len(text) - 8)
        return " ".join(text[first : first + 8])

    letters, digits = string.ascii_lowercase, string.digits
    # Each of these has fewer than 2**40 seeds.
    weak: dict[str, Callable[[], str]] = {
        "up to 8 digits": lambda: pick(digits, int(rng.integers(1, 9))),
        "a word and a year": lambda: f"{words(1).title()}{year()}!",
        "a course code and a year": lambda: f"{pick(letters, 3)}{pick(digits, 3)}-{year()}",
        "two words": lambda: words(2),
        "three words": lambda: words(3),
        "eight words in a row from the book": quotation,
    }
    strong: dict[str, Callable[[], str]] = {
        "five words": lambda: words(5),
        "12 letters and digits": lambda: pick(string.ascii_letters + digits, 12),
        "as the warning suggests": lambda: "-".join(rng.bytes(2).hex() for _ in range(6)),
    }
    findings = Findings(["seed", "guessable", "warned"])
    for name, recipe in (weak | strong).items():
        warned = [is_guessable(recipe()) for _ in range(effort(1000))]
        # The rule knows no books, and the page says that a quotation gets through.
        is_caught = name in weak and recipe is not quotation
        required = at_least(0.9, warned) if is_caught else at_most(0.1, warned)
        findings.add(name, "yes" if name in weak else "no", with_error(warned), required=required)
    return findings


def _of_each_kind(rng: np.random.Generator, size: int) -> Iterator[tuple[str, list[Mystery]]]:
    for kind in KINDS:
        secret = str(rng.integers(2**63))
        tasks = (mystery(str(number), secret) for number in count())
        yield kind, list(islice((task for task in tasks if task.kind == kind), size))


def _naming(kind: str, answers: Sequence[Evidence]) -> tuple[list[bool], list[bool], list[bool]]:
    return (
        [answer.leader == kind for answer in answers],
        [kind in answer.named for answer in answers],
        [answer.named == (kind,) for answer in answers],
    )


STUDIES = [mysteries, model_answer, answer_by_ks, answer_by_analyze, seed_warning]
