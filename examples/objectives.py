"""Three Toffoli gates under each objective, and a proof of the least T-count for one gate."""

from qiskit import QuantumCircuit
from qiskit.circuit.library import CCXGate

from qiskit_quokka import equivalent, generate_quokka_pass_manager, synthesize

circuit = QuantumCircuit(9)
for first in (0, 3, 6):
    circuit.ccx(first, first + 1, first + 2)

results = []
for objective in ("depth", "t_count", "t_depth"):
    manager = generate_quokka_pass_manager(objective=objective)
    results.append(manager.run(circuit))
    report = manager.property_set["quokka"]
    depth, t_count, t_depth = (report[f"{figure}_after"] for figure in ("depth", "t_count", "t_depth"))
    print(f"{objective:8} depth {depth:3}  T-count {t_count:3}  T-depth {t_depth:3}")
print("equivalent:", all(equivalent(circuit, result) for result in results))

toffoli = synthesize(CCXGate(), objective="t_count")
print(f"One Toffoli gate needs {toffoli.t_count} T gates; proven: {toffoli.optimal}")
