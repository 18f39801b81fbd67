"""The paper's cyclic checks, for a target C of which only the first 2ᵐ columns count.

Unit clauses hold the other qubits at |0⟩ before the layers, so the sum runs over the inputs that count. With V for
those columns of the circuit, the computational basis counts tr(C†V), and the Pauli basis |tr(C†V)|². Where each column
may have a phase of its own, the sum keeps to the strings of I and Z, which leaves Σⱼ |⟨cⱼ|vⱼ⟩|².
"""

import numpy as np

from ..algebra import pauli_basis
from ..errors import InvalidInputError
from ..ir.specification import Specification
from .basis import Basis, Table
from .checks import Check
from .cubes import Cubes
from .diagram import add_diagram
from .formula import Formula
from .gates import MAX_CUBE_BITS


def check_for(specification: Specification, encoding: str) -> Check:
    if specification.is_whole:
        return Check.named(encoding)
    check = Check.CYCLIC_PAULI if specification.relative and encoding == "auto" else Check.named(encoding)
    if specification.relative and check is not Check.CYCLIC_PAULI:
        raise InvalidInputError(f"The encoding {encoding!r} cannot leave relative phases free; use encoding='pb'.")
    if check is Check.LINEAR_CYCLIC:
        raise InvalidInputError(
            f"The encoding {encoding!r} needs a whole unitary; for a state, an isometry or ancillas use 'cb' or 'pb'."
        )
    return check


def threshold_for(specification: Specification, check: Check, infidelity: float) -> float:
    """The least count, or modulus, of a circuit within this infidelity."""
    if specification.relative:
        return float(2**specification.inputs * (1 - infidelity))
    return check.threshold(specification.inputs, infidelity)


def close_on_columns(
    formula: Formula, specification: Specification, basis: Basis, before: list[int], after: list[int]
) -> None:
    """Leads from the state after the layers, through the columns' adjoint, back to the state before them."""
    # Copies, so that each wire is in a clause even where the table does not depend on it.
    inputs, outputs = formula.new_variables(len(before)), formula.new_variables(len(after))
    formula.add_equal([*before, *after], [*inputs, *outputs])
    wires = list(range(len(before)))
    free = wires[: specification.inputs * basis.value]
    if basis is Basis.COMPUTATIONAL:
        held, table = wires[len(free) :], Table.of(specification.columns.conj().T)
    else:
        # |0⟩⟨0| is half of I + Z, so a qubit that starts there has no x bit, and either z bit.
        held = wires[0 if specification.relative else len(free) :: 2]
        free = [wire for wire in free if wire not in held]
        strings = np.arange(4**specification.inputs)
        if specification.relative:
            strings = strings[strings & pauli_basis.X_BITS == 0]
        table = Table.of_images(specification.columns, strings)
    for wire in held:
        formula.add([-inputs[wire]])
    variables = outputs + [inputs[wire] for wire in free]
    if table.bits <= MAX_CUBE_BITS:
        Cubes.of(table).add_to(formula, variables)
    else:
        inputs_first = [*range(len(outputs), table.bits), *wires]
        add_diagram(formula, table, variables, inputs_first, eager=True)
