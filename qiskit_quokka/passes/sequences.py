"""The long sequences on one qubit that approximation writes.

Each has the fewest T gates for its unitary, and no T gate inside it can meet one from elsewhere. So only its ends and
the gates between the sequences are worth a search.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..ir.circuit import Circuit
from ..ir.operations import Fence, Operation
from ..ir.trail import Piece, Skeleton, Step
from ..kernels.packed import FIXED_LABELS, NO_WIRE, PackedCircuit
from .settings import Pass, Settings, run_all

_NO_SEQUENCE = -1
_LEAST_T_GATES = 6
"""In a long sequence. Exact constructions have one or two T gates between a qubit's CX gates."""


def _is_one_of(circuit: PackedCircuit, *keys: str) -> NDArray[np.bool_]:
    return np.isin(circuit.rows[:, 0], [FIXED_LABELS.index(key) for key in keys])


def _sequence_numbers(circuit: PackedCircuit) -> NDArray[np.int64]:
    """For each operation, the number of the long sequence that it belongs to."""
    rows, meanings = circuit.rows, circuit.legend.meanings
    places, columns = np.nonzero(rows[:, 1:] != NO_WIRE)
    wires = rows[places, columns + 1]
    wide = np.flatnonzero(rows[:, 1] == NO_WIRE)
    wide_uses = np.array([(place, wire) for place in wide for wire in meanings[rows[place, 0]].wires], np.int64)
    if len(wide_uses):
        places, wires = np.append(places, wide_uses[:, 0]), np.append(wires, wide_uses[:, 1])
    # Wire by wire, a new sequence starts at every operation that is not a core gate on one qubit.
    order = np.lexsort((places, wires))
    places, wires = places[order], wires[order]
    is_member = _is_one_of(circuit, "h", "s", "sdg", "t", "tdg")[places]
    runs = np.cumsum(~is_member | (np.diff(wires, prepend=NO_WIRE) != 0))
    t_counts = np.bincount(runs, _is_one_of(circuit, "t", "tdg")[places])
    is_in_long_run = is_member & (t_counts[runs] >= _LEAST_T_GATES)
    numbers = np.full(len(rows), _NO_SEQUENCE)
    numbers[places[is_in_long_run]] = runs[is_in_long_run]
    return numbers


def t_gates_outside_sequences(circuit: PackedCircuit) -> int:
    return int(np.count_nonzero(_is_one_of(circuit, "t", "tdg") & (_sequence_numbers(circuit) == _NO_SEQUENCE)))


@dataclass(frozen=True)
class OutsideSequences(Pass[Settings]):
    """Runs passes that look for fewer T gates, with each long sequence as one fence."""

    passes: Sequence[Pass[Settings]]

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        packed = settings.pack(circuit)
        if not t_gates_outside_sequences(packed):
            return circuit
        sequences: dict[int, list[Operation]] = defaultdict(list)
        skeleton: list[Operation] = []
        for operation, number in zip(circuit.operations, _sequence_numbers(packed).tolist(), strict=True):
            if number == _NO_SEQUENCE:
                skeleton.append(operation)
                continue
            fence = -1 - number  # the circuit's own fences count up from 0
            if fence not in sequences:
                skeleton.append(Fence(operation.wires, fence))
            sequences[fence].append(operation)
        settings.workers.tell(f"reducing the T gates between {len(sequences)} sequences")
        found = run_all(self.passes, Circuit(skeleton, circuit.phase), settings)
        operations: list[Operation] = []
        for operation in found.operations:
            if isinstance(operation, Fence) and operation.number in sequences:
                operations += sequences[operation.number]
            else:
                operations.append(operation)
        result = Circuit(operations, found.phase)
        if settings.trail:
            parts = {fence: Piece.of(Circuit(gates), Circuit(gates)) for fence, gates in sequences.items()}
            settings.trail.add(Step("", circuit, result, skeleton=Skeleton(Circuit(skeleton), found, parts)))
        return result
