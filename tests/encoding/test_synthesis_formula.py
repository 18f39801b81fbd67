import itertools

import numpy as np
import outside_counter
import pytest
from helpers import matrix_of, parse, random_word, run_solver, solver_value
from qiskit import QuantumCircuit
from qiskit.circuit.library import RZGate
from qiskit.quantum_info import Operator, Pauli, random_unitary

from qiskit_quokka import InvalidInputError, encode
from qiskit_quokka.encoding.basis import Basis
from qiskit_quokka.encoding.formula import Formula
from qiskit_quokka.encoding.gates import add_gates
from qiskit_quokka.encoding.layers import LayerWriter
from qiskit_quokka.ir.circuit import Gate
from qiskit_quokka.ir.gate_set import GateSet

ENCODINGS = ("cb", "pb", "pb-linear-cyclic")


def flags(encoding):
    return "--complex", int(encoding == "cb")


def expected_count(encoding, target, candidate):
    ring = Operator(target).data.conj().T @ Operator(candidate).data
    if encoding != "pb-linear-cyclic":
        return np.trace(ring) if encoding == "cb" else abs(np.trace(ring)) ** 2
    ring, width = Operator(candidate).data @ Operator(target).data.conj().T, candidate.num_qubits
    singles = [Pauli("I" * i + p + "I" * (width - 1 - i)).to_matrix() for i in range(width) for p in "XZ"]
    return sum(np.trace(p @ ring @ p @ ring.conj().T).real for p in singles) / 2**width


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("as_matrix", [False, True])
def test_a_circuit_counts_as_the_operators_say(encoding, as_matrix):
    target = random_word(3, 2, 6, ("u", "cx", "rz"))
    formula = encode(Operator(target) if as_matrix else target, 3, encoding=encoding, prune=False)
    layers = [[("h", (0,)), ("t", (1,))], [("cx", (1, 0))], [("sdg", (0,)), ("h", (1,))]]
    units = [
        layer.gates[Gate(*gate)]
        for layer, placed in zip(formula._first_part.layers, layers, strict=True)
        for gate in placed
    ]
    expected = expected_count(encoding, target, parse("h 0;t 1;cx 1 0;sdg 0;h 1", 2))
    assert outside_counter.count(formula.to_dimacs(), units) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize(
    ("width", "depth", "gate_set", "edges"),
    [
        (1, 0, ("h", "t"), None),
        (1, 5, ("h", "t"), None),
        (1, 3, ("h", RZGate(0.4), "sx"), None),
        (2, 2, ("h", "s", "tdg", "cx"), None),
        (2, 3, ("h", "t", "cz"), None),
        (2, 2, ("h", "t", "cx"), [(1, 0)]),
        (3, 1, ("h", "ccx", "cx"), None),
    ],
)
def test_the_engines_agree_and_pruning_keeps_the_maximum(encoding, width, depth, gate_set, edges):
    target = random_unitary(2**width, seed=depth) if width < 3 else parse("ccx 2 0 1;t 0;h 1", 3)
    pruned, whole = (encode(target, depth, gate_set, encoding, edges, prune=p).to_dimacs() for p in (True, False))
    values = [solver_value(text, *flags(encoding), "--engine", "general") for text in (pruned, whole)]
    values += [
        solver_value(text, *flags(encoding), "--engine", "chain" if depth else "auto") for text in (pruned, whole)
    ]
    assert np.abs(values) == pytest.approx([abs(values[0])] * 4, abs=1e-9)


@pytest.mark.parametrize(("depth", "fidelity"), [(1, 0.962), (10, 0.975), (15, 0.997)])
def test_the_papers_fidelities(depth, fidelity):
    text = encode(RZGate(np.pi / 8), depth, ("h", "t", "tdg"), "pb").to_dimacs()
    assert solver_value(text, "--complex", 0).real / 4 == pytest.approx(fidelity, abs=5e-4)


@pytest.mark.parametrize(
    ("layers", "is_kept"),
    [
        (["h 0", "h 0"], False),
        (["t 0", "tdg 0"], False),
        (["t 0"] * 8, False),
        (["t 0"] * 7, True),
        (["cx 0 1", "cx 0 1"], False),
        (["cx 0 1", "cx 1 0"], True),
        (["h 1", "h 0"], False),
        (["", "cx 0 1"], False),
        (["h 1", "cx 0 1"], True),
    ],
)
def test_each_pruning_rule(layers, is_kept):
    formula = encode(np.eye(4), len(layers), ("h", "t", "tdg", "cx"))
    true = set()
    for layer, text in zip(formula._first_part.layers, layers, strict=True):
        qubits = tuple(map(int, text.split()[1:]))
        true |= {layer.idle[qubit] for qubit in {0, 1} - set(qubits)}
        true |= {layer.gates[Gate(text.split()[0], qubits)]} if text else set()
    lines = formula.to_dimacs().splitlines()
    selectors = set(map(int, lines[1].split()[2:-1]))
    clauses = [list(map(int, line.split()[:-1])) for line in lines if line[0] not in "cp"]
    rules = [clause for clause in clauses if {abs(literal) for literal in clause} <= selectors]
    assert all(any((abs(x) in true) == (x > 0) for x in rule) for rule in rules) == is_kept


def test_the_maximum_is_that_of_all_circuits():
    target, gates = random_unitary(2, seed=1), ["id 0", "h 0", "t 0"]
    candidates = (matrix_of(";".join(candidate), 1) for candidate in itertools.product(gates, repeat=6))
    best = max(abs(np.vdot(target.data, candidate)) for candidate in candidates)
    assert abs(solver_value(encode(target, 6, ("h", "t")).to_dimacs())) == pytest.approx(best)


def test_pruned_formulas_go_to_the_chain_engine():
    assert "c engine=chain" in run_solver(encode(matrix_of("ch 0 1", 2), 7).to_dimacs(), "--threshold", "4 0").stdout


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"depth": -1}, "depth"),
        ({"depth": 1, "encoding": "pauli"}, "encoding"),
        ({"depth": 1, "gateset": 1}, "gate_set"),
    ],
)
def test_bad_arguments(arguments, named):
    with pytest.raises(InvalidInputError, match=named):
        encode(QuantumCircuit(1), **arguments)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("generator_enters", [False, True])
def test_the_linear_cyclic_maximum_far_from_the_target(seed, generator_enters):
    """Other encoders choose the generator where it enters the layers, and ours where it leaves them."""
    target = random_unitary(4, seed=seed).data
    formula, writer = Formula(), LayerWriter(GateSet.of(["h", "t", "tdg", "cx"]), 2, None, Basis.PAULI)
    first = last = formula.new_variables(4)
    for _ in range(3):
        _, last = writer.add_layer(formula, last)
    formula.add_exactly_one(first if generator_enters else last)
    formula.add_equal(add_gates(formula, Basis.PAULI, [(target.conj().T, (0, 1))], last), first)
    chain, general = (solver_value(formula.to_dimacs(), "--engine", engine) for engine in ("chain", "general"))
    assert chain == pytest.approx(general, abs=1e-9)
