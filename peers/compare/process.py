"""Runs a program, and stops it with its children where it takes too much time or memory."""

import contextlib
import os
import signal
import subprocess
import tempfile
import time
from typing import NamedTuple

import psutil

from compare.peer import HOME

WATCH_SECONDS = 0.25


class Outcome(NamedTuple):
    output: str
    failure: str
    """Empty where the program exited with 0."""
    seconds: float
    peak_mib: int


def run_within(command: list[str], seconds: float, mib: float) -> Outcome:
    # The scratch folder is ours, so that a program that is stopped leaves no files behind.
    with tempfile.TemporaryDirectory() as scratch:
        began = time.monotonic()
        environment = os.environ | {"TMPDIR": scratch, "OPENBLAS_NUM_THREADS": "1"}
        with subprocess.Popen(
            command, cwd=HOME, env=environment, stdout=subprocess.PIPE, text=True, start_new_session=True
        ) as process:
            try:
                return watch(process, began, seconds, mib)
            finally:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)


def watch(process: subprocess.Popen[str], began: float, seconds: float, mib: float) -> Outcome:
    peak = 0
    while True:
        try:
            output, _ = process.communicate(timeout=WATCH_SECONDS)
        except subprocess.TimeoutExpired:
            peak = max(peak, resident_mib(process.pid))
            taken = time.monotonic() - began
            if peak > mib or taken > seconds:
                return Outcome("", "out of memory" if peak > mib else "out of time", taken, peak)
        else:
            failure = f"failed with status {process.returncode}" if process.returncode else ""
            return Outcome(output, failure, time.monotonic() - began, peak)


def resident_mib(pid: int) -> int:
    try:
        parent = psutil.Process(pid)
        return sum(int(each.memory_info().rss) for each in [parent, *parent.children(recursive=True)]) >> 20
    except psutil.NoSuchProcess:
        return 0
