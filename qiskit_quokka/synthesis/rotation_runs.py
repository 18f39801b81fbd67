"""Leaves as few inexact one-qubit matrices in a word as merging can: equal phases far apart, then whole runs."""

import cmath
import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..encoding.gate_set import Step
from ..linalg import Matrix, product
from .rewriting.folding import fold
from .rewriting.gathering import gather
from .rewriting.nodes import CORE, GATES_FOR, PHASE, Node, nodes_of
from .words import FENCE, Word

_MARK = FENCE + "~"
_H = CORE.by_key["h"].matrix


class Inexact:
    """One-qubit matrices that wait for an approximation. In a word, each is a fence."""

    def __init__(self) -> None:
        self._matrices: list[Matrix] = []

    def key_for(self, matrix: Matrix) -> str:
        self._matrices.append(matrix)
        return f"{_MARK}{len(self._matrices) - 1}"

    def get(self, key: str) -> Matrix | None:
        return self._matrices[int(key[len(_MARK) :])] if key.startswith(_MARK) else None


def _is_diagonal(matrix: Matrix) -> bool:
    return bool(abs(matrix[0, 1]) < 1e-15)


def merge_phases(steps: Sequence[Step], inexact: Inexact) -> Word:
    """From core gates to core gates."""
    nodes: list[Node] = []
    phase = 0.0
    for node in nodes_of(steps):
        matrix, frame = inexact.get(node[0]), list[Node]()
        if matrix is not None and not _is_diagonal(matrix):
            matrix, frame = _H @ matrix @ _H, [("h", node[1], 0)]
        if matrix is not None and _is_diagonal(matrix):
            phase += cmath.phase(matrix[0, 0])
            nodes += [*frame, (PHASE, node[1], cmath.phase(matrix[1, 1] / matrix[0, 0]) * 4 / math.pi), *frame]
        else:
            nodes.append(node)
    for _ in range(2):
        nodes, lacking = fold(gather(nodes, lambda qubits: len(qubits) == 1), lambda _: False)
        phase += lacking
    merged: list[Step] = []
    for kind, wires, k in nodes:
        if kind != PHASE:
            merged.append((kind, wires))
        elif k == round(k):
            merged += [(gate, wires) for gate in GATES_FOR[round(k) % 8]]
        else:
            merged.append((inexact.key_for(np.diag([1, cmath.exp(1j * math.pi * k / 4)])), wires))
    return Word(merged, phase)


def merge_runs(steps: Sequence[Step], inexact: Inexact, least_angles: int) -> list[Step]:
    """Makes one matrix of each run of one-qubit gates that has so many inexact angles. A generic matrix has three."""
    result: list[Step] = []
    runs: dict[int, list[str]] = defaultdict(list)

    def close(wire: int) -> None:
        keys = runs.pop(wire, [])
        matrices = [inexact.get(key) for key in keys]
        if sum(1 if _is_diagonal(matrix) else 3 for matrix in matrices if matrix is not None) >= least_angles:
            factors = [CORE.by_key[key].matrix if m is None else m for key, m in zip(keys, matrices, strict=True)]
            keys = [inexact.key_for(product(((factor, (0,)) for factor in factors), 1))]
        result.extend((key, (wire,)) for key in keys)

    for key, wires in steps:
        if len(wires) == 1 and (key in CORE.by_key or key.startswith(_MARK)):
            runs[wires[0]].append(key)
        else:
            for wire in wires:
                close(wire)
            result.append((key, wires))
    for wire in sorted(runs):
        close(wire)
    return result
