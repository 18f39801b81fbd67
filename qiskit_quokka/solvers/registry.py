"""Finds a back end by its registered name, or by the path of an executable."""

import os
import shutil
from functools import cache
from typing import Any, cast

from stevedore import ExtensionManager

from ..errors import InvalidInputError
from .external import ExternalSolver
from .protocol import Backend

NAMESPACE = "qiskit_quokka.solvers"


@cache
def _registered() -> dict[str, Any]:
    manager: Any = ExtensionManager(NAMESPACE)
    return {extension.name: extension.plugin for extension in manager}


def find_backend(solver: str) -> Backend:
    if solver in _registered():
        return cast(Backend, _registered()[solver]())
    if path := shutil.which(os.path.expanduser(solver)):
        return ExternalSolver(os.path.abspath(path))
    names = ", ".join(_registered())
    raise InvalidInputError(
        f"The solver {solver!r} is neither a registered back end ({names}) nor an executable file; give one of those."
    )
