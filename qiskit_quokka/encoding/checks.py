"""The paper's checks of whether gates multiply to the identity, W, up to a phase."""

import math
from enum import Enum

from .basis import Basis
from .formula import Formula
from .gates import Gates, add_gates


class Check(Enum):
    """The cyclic checks count tr W and |tr W|². The linear-cyclic one sums tr(P W P W†) / 2ⁿ over single X and Z."""

    CYCLIC_COMPUTATIONAL = "cb"
    CYCLIC_PAULI = "pb"
    LINEAR_CYCLIC = "pb-linear-cyclic"

    @classmethod
    def named(cls, encoding: str) -> "Check":
        return cls("cb" if encoding == "auto" else encoding)

    @property
    def basis(self) -> Basis:
        return Basis.COMPUTATIONAL if self is Check.CYCLIC_COMPUTATIONAL else Basis.PAULI

    def threshold(self, width: int, infidelity: float) -> float:
        """Every W within this infidelity has such a count, or in the computational basis such a modulus."""
        if self is Check.LINEAR_CYCLIC:
            return 2 * width * (1 - 2 * infidelity)
        return float(
            4**width * (1 - infidelity) if self is Check.CYCLIC_PAULI else 2**width * math.sqrt(1 - infidelity)
        )

    def close(self, formula: Formula, gates: Gates, start: list[int], end: list[int]) -> None:
        """Leads from the state ``start`` through the gates to ``end``."""
        if self is Check.LINEAR_CYCLIC:
            formula.add_exactly_one(start)
        formula.add_equal(add_gates(formula, self.basis, gates, start, from_generator=self is Check.LINEAR_CYCLIC), end)


def cyclic_formula(check: Check, gates: Gates, width: int) -> Formula:
    """Scaled so that the identity counts 1, or 2n in the linear-cyclic check: 4ⁿ would overflow."""
    formula = Formula()
    state = formula.new_variables(width * check.basis.value)
    check.close(formula, gates, state, state)
    if check is not Check.LINEAR_CYCLIC:
        for _ in state:
            formula.scale(0.5)
    return formula


def linear_formula(gates: Gates, generator: int) -> Formula:
    """Counts tr(P W P W†) / 2ⁿ for the X or Z on one wire. Gates outside its light cone act on I, and are left out."""
    place, cone = {generator // 2: 0}, []
    for matrix, qubits in gates:
        if any(qubit in place for qubit in qubits):
            cone.append((matrix, tuple(place.setdefault(qubit, len(place)) for qubit in qubits)))
    formula = Formula()
    start = formula.new_variables(2 * len(place))
    for state in (start, add_gates(formula, Basis.PAULI, cone, start)):
        for wire, variable in enumerate(state):
            formula.add([variable if wire == generator % 2 else -variable])
    return formula
