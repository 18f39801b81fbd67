"""Gate sets with a three-qubit gate and with a Gate object, and a directed coupling map."""

import math

from qiskit.circuit.library import CSwapGate, PhaseGate, TGate

from qiskit_quokka import synthesize

print(synthesize(CSwapGate(), gate_set=["h", "cx", "ccx"]).circuit)

# A controlled-T has no exact Clifford+T circuit, but it has one with the square root of T.
roots = [PhaseGate(math.pi / 8), PhaseGate(-math.pi / 8)]
print(synthesize(TGate().control(), gate_set=["h", "cx", *roots], coupling_map=[(1, 0)]).circuit)
