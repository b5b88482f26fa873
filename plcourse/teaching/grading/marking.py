"""Run one handed-in notebook, and collect its verdicts, its errors and its figures."""

import json
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event
from typing import Any, NamedTuple

from plcourse.teaching.checking import registered_checks
from plcourse.teaching.grading.kernel import Kernel, KernelLost, new_kernel
from plcourse.teaching.grading.sheets import labels, own_cells, parts_of, sheets

MOST_KERNELS = 20
CANNOT_BE_OPENED, NO_KERNEL = "cannot be opened", "the kernel did not start"
MARKER_FAILED = "the marker failed"

_EXAMINER = "__import__('plcourse.teaching.examiner', fromlist='_').Examiner"


class Problem(NamedTuple):
    """An error or a lost kernel. `cell` counts from 1, and is None after the last cell."""

    cell: int | None
    line: str
    text: str


@dataclass
class Marks:
    """How the run ended, and the verdict on each exercise that has an answer."""

    outcome: str
    parts: list[str] = field(default_factory=list)  # the chapters and labs that it holds
    verdicts: dict[str, str] = field(default_factory=dict)
    hints: dict[str, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    figures: dict[int, list[Any]] = field(default_factory=dict)  # by cell


def mark(
    path: Path, seconds: float, expected: Sequence[str] = (), stop: Event | None = None
) -> Marks:
    """Run the student's own cells, with `seconds` for each statement. The file is not changed."""
    if (cells := own_cells(path)) is None:
        return Marks(CANNOT_BE_OPENED)
    parts = parts_of(cells, expected)
    if expected and parts and not set(parts) & set(expected):
        return Marks(f"is {labels(parts)}", parts)
    run = _Run(cells, Marks("ran", parts), seconds)
    failed_starts = 0
    for _ in range(MOST_KERNELS):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            run.start_again(Path(scratch, "log"))
            try:
                with new_kernel(path.parent, Path(scratch), stop or Event()) as kernel:
                    run.go(kernel)
                break
            except KernelLost as loss:
                if run.has_begun:
                    run.leave_out_the_culprit(loss)
                elif (failed_starts := failed_starts + 1) == 3:  # no fault of the student's
                    return Marks(NO_KERNEL)
    return run.result()


class _Run:
    """The runs of one notebook. Each leaves out whatever cost an earlier one its kernel."""

    def __init__(self, cells: dict[int, Any], marks: Marks, seconds: float) -> None:
        self._marks, self._seconds = marks, seconds
        self._code = {n: cell.source for n, cell in cells.items() if cell.cell_type == "code"}
        self._names = {n: name for p in marks.parts for n, name in sheets()[p].names.items()}
        self._lost: dict[str, str] = {}
        self._losses: list[Problem] = []

    def start_again(self, log: Path) -> None:
        log.touch()
        self._log, self._bytes_read, self.has_begun = log, 0, False
        self._open: list[dict[str, str]] = []
        self._errors: list[Problem] = []

    def go(self, kernel: Kernel) -> None:
        kernel.run(f"{_EXAMINER}(get_ipython(), *{(str(self._log), self._names, self._lost)!r});")
        self.has_begun = True
        finals = [(None, f"{_EXAMINER}.current.finish({number!r})") for number in self._names]
        for cell, code in [*self._code.items(), *finals]:
            self._cell, self._task = cell, f"task {cell or code}"
            if self._task not in self._lost:
                try:
                    figures = kernel.run(code, self._seconds, cell, self._read_log)
                finally:
                    self._read_log()
                if cell:
                    self._marks.figures[cell] = figures

    def leave_out_the_culprit(self, loss: KernelLost) -> None:
        key = self._open[-1]["key"] if self._open else self._task
        if not self._lost:
            self._marks.outcome = loss.outcome
        self._lost[key] = loss.how
        subject = f"Testing your answer to {key.split()[1]}" if key.startswith("step") else "This"
        line = self._open[0].get("line", "") if self._open else ""
        self._losses.append(Problem(self._cell, line, f"{subject} {loss.how}"))

    def result(self) -> Marks:
        marks = self._marks
        # Keep each cell's first problem, which is the likely cause of its others. A loss is first.
        firsts = {one.cell: one for one in reversed(self._losses + self._errors)}
        marks.problems = sorted(firsts.values(), key=lambda one: one.cell or 10**9)
        if self._errors and not self._lost:
            marks.outcome = f"{len({one.cell for one in self._errors})} cell(s) raised an error"
        marks.parts = [
            part
            for part in sheets()
            if part in marks.parts or any(n.startswith(f"{part}.") for n in marks.verdicts)
        ]
        return marks

    def _read_log(self) -> bool:
        """Take in the examiner's new lines, and say whether a new statement has begun."""
        with self._log.open("rb") as file:
            file.seek(self._bytes_read)
            lines = [line for line in file if line.endswith(b"\n")]
        self._bytes_read += sum(map(len, lines))
        has_advanced = False
        for line in lines:
            with suppress(ValueError):  # the student's code can reach this file too
                match event := json.loads(line):
                    case {"event": "begin", "key": str()}:
                        has_advanced |= not self._open
                        self._open.append(event)
                    case {"event": "end"}:
                        self._open = self._open[:-1]
                    case {"event": "error", "line": str(source), "text": str(text)}:
                        self._errors.append(Problem(self._cell, source, text))
                    case {"number": str(number), "status": str(status), "hint": str(hint)}:
                        self._take_verdict(number, status, hint)
        return has_advanced

    def _take_verdict(self, number: str, status: str, hint: str) -> None:
        if number in registered_checks() and self._marks.verdicts.get(number) != "correct":
            self._marks.verdicts[number], self._marks.hints[number] = status, hint
