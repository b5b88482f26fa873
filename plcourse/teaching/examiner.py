"""The marker's agent inside a student's kernel.

It runs each cell one statement at a time, so that an error costs only its own statement. Before
anything that may hang or kill the kernel, it writes the name of that **attempt** to a log. If the
kernel is lost, `grading.marking` reads the log, and starts a new one that leaves this attempt out.

It lies outside `grading`, so that a kernel need not import the libraries of that package.
"""

import hashlib
import inspect
import json
import linecache
import os
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from types import CodeType
from typing import Any

from plcourse.teaching import checking
from plcourse.teaching.borrowing import CALLS
from plcourse.teaching.guarding import describe_error
from plcourse.teaching.lab_steps import working_steps
from plcourse.teaching.verdicts import CheckResult

_LONGEST_TEXT = 2000


class Examiner:
    """`names` gives each exercise's variable, and `lost` says how each earlier attempt ended."""

    current: "Examiner"

    def __init__(self, shell: Any, log: str, names: dict[str, str], lost: dict[str, str]) -> None:
        self._shell, self._log, self._names, self._lost = shell, Path(log), names, lost
        self._process = os.getpid()
        self._statements: Counter[str] = Counter()
        self._answers: dict[str, list[Any]] = {number: [] for number in names}
        self._checked: dict[str, CheckResult] = {}
        self._passed: list[tuple[str, Any]] = []
        self._solved: set[str] = set()

        checking.registered_checks()  # import them now, and not in the student's time
        self._run_code, shell.run_code = shell.run_code, self._run_statement
        shell.events.register("post_run_cell", self._note_syntax_error)
        shell.ask_exit = lambda: None  # `exit()` would end the kernel during a later cell
        sys.stdout = sys.stderr = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
        checking.verdict_on = self._check
        Examiner.current = self

    def finish(self, number: str) -> None:
        """Give the final verdict. It is "correct" if any of the student's own answers passes."""
        if number in self._solved:
            return
        steps = working_steps(number)
        if number in steps:  # the lab's imports and helpers, should their cell be lost
            given = steps[number].__globals__
            for name in given.keys() - {step.__name__ for step in steps.values()}:
                self._shell.user_ns.setdefault(name, given[name])
        results = [self._verdict(number, answer) for answer in self._answers[number]]
        if not steps and number in self._checked:
            results = [self._checked[number]]  # a chapter's lesson may reuse the answer's name
        attempts = [one for one in results if one.hint] or results
        if number in CALLS:
            self._record(CheckResult(number, "borrowed", attempts[-1].hint if attempts else ""))
        elif attempts:
            self._record(attempts[-1])

    async def _run_statement(self, code: CodeType, result: Any = None, **options: Any) -> bool:
        cell = result and result.info.cell_id
        if not cell:  # a call from the marker, or code that a magic command runs
            return await self._run_code(code, result, **options)
        self._statements[cell] += 1
        line = min((line for *_, line in code.co_lines() if line), default=1)
        text = linecache.getline(code.co_filename, line).strip()
        if (key := f"statement {self._statements[cell]} of cell {cell}") not in self._lost:
            with self._attempt(key, line=text):
                if await self._run_code(code, result, **options):
                    self._write("error", line=text, text=describe_error(result.error_in_exec))
        for number, name in self._names.items():
            if name in self._shell.user_ns:
                self._collect(number, self._shell.user_ns[name])
        return False

    def _note_syntax_error(self, result: Any) -> None:
        if result and (error := result.error_before_exec):
            line = getattr(error, "text", None) or ""
            text = f"{type(error).__name__}: {getattr(error, 'msg', error)}"
            self._write("error", line=line.strip(), text=text)

    def _collect(self, number: str, answer: object) -> None:
        answers = self._answers.setdefault(number, [])
        if not any(answer is known for known in answers):
            answers.append(answer)

    def _check(self, number: str, answer: object) -> CheckResult:
        self._collect(number, answer)
        self._checked[number] = self._verdict(number, answer)
        return self._checked[number]

    def _verdict(self, number: str, answer: object) -> CheckResult:
        with checking.working_earlier_steps(number, answer, self._judge) as faulty:
            pass  # this only asks which earlier steps are faulty
        # Unlike `check`, replace them all: a faulty one may hang, and a right one may be slow.
        with checking.working_earlier_steps(number, answer, _unchecked) as replaced:
            result = self._judge(number, answer, *replaced)
        if faulty:
            result = checking.allow_for(faulty, result)
        if result.status == "not right yet" and replaced and not self._hung(number, *faulty):
            as_written = self._judge(number, answer)  # the student's steps may do more than ours
            result = as_written if as_written.passed else result
        if number not in self._solved:
            self._record(result)
        return result

    def _hung(self, *steps: str) -> bool:
        return any(key.split()[1] in steps for key in self._lost if key.startswith("step "))

    def _judge(self, number: str, answer: object, *replaced: str) -> CheckResult:
        key = f"step {number} {_fingerprint(answer)} {replaced}"
        if key in self._lost:
            return CheckResult(number, "not right yet", f"Testing your answer {self._lost[key]}")
        if not replaced and any(n == number and known is answer for n, known in self._passed):
            return CheckResult(number, "correct")
        calls = CALLS[number]
        with self._attempt(key):
            result = checking.judge(number, answer)
        if result.passed and CALLS[number] > calls:
            return CheckResult(number, "borrowed", "Your function calls the borrowed one.")
        if result.passed and not replaced:
            self._passed.append((number, answer))
        return result

    def _record(self, result: CheckResult) -> None:
        if result.status == "waiting":  # right in itself; the earlier step has lost its own mark
            result = replace(result, status="correct", hint="It passes with working earlier steps.")
        if result.passed:
            self._solved.add(result.number)
        self._write("verdict", number=result.number, status=result.status, hint=result.hint)

    @contextmanager
    def _attempt(self, key: str, **details: str) -> Iterator[None]:
        self._write("begin", key=key, **details)
        try:
            yield
        finally:
            self._write("end", key=key)

    def _write(self, event: str, **fields: str) -> None:
        if os.getpid() == self._process:  # not a copy of the kernel that the student has forked
            record = {name: text[:_LONGEST_TEXT] for name, text in fields.items()}
            with self._log.open("a", encoding="utf-8") as file:
                file.write(json.dumps({"event": event} | record) + "\n")


def _unchecked(number: str, answer: object) -> CheckResult:
    return CheckResult(number, "not attempted")


def _fingerprint(answer: Any) -> str:
    """Tell one version of a function from another, in the same way in every kernel."""
    try:
        return hashlib.sha256(inspect.getsource(answer).encode()).hexdigest()[:16]
    except (OSError, TypeError):
        return type(answer).__name__
