"""The passes of the optimisation stage, which must end in the user's basis."""

from typing import Any

from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import ConditionalController
from qiskit.transpiler import PassManager, PassManagerConfig
from qiskit.transpiler.basepasses import TransformationPass
from qiskit.transpiler.passes import BasisTranslator, GateDirection, GatesInBasis, Optimize1qGatesDecomposition
from qiskit.transpiler.preset_passmanagers.builtin_plugins import OptimizationPassManager

from .bases import discrete_names, has_rotations, has_t
from .resynthesis import QuokkaResynthesis


class _KeepIfBetter(TransformationPass):
    """In a basis of rotations, the way through Clifford+T can lose, so it is tried beside the way without."""

    def __init__(self, detour: list[Any], finish: list[Any]) -> None:
        super().__init__()
        self._with, self._without = PassManager(detour + finish), PassManager(finish)

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        circuit = dag_to_circuit(dag)
        tried, plain = self._with.run(circuit), self._without.run(circuit)
        self.property_set["quokka"] = self._with.property_set["quokka"]
        is_better = tried.depth() < plain.depth() and tried.num_nonlocal_gates() <= plain.num_nonlocal_gates()
        return circuit_to_dag(tried) if is_better else dag


def _translation(config: PassManagerConfig, basis: list[str]) -> list[Any]:
    target = config.target or None
    fixes = [BasisTranslator(SessionEquivalenceLibrary, basis, target)]
    if config.coupling_map is not None:
        fixes += [GateDirection(config.coupling_map, target), BasisTranslator(SessionEquivalenceLibrary, basis, target)]
    is_needed = ConditionalController(fixes, condition=lambda found: not found["all_gates_in_basis"])
    return [GatesInBasis(basis, target), is_needed]


def build_stage(config: PassManagerConfig, level: int) -> PassManager:
    target = config.target or None
    basis = sorted(target.operation_names if target else config.basis_gates or ())
    place = {"target": target, "coupling_map": config.coupling_map, "effort": level}
    if not basis:
        return PassManager([QuokkaResynthesis(**place)])
    if has_t(basis) or not has_rotations(basis):
        gate_set = None if target and has_t(basis) else discrete_names(basis)
        return PassManager([QuokkaResynthesis(gate_set, **place), *_translation(config, basis)])
    detour = [QuokkaResynthesis(**place), *_translation(config, basis)]
    stage = PassManager([_KeepIfBetter(detour, [Optimize1qGatesDecomposition(basis, target)])])
    usual = OptimizationPassManager().pass_manager(config, level)
    return stage + usual if usual else stage
