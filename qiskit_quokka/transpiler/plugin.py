"""The unitary-synthesis plugin. Qiskit loads this file on every run, so it imports the rest only when it is used."""

from typing import Any

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler.passes.synthesis.plugin import UnitarySynthesisPlugin


class QuokkaSynthesisPlugin(UnitarySynthesisPlugin):
    """``unitary_synthesis_plugin_config`` takes the keywords of :func:`qiskit_quokka.synthesize`."""

    min_qubits = 1
    max_qubits = None  # past a limit Qiskit would call its default plugin, which fails where there is no basis
    supported_bases = None
    supports_basis_gates = True
    supports_coupling_map = True
    supports_target = True
    supports_natural_direction = True  # this and the next are only passed on to Qiskit's default
    supports_pulse_optimize = True
    supports_gate_lengths = False
    supports_gate_errors = False

    def run(self, unitary: Any, **options: Any) -> DAGCircuit:
        from .unitary import synthesize_for_qiskit

        return synthesize_for_qiskit(unitary, options)
