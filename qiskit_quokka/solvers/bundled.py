"""Our own solver. Its processes stay alive between formulas, and so keep their tables and the
first parts of formulas: of a formula in two parts, a process that holds the first gets only the rest.
"""

import atexit
import os
import shutil
import sysconfig
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from ..errors import InvalidInputError, SolverError
from ..limits import Deadline
from .channel import Channel
from .protocol import Request

_GRACE_SECONDS = 0.5  # for the solver to report its bound after its own time limit
_SLOTS, _MAX_KEPT_BYTES = 64, 1 << 20  # the solver's limits on first parts


class _Process:
    def __init__(self) -> None:
        self.channel = Channel([executable(), "--serve"])
        self._slots: dict[str, int] = {}  # by the first part that each holds; the last used is last

    def answer(self, request: Request, deadline: Deadline) -> str:
        if request.parts is None or len(request.parts[0]) > _MAX_KEPT_BYTES:
            return self._exchange(request.dimacs, _flags(request), deadline)
        first, rest = request.parts
        return self._exchange(rest, [*_flags(request), f"--after={self._slot_with(first, deadline)}"], deadline)

    def _slot_with(self, first: str, deadline: Deadline) -> int:
        slot = self._slots.pop(first, None)
        if slot is None:
            slot = len(self._slots)
            if slot == _SLOTS:
                slot = self._slots.pop(next(iter(self._slots)))
            if refusal := _refusal(self._exchange(first, [f"--keep={slot}"], deadline)):
                raise refusal
        self._slots[first] = slot
        return slot

    def _exchange(self, dimacs: str, flags: list[str], deadline: Deadline) -> str:
        formula = dimacs.encode()
        return self.channel.exchange(os.fsencode("\t".join([str(len(formula)), *flags])) + b"\n" + formula, deadline)


_idle: list[_Process] = []


def folders_beside(library: Path) -> list[str]:
    """Where an installer puts the programs of a package whose modules it puts beside this file."""
    packages = library.resolve().parent
    # The first is for pip install --target, and the second for an environment or a prefix, with lib/pythonX.Y between.
    return [str(folder / "bin") for folder in (packages, *packages.parents[2:3])]


@cache
def executable() -> str:
    """The one that was installed with this package comes first, since its environment need not be the active one."""
    kernels = find_spec("qiskit_quokka_kernels")  # in an editable install too, it lies among the installed packages
    folders = [
        *folders_beside(Path(kernels.origin if kernels and kernels.origin else Path(__file__).parents[1])),
        sysconfig.get_path("scripts"),
        sysconfig.get_path("scripts", sysconfig.get_preferred_scheme("user")),
        *os.get_exec_path(),
    ]
    if path := shutil.which("quokka-d4max", path=os.pathsep.join(folders)):
        return path
    raise SolverError(
        "The program quokka-d4max is not installed beside this package; reinstall qiskit-quokka with pip."
    )


def cache_folder() -> str:
    """Empty if tables are not kept on disk."""
    if (folder := os.environ.get("QISKIT_QUOKKA_CACHE")) is None:
        folder = os.path.join(os.environ.get("XDG_CACHE_HOME") or "~/.cache", "qiskit-quokka")
    return folder and os.path.abspath(os.path.expanduser(folder))


@atexit.register
def stop_idle_solvers() -> None:
    while _idle:
        _idle.pop().channel.close()


def _take_process() -> _Process:
    try:
        while not (process := _idle.pop()).channel.is_alive:
            process.channel.close()
    except IndexError:
        return _Process()
    return process


def _refusal(text: str) -> InvalidInputError | None:
    if text.startswith("\ne "):
        return InvalidInputError(f"The solver refused the formula: {text.splitlines()[1][2:]}")
    return None


def _flags(request: Request) -> list[str]:
    folder = cache_folder()
    limits = {
        "--timeout": min(request.timeout, 1e9),
        "--work": request.work,
        "--memory": request.memory_limit,
        "--threads": request.threads,
        "--decide": int(request.threshold is not None),
        "--cache": "" if "\t" in folder or "\n" in folder else folder,
    }
    return request.d4max_flags() + [f"{flag}={value}" for flag, value in limits.items() if value is not None]


class BundledSolver:
    finds_least_depth = True
    """It answers with a circuit of least depth, so it may be asked about many layers at once, and without pruning."""
    keeps_first_parts = True
    """It reads a request's ``parts``."""

    def solve(self, request: Request) -> str:
        process = _take_process()
        try:
            text = process.answer(request, Deadline.after(request.timeout + _GRACE_SECONDS))
        except BaseException as error:
            process.channel.close()
            if isinstance(error, EOFError):
                raise SolverError(f"The solver died; if memory ran out, lower memory_limit. {error}".strip()) from error
            raise
        _idle.append(process)
        if refusal := _refusal(text):
            raise refusal
        return text
