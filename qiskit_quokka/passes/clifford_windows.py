"""Asks python-sat for the Clifford gates of each window, in one layer less than its wires' times now allow.

A tableau is a Boolean matrix, so SAT reaches windows that are too wide for counting. A wire has no gates in the formula
before it arrives, or once its tail must start. So the answer need not be shallow by itself, only fit where it stands.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations, product

import numpy as np
from numpy.typing import NDArray

from ..ir.circuit import Circuit, Gate, depth_of
from ..ir.clifford import CliffordFrame
from ..ir.coupling import Edges, is_allowed
from ..ir.gate_set import GateSet
from ..ir.pauli import PauliString
from ..ir.tableaus import frame_of
from ..search.boolean_depth import fit_clifford
from .settings import Pass, Settings
from .windows import Shape, Window, WindowSweep

LINEAR_GATES = GateSet.of(["cx"])
REAL_GATES = GateSet.of(["h", "cx"])
CLIFFORD_GATES = GateSet.of(["h", "s", "sdg", "cx"])

_SPARE_LAYERS = 1  # before and after a window's gates, for wires with slack. More make the formula slow.


@dataclass(frozen=True)
class FitCliffords(Pass[Settings]):
    """No deeper, and with the same T gates. The gate set must hold the core gates."""

    gates: GateSet
    """What a window holds, and what its replacement is made of: CLIFFORD_GATES, or a part of them."""
    shapes: tuple[Shape, ...]
    """One for each sweep."""
    least_layers: int
    """A window with fewer is left as it is."""
    conflicts: int
    """For a circuit that is all such windows. A formula is charged for its size too."""
    conflicts_per_question: int

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        # A circuit with few such windows has little to gain, so its budget falls with the square of their share.
        stretches = _stretches(circuit, self.gates, settings)
        share = stretches[stretches >= self.least_layers].sum() / max(1, settings.cost(circuit).depth)
        conflicts = int(self.conflicts * share * share)
        # To sweep past a gate takes about as long as a conflict, even where no window needs a formula.
        shapes = self.shapes[: conflicts // max(1, len(circuit.operations))]
        if conflicts < self.conflicts_per_question or not shapes:
            return circuit
        settings.workers.tell(f"SAT windows, at depth {settings.cost(circuit).depth}")
        fitter = _Fitter(self, conflicts, settings)
        return WindowSweep(self.gates.by_key, settings.edges, fitter.refit, fitter.is_over).run(circuit, shapes)


def _stretches(circuit: Circuit, gates: GateSet, settings: Settings) -> NDArray[np.int64]:
    """The lengths of the runs of layers in which the critical paths have only these gates."""
    packed = settings.pack(circuit)
    starts, depth = packed.timing().starts, packed.cost.depth
    is_critical = starts + packed.reversed().timing().starts[::-1] == depth - 1
    is_other = np.array([not isinstance(each, Gate) or each.key not in gates.by_key for each in packed.legend.meanings])
    breaks = np.sort(starts[is_critical & is_other[packed.rows[:, 0]]])
    return np.diff(breaks, prepend=-1, append=depth) - 1


class _Fitter:
    def __init__(self, limits: FitCliffords, conflicts: int, settings: Settings) -> None:
        self._limits, self._settings = limits, settings
        self._conflicts_left = conflicts
        self._failed: set[tuple[tuple[Gate, ...], tuple[range, ...], Edges]] = set()

    def is_over(self) -> bool:
        return self._conflicts_left <= 0 or self._settings.deadline.passed

    def refit(self, window: Window) -> Circuit[Gate] | None:
        if not self._is_promising(window.gates):
            return None
        target, best = frame_of(window.gates, self._limits.gates, window.width), window.gates
        while best and not self.is_over() and (found := self._shorter(target, window, best)) is not None:
            best = found
        self._settings.blocks.add(tried=1, improved=int(best is not window.gates))
        return None if best is window.gates else Circuit(best, _phase_between(window.gates, best, window.width))

    def _is_promising(self, gates: Sequence[Gate]) -> bool:
        """Other gates seldom help CX gates alone, which have a far smaller formula of their own."""
        if self._limits.gates != LINEAR_GATES and _are_linear(gates):
            return False
        return depth_of(gates) >= self._limits.least_layers

    def _shorter(self, target: CliffordFrame, window: Window, gates: list[Gate]) -> list[Gate] | None:
        depth = window.depth_with(gates) - 1
        if _least_depth(target, window) > depth:
            return None
        spans = _spans(window, gates, depth)
        question = (tuple(gates), spans, window.edges)
        if question in self._failed:
            return None
        allowed = self._limits.gates
        conflicts = min(self._limits.conflicts_per_question, self._conflicts_left)
        fit = fit_clifford(target, allowed, window.edges, spans, conflicts, self._settings.deadline)
        # Writing the clauses that carry one wire's strings past one gate takes about as long as a conflict.
        size = window.width * max(span.stop for span in spans) * len(allowed.placements(window.width, window.edges))
        self._conflicts_left -= fit.conflicts + size
        if fit.gates is None:
            self._failed.add(question)
        return fit.gates


def _are_linear(gates: Sequence[Gate]) -> bool:
    return all(gate.key == "cx" for gate in gates)


def _spans(window: Window, gates: Sequence[Gate], depth: int) -> tuple[range, ...]:
    """The layers in which each wire may work, counted from the first of all."""
    ends = window.ends_with(gates)
    first = min(max(window.arrivals[wire] for wire in gate.wires) for gate in gates) - _SPARE_LAYERS
    first = max(first, min(window.arrivals))
    last = max(ends[wire] for gate in gates for wire in gate.wires) + _SPARE_LAYERS
    return tuple(
        range(max(arrival - first, 0), min(depth - tail, last) - first)
        for arrival, tail in zip(window.arrivals, window.tails, strict=True)
    )


@lru_cache(maxsize=256)
def _distances(edges: Edges, width: int) -> list[list[float]]:
    """By Floyd and Warshall's method. A CX carries Z against its direction, so an edge counts both ways."""
    distances = [[0 if a == b else math.inf for b in range(width)] for a in range(width)]
    for a, b in permutations(range(width), 2):
        if is_allowed((a, b), edges):
            distances[a][b] = distances[b][a] = 1
    for via, a, b in product(range(width), repeat=3):
        distances[a][b] = min(distances[a][b], distances[a][via] + distances[via][b])
    return distances


def _least_depth(target: CliffordFrame, window: Window) -> float:
    """An input reaches the outputs that depend on it by one edge a layer. This saves most hopeless formulas."""
    depth = 0.0
    for wire, distances in enumerate(_distances(window.edges, window.width)):
        x_image, z_image = target.x_images[wire], target.z_images[wire]
        reached = x_image.x | x_image.z | z_image.x | z_image.z
        is_changed = (x_image, z_image) != (PauliString(1 << wire, 0), PauliString(0, 1 << wire))
        rests = [distance + window.tails[other] for other, distance in enumerate(distances) if reached >> other & 1]
        depth = max(depth, window.arrivals[wire] + max(is_changed + window.tails[wire], *rests))
    return depth


def _phase_between(wanted: Sequence[Gate], found: Sequence[Gate], width: int) -> float:
    """The global phase that gates with the wanted tableau lack, which is a whole number of eighths of a turn."""
    if _are_linear([*wanted, *found]):
        return 0.0
    overlap = np.vdot(CLIFFORD_GATES.matrix_of(found, width), CLIFFORD_GATES.matrix_of(wanted, width))
    return round(float(np.angle(overlap)) / (np.pi / 4)) * np.pi / 4
