"""Whole circuits beside Qiskit's Clifford+T pipeline, which gets the loosest setting that meets our measured error."""

from argparse import Namespace

from qiskit import QuantumCircuit
from qiskit.synthesis import synth_qft_full
from qiskit.transpiler import PassManager, generate_preset_clifford_t_pass_manager

from qiskit_quokka import QuokkaResynthesis
from tests.helpers import DEFAULT_GATES, infidelity, t_count

from .measuring import empty_cache, heading, row, timed


def ising(width: int, steps: int) -> QuantumCircuit:
    circuit = QuantumCircuit(width)
    for _ in range(steps):
        for qubit in [*range(0, width - 1, 2), *range(1, width - 1, 2)]:
            circuit.rzz(0.2, qubit, qubit + 1)
        circuit.rx(0.14, circuit.qubits)
    return circuit


def _by_qiskit(circuit: QuantumCircuit, level: int, allowed: float) -> QuantumCircuit:
    for step in range(80):
        config = {"rz_synthesis_error": allowed**0.5 * 2 * 0.85**step, "rz_cache_error": 0.0}
        manager = generate_preset_clifford_t_pass_manager(
            level, basis_gates=list(DEFAULT_GATES), rz_synthesis_config=config
        )
        if infidelity(circuit, result := manager.run(circuit)) <= allowed:
            return result
    raise AssertionError("Qiskit does not reach the error")


def run(_: Namespace) -> None:
    heading(
        "Circuit", "Epsilon", "Measured", "Ours: depth / T", "Seconds", "Qiskit's best: depth / T", "Its infidelity"
    )
    for name, circuit in (
        ("QFT, 6 qubits", synth_qft_full(6, do_swaps=False)),
        ("Ising, 6 qubits, 4 steps", ising(6, 4)),
    ):
        for epsilon in (1e-2, 1e-4):
            with empty_cache():
                ours = timed(PassManager([QuokkaResynthesis(epsilon=epsilon)]).run, circuit)
            error = infidelity(circuit, ours.value)
            assert error <= epsilon
            peers = [_by_qiskit(circuit, level, error) for level in (1, 2, 3)]
            best = f"{min(peer.depth() for peer in peers)} / {min(map(t_count, peers))}"
            loss = infidelity(circuit, min(peers, key=t_count))
            row(name, epsilon, error, f"{ours.value.depth()} / {t_count(ours.value)}", ours.seconds, best, loss)
