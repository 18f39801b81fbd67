import re

import numpy as np
import pytest
from helpers import assert_equal, holding, matrix_of, random_layers, t_count
from qiskit.circuit.library import RZGate, RZZGate
from qiskit.quantum_info import Operator
from qiskit.transpiler import PassManager

from qiskit_quokka import ImpossibleError, QuokkaResynthesis, synthesize
from qiskit_quokka.algebra.ring import as_clifford_t, t_gates_shown

QUICK = {"work": 1e5, "timeout": None}


def ruled_out(target):
    with pytest.raises(ImpossibleError, match="rules out up to") as caught:
        synthesize(target)
    return int(re.search(r"up to (\d+) T", str(caught.value))[1])


@pytest.mark.parametrize(("repeats", "digits"), [(52, 8), (60, 8), (75, 10), (100, 16)])
def test_digits_identify_a_deep_circuit(repeats, digits):
    exact = matrix_of("h 0;t 0;" * repeats, 1)
    result = synthesize((exact * np.exp(0.3j)).round(digits), **QUICK)
    assert t_count(result.circuit) == repeats
    assert_equal(result.circuit, exact * np.exp(0.3j))


def test_the_pass_identifies_it_too():
    exact = matrix_of("h 0;t 0;" * 52, 1)
    result = PassManager([QuokkaResynthesis(effort=0)]).run(holding(exact.round(8)))
    assert t_count(result) == 52


def test_a_refusal_says_what_the_digits_rule_out():
    assert 60 <= ruled_out(RZGate(0.3).to_matrix().round(8)) < 80 < ruled_out(RZGate(0.3))
    assert 20 < ruled_out(RZZGate(0.3).to_matrix().round(8)) < ruled_out(RZZGate(0.3))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("width", [1, 2, 3])
def test_what_a_refusal_rules_out_would_have_been_found(width, seed):
    shown, circuit = t_gates_shown(width, 5e-9), random_layers(seed, width, 150)
    while t_count(circuit) > shown:
        circuit.data.pop()
    assert as_clifford_t(Operator(circuit).data.round(8))
