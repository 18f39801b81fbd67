"""Gates given as matrices, through transpile with Qiskit's own synthesis and with the plugin."""

from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import CCXGate, CHGate

for gate in (CHGate(), CCXGate()):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.unitary(gate.to_matrix(), circuit.qubits)
    for method in ("default", "quokka"):
        result = transpile(circuit, basis_gates=["h", "s", "sdg", "t", "tdg", "cx"], unitary_synthesis_method=method)
        counts = result.count_ops()
        print(
            f"{gate.name:4}{method:8} depth {result.depth():5}  T-count {counts.get('t', 0) + counts.get('tdg', 0):5}"
        )
