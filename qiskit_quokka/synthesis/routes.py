"""The routes for one matrix of a circuit that is being transpiled. Each is taken once for equal matrices."""

import logging
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace

from qiskit.circuit import QuantumCircuit

from ..algebra.linalg import Matrix, qubit_count
from ..algebra.unitaries import MAX_SYNTHESIS_QUBITS
from ..errors import ImpossibleError, OutOfBudgetError
from ..frontend.gate_sets import read_gate_set
from ..options import SynthesisOptions
from .matching import MAX_MATCHED_QUBITS, Improvement, Quality, improve_on
from .synthesizer import synthesize_with

_log = logging.getLogger("qiskit_quokka")


def _key(matrix: Matrix, options: SynthesisOptions) -> Hashable:
    return matrix.tobytes(), read_gate_set(options.gate_set), replace(options, gate_set=())


@dataclass(frozen=True)
class Refusal:
    """Why a matrix got no circuit of ours, and what the user can set."""

    reason: str
    remedy: str


@dataclass
class Routes:
    _searched: dict[Hashable, QuantumCircuit | Refusal] = field(default_factory=dict)
    _rivals: dict[bytes, Quality] = field(default_factory=dict)
    _improved: dict[Hashable, Improvement | None] = field(default_factory=dict)

    def search(self, matrix: Matrix, options: SynthesisOptions) -> QuantumCircuit | Refusal:
        """An exact circuit, or one within the options' epsilon."""
        if qubit_count(matrix) > MAX_SYNTHESIS_QUBITS:
            return Refusal(
                f"it is on more than {MAX_SYNTHESIS_QUBITS} qubits",
                "Give it as gates, and use generate_quokka_pass_manager",
            )
        key = _key(matrix, options)
        if key not in self._searched:
            self._searched[key] = _search(matrix, options)
        return self._searched[key]

    def improve(
        self, matrix: Matrix, options: SynthesisOptions, rival_of: Callable[[Matrix], Quality]
    ) -> Improvement | None:
        """An approximation with fewer T gates than the rival's, and no more error."""
        if qubit_count(matrix) > MAX_MATCHED_QUBITS:
            return None
        key = _key(matrix, options)
        if key not in self._improved:
            if matrix.tobytes() not in self._rivals:
                self._rivals[matrix.tobytes()] = rival_of(matrix)
            self._improved[key] = improve_on(self._rivals[matrix.tobytes()], matrix, options)
        return self._improved[key]


def _search(matrix: Matrix, options: SynthesisOptions) -> QuantumCircuit | Refusal:
    try:
        return synthesize_with(matrix, options).circuit
    except (ImpossibleError, OutOfBudgetError) as error:
        _log.info("No circuit was found for a matrix: %s", error)
        if isinstance(error, OutOfBudgetError):
            return Refusal(
                "the search reached its limit",
                "Raise 'timeout', 'work', 'max_depth' or 'epsilon' in unitary_synthesis_plugin_config",
            )
        if options.approximates:
            return Refusal(
                "no circuit of the allowed gates is near enough",
                "Raise 'epsilon' or widen 'gate_set' in unitary_synthesis_plugin_config",
            )
        return Refusal(
            "it has no exact circuit",
            "To approximate it, set the infidelity to allow, as in unitary_synthesis_plugin_config={'epsilon': 1e-10}",
        )
