"""Questions with a window, against a list of every circuit that the window holds."""

import random
from itertools import combinations

import numpy as np
import pytest

from qiskit_quokka.encoding.synthesis_formula import SynthesisFormula
from qiskit_quokka.errors import SolverError
from qiskit_quokka.frontend.gate_sets import read_gate_set
from qiskit_quokka.ir.circuit import Gate
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.ir.window import Window
from qiskit_quokka.limits import NO_DEADLINE, Limit
from qiskit_quokka.search.depth import Searcher
from qiskit_quokka.solvers.bundled import executable

ONE_WAY_LINE = frozenset({(0, 1), (1, 2)})
CASES = [
    (CORE, None, Window((0, 2), (3, 4))),
    (CORE, None, Window((1, 0), (2, 4))),
    (CORE, None, Window((0, 0), (2, 2))),
    (CORE, None, Window((0, 0), (3, 0))),
    (CORE, None, Window((1, 0, 2), (3, 2, 3))),
    (CORE, None, Window((2, 1, 0), (3, 3, 2))),
    (CORE, ONE_WAY_LINE, Window((0, 0, 1), (1, 3, 2))),
    (read_gate_set(("h", "t", "cz")), None, Window((0, 1, 2), (3, 4, 4))),
    (read_gate_set(("sx", "t", "ecr")), ONE_WAY_LINE, Window((1, 0, 0), (4, 3, 1))),
]


def key_of(matrix):
    first = matrix.flat[np.argmax(abs(matrix) > 1e-6)]
    return (np.round(matrix * abs(first) / first, 6) + 0).tobytes()


def cost_of(gates, gate_set):
    return sum(gate_set.by_key[gate.key].cost for gate in gates)


def cheapest_products(gate_set, edges, window):
    width = len(window.starts)
    identity = np.eye(2**width, dtype=complex)
    products = {key_of(identity): (0, identity)}
    for layer in range(window.depth):
        free = [gate for gate in gate_set.placements(width, edges) if all(window.is_free(w, layer) for w in gate.wires)]
        earlier = list(products.values())
        for gates in (gates for count in range(1, width + 1) for gates in combinations(free, count)):
            wires = [wire for gate in gates for wire in gate.wires]
            if len(wires) > len(set(wires)):
                continue
            factor, added = gate_set.matrix_of(gates, width), cost_of(gates, gate_set)
            for cost, matrix in earlier:
                key = key_of(product := factor @ matrix)
                if key not in products or cost + added < products[key][0]:
                    products[key] = cost + added, product
    return products


@pytest.mark.parametrize(("gate_set", "edges", "window"), CASES)
def test_the_solver_finds_the_cheapest_circuit_exactly_where_the_window_has_one(gate_set, edges, window):
    generator, width = random.Random(0), len(window.starts)
    products = cheapest_products(gate_set, edges, window)
    inside = [matrix for _, matrix in generator.choices(list(products.values()), k=60)]
    placements = gate_set.placements(width, edges)
    nearby = [gate_set.matrix_of([generator.choice(placements)], width) @ matrix for matrix in inside]
    assert any(key_of(matrix) not in products for matrix in nearby)
    for target in inside + nearby:
        outcome = Searcher(gate_set).fit(1j * target, edges, window, NO_DEADLINE, work=None)
        assert outcome.limit is None
        assert (outcome.circuit is not None) == (key_of(target) in products)
        if outcome.circuit:
            gates = outcome.circuit.operations
            assert window.holds(gates)
            assert np.allclose(np.exp(1j * outcome.circuit.phase) * gate_set.matrix_of(gates, width), 1j * target)
            if window != Window((0, 0), (2, 2)):  # with no unit clause, the least depth comes before the cost
                assert cost_of(gates, gate_set) == products[key_of(target)][0]


CZ = CORE.matrix_of([Gate("h", (1,)), Gate("cx", (0, 1)), Gate("h", (1,))], 2)


@pytest.mark.parametrize("encoding", ["cb", "pb"])
@pytest.mark.parametrize("is_outside", [False, True])
def test_a_cz_puts_its_hadamards_on_the_wire_that_has_time(encoding, is_outside):
    searcher = Searcher(CORE, executable() if is_outside else "bundled", encoding)
    for window, target in ((Window((0, 1), (3, 2)), 0), (Window((1, 0), (2, 3)), 1)):
        gates = searcher.fit(CZ, None, window, NO_DEADLINE, work=None).circuit.operations
        assert list(gates) == [Gate("h", (target,)), Gate("cx", (1 - target, target)), Gate("h", (target,))]
    assert searcher.fit(CZ, None, Window((0, 1), (2, 2)), NO_DEADLINE, work=None).circuit is None


def test_a_search_that_runs_out_of_work_proves_nothing_whatever_came_before():
    searcher, window = Searcher(CORE), Window((0, 1), (5, 5))
    for work, limit in ((100, Limit.WORK), (1e6, None), (100, Limit.WORK)):
        assert searcher.fit(CZ, None, window, NO_DEADLINE, work).limit is limit


def test_an_answer_outside_the_window_is_refused(monkeypatch):
    monkeypatch.setattr(SynthesisFormula, "confine_to", lambda *_: None)
    with pytest.raises(SolverError, match="break a unit clause"):
        Searcher(CORE).fit(CZ, None, Window((0, 1), (2, 3)), NO_DEADLINE, work=None)
