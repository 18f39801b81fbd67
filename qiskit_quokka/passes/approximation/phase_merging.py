"""Merges inexact phases that are equal, however far apart. Any other matrix is taken as its three Euler angles."""

import cmath
import math

import numpy as np

from ...algebra.linalg import Matrix
from ...ir.circuit import Circuit, Gate
from ...ir.core import CORE, GATES_FOR
from ...kernels.packed import PackedCircuit
from ...kernels.rules import Nodes, Phase, fold, gather, push_paulis
from .inexact import Inexact

_ROUNDING = 1e-15


def _phase_matrix(eighths: float) -> Matrix:
    return np.diag([1, cmath.exp(1j * math.pi * eighths / 4)])


def _as_phases(matrix: Matrix) -> tuple[list[float], float]:
    """The angles of P(first), H, P(middle), H, P(last), or of one phase if that is enough, and the global phase."""
    (a, b), (c, d) = matrix.tolist()
    if abs(b) < _ROUNDING:
        return [cmath.phase(d / a)], cmath.phase(a)
    # H·P(θ)·H is e^(iθ/2)·[[cos, -i·sin], [-i·sin, cos]] of θ/2. Small entries have unsure angles, which matter little.
    middle = 2 * math.atan2(abs(b), abs(a))
    corner = cmath.phase(a) if abs(a) > _ROUNDING else cmath.phase(1j * b)
    first = cmath.phase(1j * b) - corner
    last = cmath.phase(d) - corner - first if abs(a) > abs(b) else cmath.phase(1j * c) - corner
    return [first, middle, last], corner - middle / 2


def merge_phases(word: Circuit, inexact: Inexact) -> Circuit:
    """From core gates and rotations to the same."""
    steps: list[Gate] = []
    eighths: dict[str, float] = {}
    phase = word.phase
    for step in word.operations:
        if (matrix := inexact.get(step)) is None:
            steps.append(step)
            continue
        angles, turn = _as_phases(matrix)
        phase += turn
        for place, angle in enumerate(angles):
            if place:
                steps.append(Gate("h", step.wires))
            steps.append(step._replace(key=str(len(eighths))))
            eighths[steps[-1].key] = angle * 4 / math.pi
    nodes = Nodes.of(PackedCircuit.of(Circuit(steps, phase), CORE), eighths)
    for _ in range(2):
        nodes = gather(push_paulis(fold(nodes, None, widest_parity=1)), None, widest_parity=1)
    merged: list[Gate] = []
    for node in nodes:
        if not isinstance(node, Phase):
            merged.append(node)
        elif node.eighths.is_integer():
            merged += [Gate(gate, node.wires) for gate in GATES_FOR[int(node.eighths) % 8]]
        else:
            merged.append(inexact.step_for(_phase_matrix(node.eighths), node.wires))
    return Circuit(merged, nodes.phase)
