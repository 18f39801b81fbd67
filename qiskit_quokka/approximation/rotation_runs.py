"""Leaves as few inexact one-qubit matrices in a word as merging can: equal phases far apart, then whole runs."""

import cmath
import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..model.core import CORE, GATES_FOR
from ..model.linalg import Matrix, product
from ..model.words import Kind, Step, Word
from ..rewriting.packed import PackedWord
from ..rewriting.rules import Nodes, Phase, fold, gather

_H = CORE.by_key["h"].matrix


class Inexact:
    """One-qubit matrices that wait for an approximation. In a word, each is a step of the kind ROTATION."""

    def __init__(self) -> None:
        self._matrices: list[Matrix] = []

    def step_for(self, matrix: Matrix, wires: tuple[int, ...]) -> Step:
        self._matrices.append(matrix)
        return Step(str(len(self._matrices) - 1), wires, Kind.ROTATION)

    def get(self, step: Step) -> Matrix | None:
        return self._matrices[int(step.key)] if step.kind is Kind.ROTATION else None


def _is_diagonal(matrix: Matrix) -> bool:
    return bool(abs(matrix[0, 1]) < 1e-15)


def merge_phases(word: Word, inexact: Inexact) -> Word:
    """From core gates to core gates."""
    steps: list[Step] = []
    angles, phase = {}, word.phase
    for step in word.steps:
        matrix, frame = inexact.get(step), list[Step]()
        if matrix is not None and not _is_diagonal(matrix):
            matrix, frame = _H @ matrix @ _H, [Step("h", step.wires)]
        if matrix is not None and _is_diagonal(matrix):
            phase += cmath.phase(matrix[0, 0])
            angles[step.key] = cmath.phase(matrix[1, 1] / matrix[0, 0]) * 4 / math.pi
            steps += [*frame, step, *frame]
        else:
            steps.append(step)
    nodes = Nodes.of(PackedWord.of(Word(steps, phase), CORE), angles)
    for _ in range(2):
        nodes = fold(gather(nodes, None, widest_parity=1), None, widest_parity=1)
    merged: list[Step] = []
    for node in nodes:
        if not isinstance(node, Phase):
            merged.append(node)
        elif node.eighths.is_integer():
            merged += [Step(gate, node.wires) for gate in GATES_FOR[int(node.eighths) % 8]]
        else:
            merged.append(inexact.step_for(np.diag([1, cmath.exp(1j * math.pi * node.eighths / 4)]), node.wires))
    return Word(merged, nodes.phase)


def merge_runs(steps: Sequence[Step], inexact: Inexact, least_angles: int) -> list[Step]:
    """Makes one matrix of each run of one-qubit gates that has so many inexact angles. A generic matrix has three."""
    result: list[Step] = []
    runs: dict[int, list[Step]] = defaultdict(list)

    def close(wire: int) -> None:
        run = runs.pop(wire, [])
        matrices = [inexact.get(step) for step in run]
        if sum(1 if _is_diagonal(matrix) else 3 for matrix in matrices if matrix is not None) >= least_angles:
            factors = [CORE.by_key[step.key].matrix if m is None else m for step, m in zip(run, matrices, strict=True)]
            run = [inexact.step_for(product(((factor, (0,)) for factor in factors), 1), (wire,))]
        result.extend(run)

    for step in steps:
        if len(step.wires) == 1 and step.kind in (Kind.GATE, Kind.ROTATION):
            runs[step.wires[0]].append(step)
        else:
            for wire in step.wires:
                close(wire)
            result.append(step)
    for wire in sorted(runs):
        close(wire)
    return result
