"""The two ways in: the pass manager on whole circuits, and the plugin on matrices. Each stands beside Qiskit's own."""

from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import CCXGate, CHGate
from qiskit.synthesis import synth_qft_full

from qiskit_quokka import generate_quokka_pass_manager

BASIS = ["h", "s", "sdg", "t", "tdg", "cx"]


def show(name, circuit):
    counts = circuit.count_ops()
    print(f"  {name:36} depth {circuit.depth():5}  T-count {counts.get('t', 0) + counts.get('tdg', 0):5}")


print("A whole circuit, the QFT on four qubits: generate_quokka_pass_manager")
qft = synth_qft_full(4)
show("Qiskit, at its default precision", transpile(qft, basis_gates=BASIS))
show("quokka, epsilon=1e-6", generate_quokka_pass_manager(epsilon=1e-6).run(qft))

print("A program that starts in |0...0>: an X with eight controls, beside an idle qubit")
program = QuantumCircuit(10)
program.h(range(8))
program.mcx(list(range(8)), 8)
for is_zero in (False, True):
    theirs = transpile(program, basis_gates=BASIS, qubits_initially_zero=is_zero)
    ours = generate_quokka_pass_manager(qubits_initially_zero=is_zero).run(program)
    show(f"Qiskit, qubits_initially_zero={is_zero}", theirs)
    show(f"quokka, qubits_initially_zero={is_zero}", ours)

print('Gates given as matrices: transpile with unitary_synthesis_method="quokka"')
for gate in (CHGate(), CCXGate()):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.unitary(gate.to_matrix(), circuit.qubits)
    show(f"Qiskit, {gate.name}", transpile(circuit, basis_gates=BASIS))
    show(f"quokka, {gate.name}", transpile(circuit, basis_gates=BASIS, unitary_synthesis_method="quokka"))
