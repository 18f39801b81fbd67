"""Runs independent jobs, here or through the user's executor, and tells how far they are."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from .limits import NO_DEADLINE, Deadline

_MOST_THREADS = 16
_SECONDS_BETWEEN_REPORTS = 1.0
_BATCH_SECONDS = 0.1
"""Long beside what it costs to send a job to another process, and short enough for the workers to end together."""

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def _for_each(job: Callable[[_Item], _Result], items: Sequence[_Item]) -> list[_Result]:
    return [job(item) for item in items]


@dataclass(frozen=True)
class Workers:
    executor: Executor | None = None
    progress: Callable[[str], None] | None = None

    def tell(self, text: str) -> None:
        if self.progress:
            self.progress(text)

    @contextmanager
    def or_threads(self, count: int | None, most: int = _MOST_THREADS) -> Iterator["Workers"]:
        """For jobs that spend their time in kernels, which run side by side on threads where there is no executor."""
        count = min(count or os.cpu_count() or 1, most)
        if self.executor or count == 1:
            yield self
            return
        pool = ThreadPoolExecutor(count)
        try:
            yield Workers(pool, self.progress)
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def map(
        self, job: Callable[[_Item], _Result], items: Sequence[_Item], deadline: Deadline, noun: str | None = None
    ) -> list[_Result]:
        """The job must be picklable, and must heed the deadline itself. With a ``noun``, progress counts the items."""
        texts = [noun and f"{noun} {number + 1} of {len(items)}" for number in range(len(items))]
        return self._map(job, items, deadline, texts)

    def map_in_batches(
        self,
        job: Callable[[_Item], _Result],
        items: Sequence[_Item],
        deadline: Deadline,
        seconds_each: float,
        describe: Callable[[int], str],
    ) -> list[_Result]:
        """As :meth:`map`, for short jobs. ``describe`` gives the progress text for an item's place."""
        size = max(1, int(_BATCH_SECONDS / seconds_each))
        starts = range(0, len(items), size)
        batches = [items[start : start + size] for start in starts]
        results = self._map(partial(_for_each, job), batches, deadline, [describe(start) for start in starts])
        return [result for batch in results for result in batch]

    def while_telling(self, text: str, job: Callable[[], _Result]) -> _Result:
        """For a long job that cannot report. It runs on another thread, so that progress is told on this one."""
        if not self.progress:
            return job()
        future = Future[_Result]()

        def run() -> None:
            try:
                future.set_result(job())
            except BaseException as error:
                future.set_exception(error)

        self.tell(text)
        threading.Thread(target=run, name="qiskit-quokka job", daemon=True).start()
        self._wait_for(future, NO_DEADLINE, text)
        return future.result()

    def _wait_for(self, future: Future[Any], deadline: Deadline, text: str | None) -> None:
        while not wait([future], min(deadline.remaining, _SECONDS_BETWEEN_REPORTS)).done and not deadline.passed:
            if text:
                self.tell(text)

    def _map(
        self, job: Callable[[_Item], _Result], items: Sequence[_Item], deadline: Deadline, texts: Sequence[str | None]
    ) -> list[_Result]:
        executor = self.executor if len(items) > 1 else None
        futures = [executor.submit(job, item) for item in items] if executor else []
        results = []
        try:
            for number, (item, text) in enumerate(zip(items, texts, strict=True)):
                if text:
                    self.tell(text)
                if futures:
                    self._wait_for(futures[number], deadline, text)
                # Past the deadline, a job that has not started ends sooner here than in the executor's queue.
                is_remote = futures and not futures[number].cancel()
                results.append(futures[number].result() if is_remote else job(item))
        finally:
            for future in futures:
                future.cancel()
        return results


ALONE = Workers()
