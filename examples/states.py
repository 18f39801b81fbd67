"""States, ancillas and relative phases: targets that name less than a whole unitary."""

import numpy as np
from qiskit.circuit.library import C3XGate, CCXGate
from qiskit.quantum_info import Operator, random_statevector

from qiskit_quokka import synthesize

results = {
    "GHZ state on four qubits": synthesize(np.array([1, *[0] * 14, 1]) / np.sqrt(2)),
    "random state within 1e-2": synthesize(random_statevector(4, seed=1), epsilon=1e-2),
    "Toffoli up to relative phase": synthesize(CCXGate(), up_to="relative_phase"),
    "C3X with an ancilla": synthesize(Operator(C3XGate()), ancillas=1, work=1e5),
}
for name, result in results.items():
    print(f"{name:30} depth {result.depth:3}  T-count {result.t_count:3}  proven: {result.optimal}")
