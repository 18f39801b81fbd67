"""The job that `reach` times. An earlier release runs it too, so it uses released names only."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from qiskit_quokka import OutOfBudgetError, synthesize

SECONDS, MEBIBYTES = 300, 7168


def prove(matrix: NDArray[np.complex128], gates: Sequence[str]) -> str:
    try:
        result = synthesize(matrix, gates, timeout=SECONDS, memory_limit=MEBIBYTES)
    except OutOfBudgetError as error:
        return f"ruled out below {error.lower_bound}"
    return f"depth {result.depth}, " + ("proven" if result.optimal else f"ruled out below {result.lower_bound}")
