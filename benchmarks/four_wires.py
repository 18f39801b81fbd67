"""A design that the pass leaves out: after its blocks of three wires, the counter also gets windows of four."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from unittest.mock import patch

from qiskit_quokka.ir.circuit import Circuit, Gate
from qiskit_quokka.ir.window import Window as Layers
from qiskit_quokka.passes.fitted_blocks import FitBlocks
from qiskit_quokka.passes.parities import FitParities
from qiskit_quokka.passes.settings import Settings
from qiskit_quokka.passes.windows import Shape, Window, WindowSweep

_SHAPE = Shape(wires=4, layers=4)
_MOST_CELLS, _WORK = 15, 2e6


def _refit(window: Window, settings: Settings) -> Circuit[Gate] | None:
    if len({wire for gate in window.gates for wire in gate.wires}) < _SHAPE.wires:
        return None
    depth, last = window.depth_with(window.gates) - 1, max(window.ends_with(window.gates))
    first = min(max(window.arrivals[wire] for wire in gate.wires) for gate in window.gates)
    starts = tuple(max(arrival - first, 0) for arrival in window.arrivals)
    layers = Layers(starts, tuple(min(depth - tail, last) - first for tail in window.tails))
    if layers.cells > _MOST_CELLS or any(start >= end for start, end in zip(*layers, strict=True)):
        return None
    matrix = settings.gate_set.matrix_of(window.gates, window.width)
    found = settings.searcher.fit(matrix, window.edges, layers, settings.deadline, _WORK).circuit
    return found if found and settings.cost(found).t_count <= settings.cost(Circuit(window.gates)).t_count else None


@contextmanager
def with_four_wires() -> Iterator[None]:
    on_three_wires = FitBlocks.run

    def run(self: FitBlocks, circuit: Circuit, settings: Settings) -> Circuit:
        sweep = WindowSweep(settings.gate_set.by_key, settings.edges, partial(_refit, settings=settings), lambda: False)
        return FitParities().run(sweep.run(on_three_wires(self, circuit, settings), [_SHAPE, _SHAPE]), settings)

    with patch.object(FitBlocks, "run", run):
        yield
