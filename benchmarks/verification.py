"""`verify=True` on Hamiltonian simulations at epsilon 1e-4, and on an X with 60 controls.

Each cell has the verdict, and the check's CPU time over the compile's, which includes recording the steps.
"""

import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any
from unittest.mock import patch

from qiskit import QuantumCircuit
from qiskit.circuit.library import MCXGate
from qiskit.transpiler import CouplingMap, PassManager

from qiskit_quokka import QuokkaResynthesis, generate_quokka_pass_manager
from qiskit_quokka.ir.objectives import OBJECTIVES
from qiskit_quokka.transpiler import compiler, resynthesis
from qiskit_quokka.transpiler import manager as preset_manager
from tests.simulations import named

from .measuring import heading, row

_EPSILON = 1e-4
_CHECKS = ((compiler, "measure_steps"), (resynthesis, "verdict_of"), (preset_manager, "verdict_of_stages"))
_MODES: dict[str, dict[str, Any]] = {
    "Plain": {},
    "64 ancillas": {"ancillas": 64},
    "And feed-forward": {"ancillas": 64, "feed_forward": True},
}


def _many_controls(count: int) -> QuantumCircuit:
    """With an idle qubit, which an exact construction must borrow."""
    circuit = QuantumCircuit(count + 2)
    circuit.append(MCXGate(count), range(count + 1))
    return circuit


def _cell(circuit: QuantumCircuit, **options: Any) -> str:
    is_preset, options = "coupling_map" in options, options | {"verify": True}
    manager = generate_quokka_pass_manager(**options) if is_preset else PassManager([QuokkaResynthesis(**options)])
    checking = 0.0

    def clocked(check: Callable[..., Any]) -> Callable[..., Any]:
        def run_check(*arguments: Any) -> Any:
            nonlocal checking
            started, found = time.process_time(), check(*arguments)
            checking += time.process_time() - started
            return found

        return run_check

    with ExitStack() as stack:
        for module, name in _CHECKS:
            stack.enter_context(patch.object(module, name, clocked(getattr(module, name))))
        started = time.process_time()
        manager.run(circuit)
        compiling = time.process_time() - started - checking
    return f"{manager.property_set['quokka']['verification']}, {checking / compiling:.1f}"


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
