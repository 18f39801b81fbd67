import pytest
from helpers import infidelity, random_word
from qiskit import QuantumCircuit, transpile
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis, equivalent
from qiskit_quokka.equivalence.miter import miter
from qiskit_quokka.equivalence.substitution import is_identity
from qiskit_quokka.frontend.flattening import flatten
from qiskit_quokka.limits import NO_DEADLINE

GATES = ("h", "t", "s", "x", "y", "sx", "cx", "cy", "cz", "ch", "swap", "iswap", "ccx", "cswap")


@pytest.mark.parametrize("last_first", [False, True])
def test_against_the_matrices(last_first):
    answers = []
    for seed in range(120):
        a = random_word(seed, 3, 6, GATES)
        b = transpile(a, basis_gates=["h", "s", "sdg", "t", "tdg", "cx"], optimization_level=0)
        if seed % 2:
            del b.data[seed % len(b.data)]
        answers.append(is_identity(miter(flatten(a), flatten(b)), NO_DEADLINE, last_first=last_first))
        assert answers[-1] in (None, infidelity(a, b) < 1e-12)
    assert answers.count(True) > 40
    assert answers.count(False) > 10


@pytest.mark.parametrize(("controls", "width"), [(14, 16), (30, 60)])
def test_a_wide_x_against_the_pass(controls, width):
    circuit = QuantumCircuit(width)
    circuit.mcx(list(range(controls)), controls)
    result = PassManager([QuokkaResynthesis(effort=0)]).run(circuit)
    assert equivalent(circuit, result)
    assert not equivalent(circuit, circuit.copy_empty_like())
