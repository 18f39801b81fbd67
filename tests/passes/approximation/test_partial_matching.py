import math
from concurrent.futures import ThreadPoolExecutor

import pytest
from helpers import infidelity, random_word, t_count
from qiskit import QuantumCircuit

from qiskit_quokka import QuokkaResynthesis, workers
from qiskit_quokka.passes.approximation.residuals import PartialTarget


def steps(count):
    """Each qubit has a chain of equal runs."""
    circuit = QuantumCircuit(3)
    for _ in range(count):
        circuit.u(0.3, 0.5, 0.9, circuit.qubits)
        circuit.cx(0, 1)
        circuit.cx(2, 1)
    return circuit


@pytest.mark.parametrize("epsilon", [1e-3, 1e-9])
def test_repeats_share_their_matches(monkeypatch, epsilon):
    targets, match = [], PartialTarget.match
    monkeypatch.setattr(PartialTarget, "match", lambda *given: targets.append(given) or match(*given))
    circuit = steps(60)
    result = QuokkaResynthesis(epsilon=epsilon, effort=0)(circuit)
    assert 0 < len(targets) < 20
    assert infidelity(result, circuit) <= epsilon
    assert t_count(result) < 180 * 2.3 * math.log2(180 / math.sqrt(epsilon))


def test_the_result_does_not_depend_on_the_workers(monkeypatch):
    monkeypatch.setattr(workers, "_BATCH_SECONDS", 0.002)
    circuit = random_word(0, 4, 80, ("cx", "u", "rz"))
    alone = QuokkaResynthesis(epsilon=1e-4, effort=0, threads=1)(circuit)
    with ThreadPoolExecutor(3) as pool:
        assert QuokkaResynthesis(epsilon=1e-4, effort=0, executor=pool)(circuit) == alone
