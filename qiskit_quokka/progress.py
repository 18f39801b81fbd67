"""A bar on a terminal that shows the work in hand, how far it is, and the time so far."""

import os
import re
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, NamedTuple

from .errors import InvalidInputError

ProgressLike = Callable[[str], None] | bool | None

_SECONDS_BETWEEN_DRAWS = 0.2
_USUAL_SIZE = os.terminal_size((80, 24))
"""For a terminal that gives its size as zero, on which tqdm would draw nothing."""
_COUNTED_STEP = re.compile(r".* (?P<number>\d+) of (?P<total>\d+)")
"""As in "slice 3 of 8", which means that two are done."""


class Count(NamedTuple):
    done: int
    total: int


class ProgressBar:
    """A ``progress`` callback. It only notes the text: a thread draws, so that the clock runs through a long step."""

    def __init__(self) -> None:
        self._text, self._is_shown = "", False

    def __call__(self, text: str) -> None:
        self._text = text

    @contextmanager
    def shown(self, text: str, circuits: Callable[[], Count] | None = None) -> Iterator["ProgressBar"]:
        """The bar is as long as the share of ``circuits`` that is done, or without them that of the step in hand."""
        if self._is_shown or sys.stderr is None or not sys.stderr.isatty():
            yield self
            return
        self._text, self._is_shown, has_ended = text, True, threading.Event()
        drawing = threading.Thread(target=self._draw, args=(has_ended, circuits), name="qiskit-quokka bar", daemon=True)
        drawing.start()
        try:
            yield self
        finally:
            has_ended.set()
            drawing.join()
            self._is_shown = False

    def _draw(self, has_ended: threading.Event, circuits: Callable[[], Count] | None) -> None:
        if has_ended.wait(_SECONDS_BETWEEN_DRAWS):  # quick work shows nothing
            return
        from tqdm import tqdm

        with tqdm(bar_format="{desc}", leave=False, nrows=_USUAL_SIZE.lines, ncols=_columns()) as bar:
            while not has_ended.is_set():
                bar.desc, count = _line(self._text, circuits() if circuits else None)
                bar.n, bar.total = count or (0, None)
                bar.bar_format = "{desc} ({elapsed})" + (" {percentage:3.0f}%|{bar}|" if count else "")
                bar.ncols = _columns()
                bar.refresh()
                has_ended.wait(_SECONDS_BETWEEN_DRAWS)


def _columns() -> int:
    """One short of the terminal's, since a full line would wrap."""
    try:
        columns = os.get_terminal_size(sys.stderr.fileno()).columns
    except (OSError, ValueError):
        columns = 0
    return (columns or _USUAL_SIZE.columns) - 1


def _line(text: str, circuits: Count | None) -> tuple[str, Count | None]:
    if circuits:
        return f"{circuits.done} of {circuits.total} circuits done, {text}", circuits
    step = _COUNTED_STEP.match(text)
    return text, Count(max(int(step["number"]) - 1, 0), int(step["total"])) if step else None


def callback_of(progress: Any) -> Callable[[str], None] | None:
    """From the user's ``progress``, which it checks."""
    if progress is True:
        return ProgressBar()
    if progress is None or progress is False:
        return None
    if not callable(progress):
        raise InvalidInputError(f"progress must be a function that takes a text, or True for a bar, not {progress!r}.")
    callback: Callable[[str], None] = progress
    return callback


def showing(progress: Callable[[str], None] | None) -> AbstractContextManager[object]:
    """Shows the bar, if that is what the callback is."""
    return progress.shown("compiling") if isinstance(progress, ProgressBar) else nullcontext()
