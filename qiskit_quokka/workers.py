"""Runs independent jobs, here or through the user's executor, and tells how far they are."""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from .limits import Deadline

_MOST_THREADS = 16

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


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
        executor = self.executor if len(items) > 1 else None
        futures = [executor.submit(job, item) for item in items] if executor else []
        results = []
        try:
            for number, item in enumerate(items):
                if noun:
                    self.tell(f"{noun} {number + 1} of {len(items)}")
                if futures:
                    wait([futures[number]], None if math.isinf(deadline.at) else deadline.remaining)
                # Past the deadline, a job that has not started ends sooner here than in the executor's queue.
                is_remote = futures and not futures[number].cancel()
                results.append(futures[number].result() if is_remote else job(item))
        finally:
            for future in futures:
                future.cancel()
        return results


ALONE = Workers()
