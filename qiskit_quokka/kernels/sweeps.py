"""Sweeps of blocks on up to three wires. The headers in native/kernels/src/sweep explain them.

``arrivals`` says when each wire comes in, and ``tails`` gives the depth that follows on it, both in the circuit's own
direction. Past its deadline a sweep replaces nothing more.
"""

from functools import lru_cache
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..algebra.linalg import Matrix, qubit_count
from ..ir.circuit import Circuit, Gate
from ..ir.coupling import Edges, local_edges
from ..ir.gate_set import GateSet
from ..ir.window import Window
from ..limits import Deadline
from .calling import Input, Outputs
from .packed import INLINE_WIRES, ROW, Integers, Legend, PackedCircuit, edges_for_kernel

BlockKey = tuple[int, int, int]
"""The kernel's hash of a block's matrix and edges."""

_BLOCK_MATRIX = np.dtype([("width", np.int64), ("entries", np.complex128, (8, 8))])
_QUESTION = np.dtype(
    [("key", np.int64, 3), ("window", np.int32, (2, 3)), ("edges", np.int64), ("matrix", _BLOCK_MATRIX)]
)
_NO_CIRCUIT = -1


class Rewritten(NamedTuple):
    circuit: PackedCircuit
    tried: int
    """The number of blocks or regions."""
    improved: int


class BlockQuestion(NamedTuple):
    """A block for which the sweep had no answer."""

    key: BlockKey
    matrix: Matrix
    edges: Edges
    window: Window
    """With no layers, it asks for the least depth."""


class AnsweredSweep(NamedTuple):
    rewritten: Rewritten
    questions: list[BlockQuestion]


def read_rewritten(given: PackedCircuit, outputs: Outputs) -> Rewritten:
    circuit = PackedCircuit(outputs.array(ROW), given.legend, given.phase + outputs.real())
    return Rewritten(circuit, tried=outputs.integer(), improved=outputs.integer())


def _sweep(
    kernel: str,
    circuit: PackedCircuit,
    *settings: Input,
    arrivals: Integers,
    tails: Integers,
    edges: Edges,
    is_reversed: bool,
    deadline: Deadline,
) -> tuple[Rewritten, Outputs]:
    """Gives the kernel's further outputs too."""
    if is_reversed:
        circuit, arrivals, tails = circuit.reversed(), tails, arrivals
    inputs = (arrivals, tails, *edges_for_kernel(edges), *settings)
    outputs = circuit.legend.call(kernel, circuit.rows, *inputs, deadline=deadline)
    rewritten = read_rewritten(circuit, outputs)
    if is_reversed:
        rewritten = rewritten._replace(circuit=rewritten.circuit.reversed())
    return rewritten, outputs


def sweep_parities(
    circuit: PackedCircuit,
    *,
    arrivals: Integers,
    tails: Integers,
    edges: Edges,
    is_reversed: bool,
    seed: int,
    heat: int,
    deadline: Deadline,
) -> Rewritten:
    """Gives each block of CX and phases the gates that best fit its wires' times, or some up to ``heat`` worse."""
    rewritten, _ = _sweep(
        "sweep_parities",
        circuit,
        seed,
        heat,
        arrivals=arrivals,
        tails=tails,
        edges=edges,
        is_reversed=is_reversed,
        deadline=deadline,
    )
    return rewritten


@lru_cache(maxsize=64)
def _gate_matrices(gate_set: GateSet) -> NDArray[Any]:
    """By label. Every legend of a gate set gives its members the same ones."""
    legend = Legend(gate_set, ())
    matrices = np.zeros(len(legend.meanings), _BLOCK_MATRIX)
    for member in gate_set.members:
        size, label = len(member.matrix), legend.meanings.index(Gate(member.key, ()))
        if qubit_count(member.matrix) <= INLINE_WIRES:
            matrices["width"][label] = qubit_count(member.matrix)
            matrices["entries"][label, :size, :size] = member.matrix
    return matrices


class BlockAnswers:
    """The answers so far, packed as they come, since several sweeps take them."""

    def __init__(self, gate_set: GateSet) -> None:
        self._gate_set = gate_set
        self._keys: list[BlockKey] = []
        self._windows: list[Window] = []
        self._lengths: list[int] = []
        self._rows: list[tuple[int, ...]] = []

    def add(self, question: BlockQuestion, circuit: Circuit | None, legend: Legend) -> None:
        """None says that the solver found no circuit."""
        self._keys.append(question.key)
        starts, ends = question.window
        self._windows.append(Window((*starts, 0, 0, 0)[:3], (*ends, 0, 0, 0)[:3]))
        self._lengths.append(len(circuit.operations) if circuit else _NO_CIRCUIT)
        if circuit:
            self._rows += map(legend.row_of, circuit.operations)

    @property
    def for_kernel(self) -> tuple[Input, ...]:
        keys = np.array(self._keys, np.int64).reshape(-1, 3)
        rows = np.array(self._rows, np.int32).reshape(-1, *ROW.shape)
        windows = np.array(self._windows, np.int32).reshape(-1, 2, 3)
        return _gate_matrices(self._gate_set), keys, windows, np.array(self._lengths, np.int64), rows


@lru_cache(maxsize=256)
def _edges_from_mask(mask: int, width: int) -> Edges:
    """Bit 3a + b stands for the edge from a to b."""
    pairs = frozenset((a, b) for a, b in permutations(range(width), 2) if mask & (1 << (3 * a + b)))
    return local_edges(pairs, range(width))


def sweep_answers(
    circuit: PackedCircuit,
    *,
    arrivals: Integers,
    tails: Integers,
    edges: Edges,
    is_reversed: bool,
    answers: BlockAnswers,
    max_questions: int,
    max_depths: tuple[int, int, int],
    max_slack: int,
    min_mixing: int,
    max_cells: int,
    deadline: Deadline,
) -> AnsweredSweep:
    """Replaces blocks by the answers that it has, and lists the questions that it lacks.

    It looks at blocks no deeper than ``max_depths`` on one, two and three wires, within ``max_slack`` of the critical
    path, and with at least ``min_mixing`` gates besides CX and phases. With ``max_cells``, it asks for a circuit
    in a window of at most so many pairs of a wire and a layer, and otherwise for the least depth.
    """
    settings = (*answers.for_kernel, max_questions, is_reversed, *max_depths, max_slack, min_mixing, max_cells)
    rewritten, outputs = _sweep(
        "sweep_answers",
        circuit,
        *settings,
        arrivals=arrivals,
        tails=tails,
        edges=edges,
        is_reversed=is_reversed,
        deadline=deadline,
    )
    questions = [
        BlockQuestion(
            tuple(key.tolist()),
            entries[: 2**width, : 2**width].copy(),
            _edges_from_mask(mask, width),
            Window(*map(tuple, window[:, :width].tolist())),
        )
        for key, window, mask, (width, entries) in outputs.array(_QUESTION).tolist()
    ]
    return AnsweredSweep(rewritten, questions)
