"""Whether a compilation kept its promise."""

import logging
import math

from ...algebra.tolerances import EXACT_INFIDELITY
from ...errors import VerificationError
from ...ir.budget import ErrorBudget, angle_of
from .context import DIFFERENT
from .walk import Measured

_log = logging.getLogger("qiskit_quokka")

PASSED, NOT_CHECKED = "passed", "not checked"
ROUNDING_ALLOWANCE = angle_of(EXACT_INFIDELITY)
"""The angle by which the measured errors may exceed the stated bound. It is what counts as exact."""


def verdict_of(found: Measured, infidelity_bound: float) -> str:
    if found.error is None:
        _log.warning("The result was not checked: the step %s is beyond the checker's limits.", found.name)
        return NOT_CHECKED
    if found.error == DIFFERENT:
        raise VerificationError(f"The check failed: {found.name} changed what the circuit does.")
    if min(found.error, math.pi / 2) > angle_of(infidelity_bound) + ROUNDING_ALLOWANCE:
        measured = ErrorBudget(spent=found.error).infidelity_bound
        raise VerificationError(
            f"The check failed: the steps' errors add up to an infidelity of {measured:.3g}, above the stated bound "
            f"{infidelity_bound:.3g}, and {found.name} has the greatest."
        )
    return PASSED
