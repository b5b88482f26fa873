"""A kernel for a student's code, which is watched while it runs and leaves no process behind.

This uses jupyter_client and not nbclient, which takes over Ctrl-C and cannot replace a kernel.
"""

import os
import signal
import subprocess
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from queue import Empty
from threading import Event
from typing import Any

import psutil  # type: ignore[import-untyped]
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager
from jupyter_core.utils import ensure_event_loop

from plcourse.teaching.sliders import MODE_VARIABLE

MOST_GIGABYTES = 4
OUT_OF_TIME, DIED = "ran out of time", "the kernel died"

_START_SECONDS = 120
_POLL_SECONDS = 0.1
_MOST_FIGURES_A_CELL = 6
_OWNER_VARIABLE = "PLCOURSE_MARKED_BY"
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class KernelLost(Exception):
    """The kernel is of no more use. `how` completes a sentence, such as "This line ..."."""

    def __init__(self, outcome: str, how: str) -> None:
        self.outcome, self.how = outcome, how


class Stopped(Exception):
    """The lecturer has asked to stop."""


class Kernel:
    """Runs code, one piece at a time."""

    def __init__(self, client: Any, manager: Any, stop: Event) -> None:
        self._client, self._manager, self._stop = client, manager, stop

    def run(
        self,
        code: str,
        seconds: float = _START_SECONDS,
        cell: int | None = None,
        has_advanced: Callable[[], bool] = bool,
    ) -> list[Any]:
        """Run code and return its figures. The time starts anew whenever `has_advanced()`."""
        content = {"code": code, "silent": False, "allow_stdin": False, "stop_on_error": False}
        metadata = {"cellId": str(cell)} if cell else {}
        request = self._client.session.msg("execute_request", content, metadata=metadata)
        self._client.shell_channel.send(request)
        figures: list[Any] = []
        started, looked = time.monotonic(), 0.0
        while True:
            with suppress(Empty):
                message = self._client.get_iopub_msg(timeout=_POLL_SECONDS)
                if message["parent_header"].get("msg_id") == request["msg_id"]:
                    if message["content"].get("execution_state") == "idle":
                        return figures
                    data = message["content"].get("data", {})
                    if "image/png" in data and len(figures) < _MOST_FIGURES_A_CELL:
                        figures.append(data)
            if (now := time.monotonic()) > looked + _POLL_SECONDS:
                looked, started = now, now if has_advanced() else started
                self._require_health()
                if now > started + seconds:
                    raise KernelLost(OUT_OF_TIME, f"did not finish in {seconds:g} seconds.")

    def wait_until_ready(self) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while time.monotonic() < deadline:
            self._require_health()
            self._client.kernel_info()
            with suppress(Empty):  # a message on this channel shows that none will be missed
                self._client.get_iopub_msg(timeout=0.5)
                return
        raise KernelLost(DIED, "did not start.")

    def _require_health(self) -> None:
        if self._stop.is_set():
            raise Stopped
        if not self._manager.is_alive():
            raise KernelLost(DIED, "killed the kernel.")
        with suppress(psutil.Error):
            used = psutil.Process(self._manager.provisioner.pid).memory_info().rss
            if used > MOST_GIGABYTES * 2**30:
                raise KernelLost(DIED, f"used more than {MOST_GIGABYTES} GB of memory.")


@contextmanager
def new_kernel(folder: Path, scratch: Path, stop: Event) -> Iterator[Kernel]:
    """Start this interpreter's kernel in `folder`. At the end, kill it and all that it started."""
    owner = uuid.uuid4().hex
    environment = os.environ | dict.fromkeys(_THREAD_VARIABLES, "1")
    environment |= {_OWNER_VARIABLE: owner, MODE_VARIABLE: "live", "IPYTHONDIR": str(scratch)}
    environment.pop("MPLBACKEND", None)
    manager = KernelManager(
        kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
        connection_file=str(scratch / f"{owner}.json"),
    )
    manager.transport_encryption = "auto"
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with ExitStack() as cleanup:
        # jupyter_client would leave an event loop open in every thread.
        cleanup.callback(ensure_event_loop(prefer_selector_loop=True).close)
        manager.start_kernel(cwd=str(folder), env=environment, **quiet)
        cleanup.callback(manager.shutdown_kernel, now=True)
        cleanup.callback(_kill_heirs, manager.provisioner.pid, owner)  # type: ignore[union-attr]
        client = manager.client()
        client.start_channels(stdin=False, hb=False, control=False)
        cleanup.callback(client.stop_channels)
        (kernel := Kernel(client, manager, stop)).wait_until_ready()
        yield kernel


def _kill_heirs(kernel: int, owner: str) -> None:
    """Kill the kernel's process group. A process that left it still has the environment."""
    if os.name == "posix":
        with suppress(OSError):
            os.killpg(kernel, signal.SIGKILL)
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.environ().get(_OWNER_VARIABLE) == owner:
                process.kill()
