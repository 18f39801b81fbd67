"""Tries each part of an installed wheel once: the solver, the kernels, the entry points and the command."""

import json
import os
import subprocess
import sysconfig
import tempfile
from pathlib import Path

from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit.library import CCXGate
from qiskit.quantum_info import Clifford, Operator, process_fidelity
from qiskit.synthesis import synth_qft_full

import qiskit_quokka
from qiskit_quokka import equivalent, generate_quokka_pass_manager, synthesize

BASIS = ["h", "s", "sdg", "t", "tdg", "cx"]
EPSILON = 1e-6


def try_the_functions() -> None:
    found = synthesize(CCXGate())
    assert (found.depth, found.optimal) == (8, True), found
    assert Operator(found.circuit) == Operator(CCXGate())
    assert equivalent(found.circuit, CCXGate(), encoding="cb")

    fan = QuantumCircuit(4)
    fan.cx(0, [1, 2, 3])
    assert Clifford(synthesize(Clifford(fan), gate_set=["h", "s", "cx"]).circuit) == Clifford(fan)

    qft = synth_qft_full(4, do_swaps=False)
    compiled = generate_quokka_pass_manager(epsilon=EPSILON).run(qft)
    assert set(compiled.count_ops()) <= set(BASIS)
    assert process_fidelity(Operator.from_circuit(compiled), Operator(qft)) >= 1 - EPSILON


def try_the_entry_points(folder: Path) -> None:
    toffoli = QuantumCircuit(3)
    toffoli.ccx(0, 1, 2)
    assert transpile(toffoli, basis_gates=BASIS, translation_method="quokka", optimization_method="quokka").depth() <= 8

    qasm2.dump(toffoli, folder / "toffoli.qasm")
    command = [Path(sysconfig.get_path("scripts"), "qiskit-quokka"), "optimize", folder / "toffoli.qasm"]
    report = json.loads(subprocess.check_output([*command, "--verify", "--json"]))
    assert (report["depth_after"], report["verification"]) == (8, "passed"), report


if __name__ == "__main__":
    assert Path(qiskit_quokka.__file__).parents[1] != Path(__file__).resolve().parents[1], "this is the checkout"
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["QISKIT_QUOKKA_CACHE"] = scratch
        try_the_functions()
        try_the_entry_points(Path(scratch))
    print("The wheel works.")
