import numpy as np
import pytest
from helpers import infidelity, parse, random_layers, random_word
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator, random_unitary

from qiskit_quokka import InvalidInputError, OutOfBudgetError, equivalent, fidelity

ENCODINGS = ("auto", "cb", "pb", "pb-linear", "pb-linear-cyclic")
MIXED = ("h", "t", "s", "cx", "rz", "ry", "ccx", "swap")


def rewritten(circuit):
    """The same unitary with no gate in common, so that nothing cancels before the count."""
    return transpile(circuit, basis_gates=["rz", "sx", "cz"], optimization_level=1)


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("seed", range(4))
def test_against_the_matrices(encoding, seed):
    a = random_word(seed, 1 + seed, 12, MIXED)
    b = rewritten(a)
    assert equivalent(a, b, encoding=encoding)
    assert equivalent(Operator(a).data * 1j, b, encoding=encoding)
    b.rx(0.01 * 4**seed, 0)
    loss = infidelity(a, b)
    assert not equivalent(a, b, encoding=encoding)
    assert equivalent(a, b, loss * 1.01, encoding)
    assert not equivalent(a, b, loss * 0.99, encoding)


@pytest.mark.parametrize("encoding", ["auto", "cb", "pb"])
def test_fidelity(encoding):
    a, b = random_word(0, 2, 15, MIXED), random_unitary(4, seed=0)
    assert fidelity(a, b, encoding) == pytest.approx(1 - infidelity(a, b), abs=1e-12)
    assert fidelity(parse("x 0", 1), np.eye(2), encoding) == 0
    assert fidelity(a, rewritten(a), encoding) == pytest.approx(1, abs=1e-12)
    assert fidelity(a, Operator(a).data * 1j, encoding) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_one_t_gate_among_fifty_qubits(encoding):
    first, second = random_layers(0, 50, 2), random_layers(1, 50, 2)
    a, b = first.compose(second), first.compose(parse("t 17", 50)).compose(second)
    assert equivalent(a, rewritten(a), encoding=encoding)
    assert not equivalent(a, rewritten(b), encoding=encoding)


def test_no_threshold_drowns_in_a_wide_circuit():
    a = parse(";".join(f"h {qubit}" for qubit in range(700)), 700)
    b = rewritten(a)
    b.rz(1e-4, 3)
    assert 1 - fidelity(a, b) == pytest.approx(2.5e-9, rel=1e-3)
    assert not equivalent(a, b)


def test_errors():
    with pytest.raises(InvalidInputError, match="2 qubits and the other 1"):
        equivalent(QuantumCircuit(2), QuantumCircuit(1))
    with pytest.raises(InvalidInputError, match="'pb-linear' is for equivalent"):
        fidelity(np.eye(2), np.eye(2), "pb-linear")
    with pytest.raises(OutOfBudgetError, match="time limit"):
        fidelity(random_layers(0, 40, 60), QuantumCircuit(40), timeout=0.3)


@pytest.mark.parametrize("text", ["dcx 2 1", "dcx 1 2", "iswap 1 2", "ch 1 2"])
def test_a_gate_whose_inverse_decomposes_otherwise_on_clean_qubits(text):
    for a, b in ((text, "cx 1 2"), ("cx 1 2", text)):
        assert equivalent(parse(a, 3), parse(b, 3), clean=[1, 2])
