"""Targets whose least depth is known from elsewhere."""

import itertools

import numpy as np
import pytest
from helpers import DEFAULT_GATES, GATES, assert_equal, infidelity, load_cases, matrix_of, pairs_of, parse, t_count
from qiskit import QuantumCircuit
from qiskit.circuit.library import CSGate, HGate, RZGate, UnitaryGate
from qiskit.quantum_info import random_clifford, random_unitary

from qiskit_quokka import ImpossibleError, synthesize
from qiskit_quokka.solvers.bundled import stop_idle_solvers

DEEPEST = {1: 99, 2: 14, 3: 8, 4: 5, 5: 4, 6: 2}  # the benchmarks run the rest
EXACT = [case for case in load_cases("exact") if case["depth"] <= DEEPEST[case["qubits"]]]


def name_of(case):
    return f"{case.get('name') or case['gate']}-{len(case['gates'])}-{case['depth']}"


@pytest.mark.parametrize("case", EXACT, ids=name_of)
def test_exact_cases(case):
    target = matrix_of(case["circuit"], case["qubits"])
    for encoding in ["cb", "pb", "pb-linear-cyclic"][: 3 if case["qubits"] * case["depth"] <= 12 else 1]:
        result = synthesize(target, case["gates"], encoding=encoding, timeout=None)
        assert result.depth == result.circuit.depth() == result.lower_bound == case["depth"]
        assert result.optimal
        assert set(result.circuit.count_ops()) <= set(case["gates"])
        assert_equal(result.circuit, target)


@pytest.mark.parametrize("case", [case for case in load_cases("approximate") if case["epsilon"] >= 1e-6], ids=name_of)
@pytest.mark.parametrize("encoding", ["auto", "cb"])
def test_approximate_cases(case, encoding):
    target = GATES[case["gate"]].base_class(*case["angles"])
    result = synthesize(target, case["gates"], case["epsilon"], encoding, timeout=None)
    assert encoding == "auto" or result.method == "solver"
    assert (result.depth, result.optimal) == (case["depth"], True)
    assert infidelity(target, result.circuit) == pytest.approx(1 - result.fidelity, abs=1e-12)
    assert case["infidelity"] * 0.999 <= 1 - result.fidelity <= case["epsilon"]


@pytest.mark.parametrize(("text", "width", "expected"), [("ccx 0 1 2", 3, 7), ("cs 0 1", 2, 3), ("ch 0 1", 2, 2)])
def test_the_fewest_t_gates_among_the_shallowest(text, width, expected):
    assert t_count(synthesize(matrix_of(text, width)).circuit) == expected


@pytest.mark.parametrize("seed", range(24))
def test_a_clifford_gets_no_t_gate(seed):
    assert t_count(synthesize(random_clifford(1 + (seed > 3), seed=seed).to_matrix()).circuit) == 0


def all_layers(width):
    singles = [[f"{name} {qubit}" for name in ("id", "h", "t")] for qubit in range(width)]
    layers = [";".join(choice) for choice in itertools.product(*singles)]
    for a, b in itertools.permutations(range(width), 2):
        others = [singles[qubit] for qubit in range(width) if qubit not in (a, b)]
        layers += [";".join([f"cx {a} {b}", *choice]) for choice in itertools.product(*others)]
    return np.array([matrix_of(layer, width) for layer in layers])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("width", "depth", "encoding"), [(2, 5, "cb"), (2, 5, "pb"), (3, 3, "cb")])
def test_approximation_agrees_with_brute_force(width, depth, seed, encoding):
    target, layers = random_unitary(2**width, seed=seed).data, all_layers(width)
    products, best = np.eye(2**width)[None], []
    for _ in range(depth):
        products = (layers[:, None] @ products).reshape(-1, 2**width, 2**width)
        best.append(1 - np.abs(np.einsum("wij,ij->w", products, target.conj())).max() ** 2 / 4**width)
    for level in range(1, depth):
        if best[level] < best[level - 1] - 1e-6:
            assert synthesize(target, ("h", "t", "cx"), best[level] + 1e-9, encoding).depth == level + 1


def test_a_three_qubit_gate_in_the_set():
    target = matrix_of("cswap 0 1 2", 3)
    result = synthesize(target, ("h", "cx", "ccx"))
    assert (result.depth, result.circuit.count_ops()["ccx"]) == (3, 1)
    assert_equal(result.circuit, target)


def test_gate_objects_in_the_set():
    result = synthesize(RZGate(0.9), [RZGate(0.3), "h"])
    assert [instruction.operation for instruction in result.circuit.data] == [RZGate(0.3)] * 3
    assert synthesize(matrix_of("cz 0 1", 2), [UnitaryGate(CSGate().to_matrix())]).depth == 2


def test_a_line_of_qubits():
    target, edges = parse("cx 0 2", 3), [(0, 1), (1, 2)]
    result = synthesize(target, DEFAULT_GATES, coupling_map=edges)
    assert (result.depth, pairs_of(result.circuit)) == (4, set(edges))
    assert_equal(result.circuit, target)


def test_the_answer_does_not_depend_on_threads(monkeypatch):
    monkeypatch.setenv("QISKIT_QUOKKA_CACHE", "")
    target = matrix_of("h 0;t 0;cx 0 1;h 2;t 2;cx 2 0;tdg 1;h 1;cx 1 2;t 0;h 0;t 2;cx 0 1", 3)
    circuits = []
    for threads in (1, 5):
        stop_idle_solvers()  # so that each run grows a table of its own
        circuits.append(synthesize(target, threads=threads, timeout=None).circuit)
    stop_idle_solvers()
    assert circuits[0] == circuits[1]


def test_the_search_ends_when_no_gate_fits_the_width():
    both = QuantumCircuit(2, name="hh")
    both.h([0, 1])
    with pytest.raises(ImpossibleError, match="only finitely many"):
        synthesize(HGate(), [both.to_gate()], timeout=None)
