"""One line on a terminal that shows the work in hand and the time so far."""

import sys
import threading
import time


class ProgressLine:
    def __init__(self, text: str) -> None:
        self._text, self._done = text, threading.Event()
        self._thread = threading.Thread(target=self._show, daemon=True)

    def __call__(self, text: str) -> None:
        self._text = text

    def __enter__(self) -> "ProgressLine":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()

    def _show(self) -> None:
        start = time.monotonic()
        if sys.stderr.isatty():
            while not self._done.wait(0.2):
                print(f"\r\x1b[K{self._text} ({time.monotonic() - start:.0f} s)", end="", file=sys.stderr, flush=True)
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
