"""States and gates as clauses. A state is a list of variables, those of qubit 0 first."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from ..algebra.linalg import Matrix, Placed
from ..ir.pauli import set_bits
from .basis import Basis, Table
from .cubes import Cubes
from .diagram import add_diagram
from .formula import Formula

Gates = Iterable[Placed]

MAX_CUBE_BITS = 8
"""A larger table becomes a decision diagram, since a cover works on sets of 2^bits indices."""


def add_state(formula: Formula, basis: Basis, amplitudes: Matrix) -> list[int]:
    """New variables whose weighted count, at each assignment, is the state's amplitude or coefficient there."""
    table = basis.state_table(amplitudes)
    state = formula.new_variables(table.bits)
    Cubes.of(table).add_to(formula, state)
    return state


def _without_copies(table: Table) -> tuple[Table, list[int]]:
    """Drops each output that always equals its input. Also gives the wires whose outputs remain."""
    wires = table.bits // 2
    outputs, inputs = np.divmod(table.indices, 2**wires)
    changes = int(np.bitwise_or.reduce(inputs ^ outputs))
    changed = list(set_bits(changes))
    for place, wire in enumerate(changed):
        output_bit = (outputs >> wire) & 1
        inputs |= output_bit << (wires + place)
    return Table(wires + len(changed), inputs, table.values), changed


@lru_cache(maxsize=1024)
def _prepare(content: bytes, size: int, basis: Basis, generators_only: bool) -> tuple[Cubes | Table, list[int]]:
    unitary = np.frombuffer(content, dtype=np.complex128).reshape(size, size)
    table, changed = _without_copies(basis.gate_table(unitary, generators_only=generators_only))
    return Cubes.of(table) if table.bits <= MAX_CUBE_BITS else table, changed


def add_gates(
    formula: Formula, basis: Basis, gates: Gates, state: list[int], *, from_generator: bool = False
) -> list[int]:
    """Gives the state after the gates. ``from_generator`` promises that ``state`` is a single X or Z."""
    state = list(state)
    for matrix, qubits in gates:
        if not qubits:
            if basis is Basis.COMPUTATIONAL:
                formula.scale(complex(matrix[0, 0]))
            continue
        places = basis.wires_of(qubits)
        prepare = _prepare if len(qubits) <= 3 else _prepare.__wrapped__  # wider tables are too large to keep
        relation, changed = prepare(matrix.tobytes(), len(matrix), basis, from_generator and len(places) == len(state))
        outputs = formula.new_variables(len(changed))
        variables = [state[place] for place in places] + outputs
        if isinstance(relation, Cubes):
            relation.add_to(formula, variables)
        else:
            wires = [*range(len(places)), *changed]
            add_diagram(formula, relation, variables, sorted(range(len(wires)), key=wires.__getitem__))
        for wire, output in zip(changed, outputs, strict=True):
            state[places[wire]] = output
        from_generator = False
    return state
