"""States, ancillas and relative phases: how deep the proofs reach, beside Qiskit's StatePreparation."""

import math
from argparse import Namespace
from statistics import mean

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import C3XGate, CCXGate, StatePreparation, TGate
from qiskit.quantum_info import Operator, Statevector, random_statevector, state_fidelity
from qiskit.transpiler import generate_preset_clifford_t_pass_manager

from qiskit_quokka import synthesize
from tests.helpers import DEFAULT_GATES, random_layers, t_count

from .measuring import empty_cache, heading, row, timed

_SECONDS = 10
_SEEDS = (41, 42)
_HALVINGS = 10


def _by_qiskit(state: Statevector, epsilon: float) -> QuantumCircuit | None:
    """At the loosest rotation error, in steps of a half, whose measured infidelity is within epsilon, if any is."""
    circuit = QuantumCircuit(state.num_qubits)
    circuit.append(StatePreparation(state), circuit.qubits)
    error = math.sqrt(max(epsilon, 1e-12))
    for _ in range(_HALVINGS):
        settings = {"rz_synthesis_config": {"rz_synthesis_error": error, "rz_cache_error": 0.0}}
        managers = (
            generate_preset_clifford_t_pass_manager(level, basis_gates=list(DEFAULT_GATES), **settings)
            for level in (1, 2)
        )
        compiled = [manager.run(circuit) for manager in managers]
        near = [each for each in compiled if 1 - state_fidelity(Statevector(each), state) <= max(epsilon, 1e-12)]
        if near:
            return min(near, key=QuantumCircuit.depth)
        error /= 2
    return None


def _mean_size(circuits: list[QuantumCircuit]) -> str:
    return f"{mean(each.depth() for each in circuits):.0f} / {mean(map(t_count, circuits)):.0f}"


def _row_for_states(name: str, states: list[Statevector], epsilon: float, **options: float) -> None:
    with empty_cache():
        runs = [timed(synthesize, state, epsilon=epsilon, **options) for state in states]
    ours, peers = [each.value for each in runs], [_by_qiskit(state, epsilon) for state in states]
    for state, result in zip(states, ours, strict=True):
        assert 1 - state_fidelity(Statevector(result.circuit), state) <= max(epsilon, 1e-12), name
    row(
        name,
        _mean_size([each.circuit for each in ours]),
        f"{sum(each.optimal for each in ours)} of {len(ours)}",
        max(each.lower_bound for each in ours),
        max(each.seconds for each in runs),
        "misses the error" if None in peers else _mean_size(peers),
    )


def _deep_state(seed: int, width: int, depth: int) -> Statevector:
    return Statevector(np.ones(2**width) / 2 ** (width / 2)).evolve(random_layers(seed, width, depth))


def run(arguments: Namespace) -> None:
    heading("Target", "Depth", "T", "Proven", "Bound", "Seconds")
    for name, gate, options in (
        ("Toffoli up to relative phase", CCXGate(), {"up_to": "relative_phase"}),
        ("Controlled-T, one ancilla", TGate().control(), {"ancillas": 1, "timeout": _SECONDS}),
        ("C3X, one ancilla", C3XGate(), {"ancillas": 1}),
    ):
        with empty_cache():
            measured = timed(synthesize, Operator(gate).data, **options)
        result = measured.value
        row(name, result.depth, result.t_count, result.optimal, result.lower_bound, measured.seconds)

    heading("States", "Ours: depth / T", "Proven", "Greatest bound", "Slowest, s", "Qiskit: depth / T")
    for width, depth in ((2, 60), (3, 30), (4, 20), (5, 14), (6, 10)):
        states = [_deep_state(seed, width, depth) for seed in _SEEDS]
        _row_for_states(f"{width} qubits, exact, from {depth} layers", states, 0.0, timeout=_SECONDS)
    for width, epsilon in ((2, 1e-2), (2, 1e-3), (3, 1e-1), (3, 1e-2), (4, 1e-2), (5, 1e-2), (6, 1e-2)):
        states = [random_statevector(2**width, seed) for seed in _SEEDS]
        _row_for_states(f"{width} qubits, random, within {epsilon:g}", states, epsilon, timeout=_SECONDS)
