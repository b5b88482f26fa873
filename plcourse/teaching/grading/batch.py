"""Mark many notebooks side by side, and stop cleanly when asked."""

import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path

from plcourse.teaching.grading.kernel import Stopped
from plcourse.teaching.grading.marking import MARKER_FAILED, Marks, Problem, mark
from plcourse.teaching.grading.unpacking import Entry
from plcourse.teaching.guarding import describe_error

_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]


@contextmanager
def stop_requests() -> Iterator[threading.Event]:
    """Turn Ctrl-C and its like into a flag, so that even a second one cannot cut the clean-up."""
    stop, earlier = threading.Event(), {}
    if threading.current_thread() is threading.main_thread():
        for number in _SIGNALS:
            if signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
                earlier[number] = signal.signal(number, lambda *_: stop.set())
    try:
        yield stop
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


def mark_all(
    notebooks: dict[Entry, Path],
    seconds: float,
    expected: Sequence[str],
    n_jobs: int,
    stop: threading.Event,
) -> Iterator[tuple[Entry, Marks]]:
    """Yield each notebook's marks as they are ready. A thread only waits for its kernel."""

    def mark_unless_stopped(path: Path) -> Marks:
        if stop.is_set():
            raise Stopped
        try:
            return mark(path, seconds, expected, stop)
        except Stopped:
            raise
        except Exception as error:  # one notebook must not cost the class its marks
            return Marks(MARKER_FAILED, problems=[Problem(None, "", describe_error(error))])

    with ThreadPoolExecutor(n_jobs) as pool:
        waiting = {pool.submit(mark_unless_stopped, path): e for e, path in notebooks.items()}
        try:
            while waiting:
                # On Windows, a wait without a limit would not notice Ctrl-C.
                for done in wait(waiting, 0.5, FIRST_COMPLETED).done:
                    entry = waiting.pop(done)
                    if not isinstance(done.exception(), Stopped):
                        yield entry, done.result()
        finally:
            if waiting:
                stop.set()
