"""Whether a compilation kept its promise: by its steps, or where they leave that open, by the two whole circuits."""

import logging
import math
from dataclasses import dataclass

from qiskit.circuit import QuantumCircuit

from ...algebra.tolerances import EXACT_INFIDELITY
from ...errors import InvalidInputError, OutOfBudgetError, VerificationError
from ...ir.budget import ErrorBudget, angle_of
from ...ir.gate_set import GateSet
from ...ir.trail import Piece, Trail
from ...limits import Deadline
from ...options import EquivalenceOptions, PassOptions
from ..comparison import Finding, compare_compiled
from .context import DIFFERENT
from .exact import seconds_for
from .links import Link
from .walk import Measured, Walk, total_of

_log = logging.getLogger("qiskit_quokka")

PASSED, NOT_CHECKED = "passed", "not checked"
ROUNDING_ALLOWANCE = angle_of(EXACT_INFIDELITY)
"""The angle by which the measured errors may exceed the stated bound. It is what counts as exact."""
LEAST_SECONDS = 10.0
"""For the check, however short the timeout of the compilation was."""


@dataclass(frozen=True)
class Evidence:
    given: QuantumCircuit
    result: QuantumCircuit
    clean: tuple[int, ...]
    infidelity_bound: float
    found: Measured
    """By the steps between the two."""

    def _exceeds_bound(self, error: float) -> bool:
        return error == DIFFERENT or min(error, math.pi / 2) > angle_of(self.infidelity_bound) + ROUNDING_ALLOWANCE

    @property
    def is_proof(self) -> bool:
        return self.found.error is not None and not self._exceeds_bound(self.found.error)

    @property
    def fault(self) -> str | None:
        """What the steps have shown to be wrong."""
        error, name = self.found.error, self.found.name
        if error == DIFFERENT:
            return f"{name} changed what the circuit does"
        if error is None or not self._exceeds_bound(error - self.found.of_rounding):
            return None
        return (
            f"the steps' errors add up to an infidelity of {ErrorBudget(spent=error).infidelity_bound:.3g}, above the "
            f"stated bound of {self.infidelity_bound:.3g}, and {name} has the greatest"
        )


def measure_steps(
    given: QuantumCircuit, whole: Piece, result: QuantumCircuit, trail: Trail, gate_set: GateSet, options: PassOptions
) -> Measured:
    """From the caller's circuit, through ``whole``, to the one that the caller gets."""
    deadline = Deadline.after(None if options.timeout is None else max(options.timeout, LEAST_SECONDS))
    limits = EquivalenceOptions(memory_limit=options.memory_limit, threads=options.threads)
    walk = Walk(trail, gate_set, limits, deadline)
    first, last = (Link(given.num_qubits, given.num_clbits, walk.context) for _ in range(2))
    parts = [
        Measured(first.error(given, whole.before, len(whole.wires)), "the import"),
        walk.measure(whole, "the pipeline"),
        Measured(last.error(result, whole.after, len(whole.wires)), "the export"),
    ]
    return total_of(parts, "the pipeline")


def compare_wholes(
    given: QuantumCircuit, result: QuantumCircuit, clean: tuple[int, ...], infidelity_bound: float = 0.0
) -> Finding:
    """With a limit on the time."""
    allowed = ErrorBudget(spent=angle_of(infidelity_bound) + ROUNDING_ALLOWANCE).infidelity_bound
    epsilon = allowed if infidelity_bound > EXACT_INFIDELITY else 0.0
    try:
        return compare_compiled(given, result, epsilon=epsilon, clean=clean, timeout=seconds_for(len(result)))
    except (OutOfBudgetError, InvalidInputError):  # the second is for a gate that is too wide to open
        return Finding.NOT_SHOWN


def verdict_of(evidence: Evidence) -> str:
    """Raises ``VerificationError`` for a difference."""
    if evidence.is_proof:
        return PASSED
    name, fault = evidence.found.name, evidence.fault
    finding = compare_wholes(evidence.given, evidence.result, evidence.clean, evidence.infidelity_bound)
    if finding is Finding.EQUIVALENT:
        return PASSED
    if fault or finding is Finding.DIFFERENT:
        fault = fault or f"the result is not within its bound of the circuit, and the steps fail to confirm {name}"
        raise VerificationError(f"The check failed: {fault}. Please report it, with the circuit and the options.")
    _log.warning("The result was not checked: the step of %s is beyond the checker's limits.", name)
    return NOT_CHECKED
