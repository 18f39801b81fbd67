"""Compiles a quantum Fourier transform to Clifford+T: with one keyword more, and with one call."""

from qiskit import transpile
from qiskit.synthesis import synth_qft_full

from qiskit_quokka import generate_quokka_pass_manager

BASIS = ["h", "s", "sdg", "t", "tdg", "cx"]
circuit = synth_qft_full(4)


def show(name, result):
    counts = result.count_ops()
    print(f"{name:12} depth {result.depth():5}  T-count {counts.get('t', 0) + counts.get('tdg', 0):5}")


# Each rotation gets the error that Qiskit would give it.
show("qiskit", transpile(circuit, basis_gates=BASIS))
show("keywords", transpile(circuit, basis_gates=BASIS, translation_method="quokka", optimization_method="quokka"))

# One error for the whole circuit, here routed on a line.
manager = generate_quokka_pass_manager(epsilon=1e-6, coupling_map=[[0, 1], [1, 2], [2, 3]], seed_transpiler=0)
show("one epsilon", manager.run(circuit))
print(f"infidelity at most {manager.property_set['quokka']['infidelity_bound']:.1e}")
