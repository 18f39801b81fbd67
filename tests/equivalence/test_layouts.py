import random

import pytest
from helpers import infidelity, parse, random_word
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap, PassManager

from qiskit_quokka import InvalidInputError, QuokkaResynthesis, equivalent, fidelity

GATES = ("h", "t", "s", "cx", "cz", "swap")


def routed(circuit, width, level, seed=0, **options):
    places = random.Random(seed).sample(range(width), circuit.num_qubits)
    line = CouplingMap.from_line(width)
    return transpile(
        circuit, coupling_map=line, initial_layout=places, optimization_level=level, seed_transpiler=seed, **options
    )


def test_an_elided_swap():
    swap = parse("swap 0 1", 2)
    elided = transpile(swap, optimization_level=2)
    assert not elided.data
    assert equivalent(swap, elided)
    assert not equivalent(elided, swap.copy_empty_like())
    assert fidelity(elided, QuantumCircuit(2)) == pytest.approx(0.25)


@pytest.mark.parametrize("seed", range(12))
def test_routing_means_what_it_does_to_operator(seed):
    circuit = random_word(seed, 3, 10, GATES)
    result = routed(circuit, 3 + seed % 3, seed % 4, seed, basis_gates=["rz", "sx", "cx"] if seed < 8 else None)
    assert equivalent(circuit, result)
    assert equivalent(result, Operator.from_circuit(result))
    assert equivalent(result, routed(circuit, 4, 2, seed + 1))
    result.t(seed % 3)
    padded = QuantumCircuit(result.num_qubits).compose(circuit)
    assert not equivalent(circuit, result)
    assert fidelity(result, circuit) == pytest.approx(1 - infidelity(Operator.from_circuit(result), padded))


def test_the_pass_on_a_routed_circuit():
    circuit = random_word(1, 3, 10, GATES)
    laid_out = routed(circuit, 4, 1)
    result = PassManager([QuokkaResynthesis(effort=0)]).run(laid_out)
    assert equivalent(laid_out, result)
    assert equivalent(result, laid_out)
    restored = laid_out.copy_empty_like().compose(result)
    assert equivalent(laid_out, restored)
    assert equivalent(circuit, restored)


def test_only_ancillas_make_up_for_a_width():
    with pytest.raises(InvalidInputError, match="3 qubits and the other 2"):
        equivalent(routed(QuantumCircuit(3), 5, 0), QuantumCircuit(2))
