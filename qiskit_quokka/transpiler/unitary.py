"""Reads Qiskit's options for one matrix, and gives back our circuit for it or Qiskit's own."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from qiskit.circuit import QuantumCircuit
from qiskit.converters import circuit_to_dag
from qiskit.dagcircuit import DAGCircuit
from qiskit.exceptions import QiskitError
from qiskit.transpiler.passes import SynthesizeRZRotations
from qiskit.transpiler.passes.synthesis.default_unitary_synth_plugin import DefaultUnitarySynthesis

from ..algebra.linalg import Matrix, qubit_count
from ..errors import InvalidInputError
from ..frontend.devices import discrete_names, edges_of, has_rotations, has_t
from ..frontend.gate_sets import read_gate_set
from ..ir.coupling import Edges, is_allowed, local_edges
from ..options import SynthesisOptions
from ..search.depth import PROVING_WORK
from ..synthesis.matching import MAX_MATCHED_QUBITS, holding
from ..synthesis.one_qubit import unattended_work
from ..synthesis.routes import Refusal
from .caller import Caller, RunState, find_caller
from .default_precision import DefaultPrecision

_log = logging.getLogger("qiskit_quokka")


def _basis(options: Mapping[str, Any]) -> set[str]:
    target = options.get("target")
    return set(target.operation_names if target else options.get("basis_gates") or ())


def _edges(options: Mapping[str, Any], checked: SynthesisOptions, width: int) -> Edges:
    if checked.coupling_map is not None:
        return local_edges(checked.coupling_map, range(width))
    coupling_map, qubits = options.get("coupling_map") or (None, ())
    if coupling_map is None:
        return None  # with a target but no map, the qubits have not been placed yet
    edges = frozenset(coupling_map.get_edges())
    if target := options.get("target"):
        edges = edges_of(target, read_gate_set(checked.gate_set).by_key) or edges
    is_routed = is_allowed(tuple(qubits), edges) or is_allowed(tuple(qubits[::-1]), edges)
    return local_edges(edges, qubits) if is_routed else None


def _options_for(matrix: Matrix, options: Mapping[str, Any]) -> SynthesisOptions:
    config = {} if options.get("config") is None else options["config"]
    if not isinstance(config, Mapping):
        raise InvalidInputError(f"unitary_synthesis_plugin_config must be a dictionary of options, not {config!r}.")
    # Without a timeout from the user, the budget counts work, so that every machine gives the same circuit.
    defaults: dict[str, Any] = {} if "timeout" in config else {"work": PROVING_WORK}
    basis = _basis(options)
    # The Clifford+T pipeline names all Cliffords and rz in place of the user's basis.
    if discrete_names(basis) and not has_rotations(basis):
        defaults["gate_set"] = discrete_names(basis)
    checked = SynthesisOptions.from_keywords({**defaults, **config})
    if checked.ancillas:
        raise InvalidInputError(
            "A synthesis plugin has only the qubits of its matrix, so ancillas must be 0 here. Call "
            "synthesize(matrix, ancillas=...) and compose its circuit onto qubits that you know to be in |0>."
        )
    return replace(checked, coupling_map=_edges(options, checked, qubit_count(matrix)))


def _default(matrix: Matrix, options: Mapping[str, Any], caller: Caller) -> DAGCircuit:
    """What Qiskit's own pass gives. That keeps a matrix which it cannot write in the basis, where its plugin raises."""
    plugin = DefaultUnitarySynthesis()
    plugin._approximation_degree = caller.approximation_degree  # noqa: SLF001 (as Qiskit sets it)
    missing = {"natural_direction": None, "pulse_optimize": None, "target": None}
    given = {"coupling_map": (None, list(range(qubit_count(matrix)))), **missing, **options}
    if _basis(options):
        try:
            return plugin.run(matrix, **{**given, "basis_gates": set(options.get("basis_gates") or ())})
        except QiskitError as error:
            if "Failed to decompose" not in str(error):
                raise
    return circuit_to_dag(holding(matrix))


def _warn_once(refusal: Refusal, matrix: Matrix, run: RunState) -> None:
    if not run.has_warned:
        run.has_warned = True
        message = "A %d-qubit matrix is left to Qiskit, since %s. %s. Further such matrices are not reported."
        _log.warning(message, qubit_count(matrix), refusal.reason, refusal.remedy)


def _circuit_for(matrix: Matrix, options: Mapping[str, Any], caller: Caller) -> QuantumCircuit | Refusal | None:
    """None where Qiskit is to take the matrix, and the user need not be told."""
    checked, config, basis = _options_for(matrix, options), options.get("config") or {}, _basis(options)
    is_users = caller.run.claim(matrix)
    if not is_users:
        checked = replace(checked, epsilon=0.0, up_to="phase")
    if not {"work", "timeout"} & set(config):
        checked = replace(checked, work=unattended_work(qubit_count(matrix), checked))
    found = caller.run.routes.search(matrix, checked)
    if isinstance(found, Refusal):
        # In the Clifford+T pipeline the basis has rz too, and a later pass approximates those.
        is_clifford_t = has_t(basis) and (not has_rotations(basis) or caller.later_pass(SynthesizeRZRotations))
        if is_clifford_t and "epsilon" not in config and qubit_count(matrix) <= MAX_MATCHED_QUBITS:
            if "timeout" not in config:  # so that a slow machine gives the same circuit
                checked = replace(checked, timeout=None)
            return DefaultPrecision(caller, checked).circuit_for(matrix, is_users)
        return found if is_users else None
    # On hardware with rotations, two-qubit gates are what costs, and the least depth in Clifford+T may take more.
    is_hardware = has_rotations(basis) and not has_t(basis)
    if is_hardware and not checked.approximates and "gate_set" not in config:
        default = _default(matrix, options, caller)
        if "unitary" not in default.count_ops() and len(default.two_qubit_ops()) < found.num_nonlocal_gates():
            return None
    return found


def synthesize_for_qiskit(unitary: Any, options: Mapping[str, Any]) -> DAGCircuit:
    """Never None: with that, levels 2 and 3 would fail on the matrix that is left."""
    matrix, caller = np.asarray(unitary, dtype=np.complex128), find_caller()
    found = _circuit_for(matrix, options, caller)
    if isinstance(found, QuantumCircuit):
        return circuit_to_dag(found)
    if found is not None:
        _warn_once(found, matrix, caller.run)
    return _default(matrix, options, caller)
