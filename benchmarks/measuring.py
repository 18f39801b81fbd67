"""Time, memory and tables."""

import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest.mock import patch

import psutil

from qiskit_quokka.solvers.bundled import stop_idle_solvers


@dataclass(frozen=True)
class Measured:
    value: Any
    seconds: float
    gigabytes: float = 0


def timed(job: Callable[..., Any], *arguments: Any, **keywords: Any) -> Measured:
    start = time.perf_counter()
    return Measured(job(*arguments, **keywords), time.perf_counter() - start)


@contextmanager
def empty_cache() -> Iterator[None]:
    stop_idle_solvers()
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ, QISKIT_QUOKKA_CACHE=folder):
        yield
        stop_idle_solvers()


def _peak_bytes(process: psutil.Process) -> int:
    """Linux alone keeps a running process's peak. Elsewhere this is its present size."""
    with suppress(OSError, IndexError):
        return 1024 * int(Path(f"/proc/{process.pid}/status").read_text().split("VmHWM:")[1].split()[0])
    return int(process.memory_info().rss)


def _measure(job: Callable[..., Any], arguments: Sequence[Any], counts_python: bool) -> Measured:
    measured = timed(job, *arguments)
    if counts_python:
        # The solvers are still there, idle. Once ended, Linux would count each as at least its parent's size.
        peak = sum(map(_peak_bytes, [psutil.Process(), *psutil.Process().children()]))
    else:
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    stop_idle_solvers()
    return Measured(measured.value, measured.seconds, peak / 1e9)


def in_new_process(job: Callable[..., Any], *arguments: Any, counts_python: bool = True) -> Measured:
    """The memory is the peak of that Python plus the peaks of its solvers. Importing the job is not timed."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_measure, job, arguments, counts_python).result()


def cold(job: Callable[..., Any], *arguments: Any) -> Measured:
    with tempfile.TemporaryDirectory() as folder:
        return in_new_process(with_cache, folder, job, *arguments)


def with_cache(folder: str, job: Callable[..., Any], *arguments: Any) -> Any:
    os.environ["QISKIT_QUOKKA_CACHE"] = folder
    return job(*arguments)


def output_of(*command: Any, text: str | None = None, timeout: float | None = None) -> str:
    words = list(map(str, command))
    return subprocess.run(words, input=text, capture_output=True, text=True, check=True, timeout=timeout).stdout


def heading(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells: Any) -> None:
    texts = [format(cell, ".0f" if cell >= 1000 else ".3g") if isinstance(cell, float) else cell for cell in cells]
    print("|", " | ".join("-" if text is None else str(text) for text in texts), "|", flush=True)
