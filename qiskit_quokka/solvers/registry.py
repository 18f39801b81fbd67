"""Finds a back end by its registered name, or by the path of an executable."""

import os
import shutil
from functools import cache
from typing import Any, cast

from stevedore import DriverManager, ExtensionManager
from stevedore.exception import NoMatches

from ..errors import InvalidInputError
from .external import ExternalSolver
from .protocol import Backend

NAMESPACE = "qiskit_quokka.solvers"


@cache
def _registered(name: str) -> Backend | None:
    try:
        manager: Any = DriverManager(NAMESPACE, name, invoke_on_load=True, warn_on_missing_entrypoint=False)
    except NoMatches:
        return None
    return cast(Backend, manager.driver)


def find_backend(solver: str) -> Backend:
    if os.sep not in solver and (backend := _registered(solver)):
        return backend
    if path := shutil.which(os.path.expanduser(solver)):
        return ExternalSolver(os.path.abspath(path))
    names = ", ".join(ExtensionManager(NAMESPACE).names())
    raise InvalidInputError(
        f"The solver {solver!r} is neither a registered back end ({names}) nor an executable file; give one of those."
    )
