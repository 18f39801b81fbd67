"""The command's progress bar."""

from contextlib import AbstractContextManager

from ..progress import ProgressBar


def ProgressLine(text: str) -> AbstractContextManager[ProgressBar]:
    return ProgressBar().shown(text)
