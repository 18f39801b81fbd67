"""`verify=True` on Hamiltonian simulations at epsilon 1e-4, and on an X with 60 controls.

Each cell has the verdict, and the CPU time of the compile with its check over that of the compile without.
"""

import time
from argparse import Namespace
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit.library import MCXGate
from qiskit.transpiler import CouplingMap, PassManager

from qiskit_quokka import QuokkaResynthesis, generate_quokka_pass_manager
from qiskit_quokka.ir.objectives import OBJECTIVES
from tests.simulations import named

from .measuring import heading, in_new_process, row

_EPSILON = 1e-4
_MODES: dict[str, dict[str, Any]] = {
    "Plain": {},
    "64 ancillas": {"ancillas": 64},
    "And feed-forward": {"ancillas": 64, "feed_forward": True},
}


def _many_controls(count: int) -> QuantumCircuit:
    circuit = QuantumCircuit(count + 1)
    circuit.append(MCXGate(count), circuit.qubits)
    return circuit


def _compile(circuit: QuantumCircuit, options: dict[str, Any]) -> tuple[str, float]:
    is_preset = "coupling_map" in options
    manager = generate_quokka_pass_manager(**options) if is_preset else PassManager([QuokkaResynthesis(**options)])
    started = time.process_time()
    manager.run(circuit)
    return manager.property_set["quokka"]["verification"], time.process_time() - started


def _cell(circuit: QuantumCircuit, **options: Any) -> str:
    """Each run has a new process, since a process remembers the sequences of rotations."""
    (_, plain), (verdict, checked) = (
        in_new_process(_compile, circuit, options | {"verify": verify}).value for verify in (False, True)
    )
    return f"{verdict}, {checked / plain:.1f}"


def run_pass(_: Namespace) -> None:
    for objective in OBJECTIVES:
        heading(f'`"{objective}"`', *_MODES)
        for name, circuit in (named() | {"60 controls": _many_controls(60)}).items():
            row(name, *(_cell(circuit, epsilon=_EPSILON, objective=objective, **mode) for mode in _MODES.values()))


def run_preset(_: Namespace) -> None:
    heading("The preset on a grid of 6 by 6", "Unitary", "With final measurements")
    options = {"epsilon": _EPSILON, "coupling_map": CouplingMap.from_grid(6, 6), "seed_transpiler": 0}
    for name, circuit in named().items():
        row(name, _cell(circuit, **options), _cell(circuit.measure_all(inplace=False), **options))


def run(arguments: Namespace) -> None:
    run_pass(arguments)
    run_preset(arguments)
