"""Our own solver. Its processes stay alive between formulas, and so keep their tables."""

import atexit
import os
import shutil
import sysconfig
from functools import cache
from pathlib import Path

from ..errors import InvalidInputError, SolverError
from ..limits import Deadline
from .channel import Channel
from .protocol import Request

_GRACE_SECONDS = 0.5  # for the solver to report its bound after its own time limit

_idle: list[Channel] = []


@cache
def executable() -> str:
    folders = [
        sysconfig.get_path("scripts"),
        sysconfig.get_path("scripts", sysconfig.get_preferred_scheme("user")),
        str(Path(__file__).parents[2] / "bin"),  # pip install --target
        *os.get_exec_path(),
    ]
    if path := shutil.which("quokka-d4max", path=os.pathsep.join(folders)):
        return path
    raise SolverError("The program quokka-d4max is not installed beside this Python; reinstall qiskit-quokka with pip.")


def cache_folder() -> str:
    """Empty if tables are not kept on disk."""
    if (folder := os.environ.get("QISKIT_QUOKKA_CACHE")) is None:
        folder = os.path.join(os.environ.get("XDG_CACHE_HOME") or "~/.cache", "qiskit-quokka")
    return folder and os.path.abspath(os.path.expanduser(folder))


@atexit.register
def stop_idle_solvers() -> None:
    while _idle:
        _idle.pop().close()


def _take_channel() -> Channel:
    try:
        while not (channel := _idle.pop()).is_alive:
            channel.close()
    except IndexError:
        return Channel([executable(), "--serve"])
    return channel


def _message(request: Request) -> bytes:
    folder = cache_folder()
    limits = {
        "--timeout": min(request.timeout, 1e9),
        "--work": request.work,
        "--memory": request.memory_limit,
        "--threads": request.threads,
        "--decide": int(request.threshold is not None),
        "--cache": "" if "\t" in folder or "\n" in folder else folder,
    }
    flags = request.d4max_flags() + [f"{flag}={value}" for flag, value in limits.items() if value is not None]
    formula = request.dimacs.encode()
    return os.fsencode("\t".join([str(len(formula)), *flags])) + b"\n" + formula


class BundledSolver:
    finds_least_depth = True
    """It answers with a word of least depth, so it may be asked about many layers at once, and without pruning."""

    def solve(self, request: Request) -> str:
        channel = _take_channel()
        try:
            text = channel.exchange(_message(request), Deadline.after(request.timeout + _GRACE_SECONDS))
        except BaseException as error:
            channel.close()
            if isinstance(error, EOFError):
                raise SolverError(f"The solver died; if memory ran out, lower memory_limit. {error}".strip()) from error
            raise
        _idle.append(channel)
        if text.startswith("\ne "):
            raise InvalidInputError(f"The solver refused the formula: {text.splitlines()[1][2:]}")
        return text
