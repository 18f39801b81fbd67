import numpy as np
import pytest
from helpers import parse, random_word
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap

from qiskit_quokka import InvalidInputError, equivalent, fidelity

GATES = ("h", "t", "s", "cx", "cz", "swap")


def measured(circuit, *pairs):
    result = QuantumCircuit(circuit.num_qubits, 3).compose(circuit)
    for qubit, bit in pairs:
        result.measure(qubit, bit)
    return result


@pytest.mark.parametrize("seed", range(8))
def test_transpiled(seed):
    circuit = random_word(seed, 3, 8, GATES).compose(parse("t 0;cz 1 2;s 1", 3))
    circuit = measured(circuit, *[(0, 2), (1, 0), (2, 1)][: 2 + seed // 4])
    options = {"basis_gates": ["rz", "sx", "cx"], "optimization_level": seed % 4, "seed_transpiler": seed}
    result = transpile(circuit, coupling_map=CouplingMap.from_line(4), **options)
    assert equivalent(circuit, result)
    assert equivalent(result, circuit)
    circuit.compose(parse("h 1", 3), front=True, inplace=True)
    assert not equivalent(circuit, result)


@pytest.mark.parametrize("seed", range(12))
def test_against_the_weight_among_diagonals(seed):
    a, count = random_word(seed, 3, 6, GATES), 1 + seed % 3
    b = a.compose(random_word(seed, 3, 3, ("t", "cz", "s") if seed % 2 else GATES))
    blocks = (Operator(a).data @ Operator(b).data.conj().T).reshape((2 ** (3 - count), 2**count) * 2)
    weight = np.mean(np.abs(np.einsum("umum->m", blocks) / 2 ** (3 - count)) ** 2)
    a, b = (measured(each, *((qubit, qubit) for qubit in range(count))) for each in (a, b))
    assert fidelity(a, b) == pytest.approx(weight, abs=1e-7)
    assert equivalent(a, b) == (weight > 1 - 1e-9)
    if 0.01 < weight < 0.99:
        assert equivalent(a, b, 1.005 - weight)
        assert not equivalent(a, b, 0.995 - weight)


def test_the_bits_count():
    circuit = parse("h 0;cx 0 1;h 1", 2)
    swapped = circuit.compose(parse("swap 0 1", 2))
    straight = measured(circuit, (0, 0), (1, 1))
    assert equivalent(straight, measured(circuit, (1, 1), (0, 0), (0, 0)))
    assert equivalent(straight, measured(swapped, (1, 0), (0, 1)))
    assert equivalent(measured(circuit, (0, 0)), measured(swapped, (1, 0)))
    assert equivalent(straight, circuit.measure_all(inplace=False))
    assert equivalent(straight, measured(circuit, (1, 0), (0, 0), (1, 1)))
    for pairs in ([(1, 0), (0, 1)], [(0, 0)], [(0, 0), (1, 2)], [(0, 0), (1, 1), (1, 0)], [(0, 0), (1, 1), (1, 2)]):
        assert not equivalent(straight, measured(circuit, *pairs))
    assert not equivalent(measured(circuit, (0, 0), (1, 0)), measured(circuit, (1, 0), (0, 0)))


def test_one_side_alone_is_measured():
    with pytest.raises(InvalidInputError, match="remove_final_measurements"):
        equivalent(measured(QuantumCircuit(1), (0, 0)), np.eye(2))
