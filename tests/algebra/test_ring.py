import numpy as np
import pytest
from helpers import random_word
from qiskit.quantum_info import Operator

from qiskit_quokka.algebra.ring import as_clifford_t


@pytest.mark.parametrize("seed", range(20))
def test_exactness_ignores_the_phase_and_sees_a_small_turn(seed):
    circuit = random_word(seed, 1 + seed % 4, 60)
    assert as_clifford_t(Operator(circuit).data * np.exp(1j * seed))
    circuit.rz(1e-4, 0)
    assert not as_clifford_t(Operator(circuit).data)
