"""What the plugin does with one matrix: choose the gate set and edges, synthesise, or pass it to Qiskit's default."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from qiskit.converters import circuit_to_dag
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler.passes.synthesis.default_unitary_synth_plugin import DefaultUnitarySynthesis

from ..algebra.linalg import Matrix, qubit_count
from ..errors import ImpossibleError, InvalidInputError, OutOfBudgetError
from ..frontend.devices import discrete_names, edges_of, has_rotations, has_t
from ..frontend.gate_sets import read_gate_set
from ..ir.coupling import Edges, is_allowed, local_edges
from ..options import SynthesisOptions
from ..search.depth import PROVING_WORK
from ..synthesis.one_qubit import unattended_work
from ..synthesis.result import SynthesisResult
from ..synthesis.synthesizer import synthesize_with
from .handover import Ledger, approximation_degree, current_ledger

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


def _default(matrix: Matrix, options: Mapping[str, Any]) -> DAGCircuit:
    plugin = DefaultUnitarySynthesis()
    plugin._approximation_degree = approximation_degree()  # noqa: SLF001 (as Qiskit sets it)
    missing = {"natural_direction": None, "pulse_optimize": None, "target": None}
    given = {"coupling_map": (None, list(range(qubit_count(matrix)))), **missing, **options}
    return plugin.run(matrix, **{**given, "basis_gates": set(options.get("basis_gates") or ())})


def _synthesize(matrix: Matrix, checked: SynthesisOptions, ledger: Ledger) -> SynthesisResult | None:
    """Equal matrices are solved once for each run of a pass manager."""
    remembered = ledger.results
    key = (matrix.tobytes(), read_gate_set(checked.gate_set), replace(checked, gate_set=()))
    if key not in remembered:
        try:
            remembered[key] = synthesize_with(matrix, checked)
        except (ImpossibleError, OutOfBudgetError) as error:
            _log.info("Qiskit's default synthesis takes a matrix: %s", error)
            remembered[key] = None
    result: SynthesisResult | None = remembered[key]
    return result


def synthesize_for_qiskit(unitary: Any, options: Mapping[str, Any]) -> DAGCircuit:
    """Never None: with that, levels 2 and 3 would fail on the matrix that is left."""
    matrix, ledger = np.asarray(unitary, dtype=np.complex128), current_ledger()
    checked = _options_for(matrix, options)
    if not ledger.claim(matrix):
        checked = replace(checked, epsilon=0.0, up_to="phase")
    if not {"work", "timeout"} & set(options.get("config") or ()):
        checked = replace(checked, work=unattended_work(qubit_count(matrix), checked))
    result = _synthesize(matrix, checked, ledger)
    if result is None:
        return _default(matrix, options)
    dag, basis = circuit_to_dag(result.circuit), _basis(options)
    # On hardware with rotations, two-qubit gates are what costs, and the least depth in Clifford+T may take more.
    is_hardware = has_rotations(basis) and not has_t(basis)
    if is_hardware and not checked.approximates and "gate_set" not in (options.get("config") or ()):
        default = _default(matrix, options)
        if default is not None and len(default.two_qubit_ops()) < len(dag.two_qubit_ops()):
            return default
    return dag
