"""The translation stage: in a Clifford+T basis it lowers and approximates, and in any other it is exact."""

from functools import partial

from qiskit.circuit.controlflow import CONTROL_FLOW_OP_NAMES
from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.quantum_info import get_clifford_gate_names
from qiskit.transpiler import OptimizationMetric, PassManager, PassManagerConfig
from qiskit.transpiler.passes import HighLevelSynthesis, UnitarySynthesis
from qiskit.transpiler.preset_passmanagers.builtin_plugins import DefaultTranslationPassManager

from ..errors import InvalidInputError
from ..frontend.devices import has_free_angles, is_uniform
from ..ir.gates import standard_gates
from .compiler import Compiler
from .contest import QuokkaContest, Route
from .inner_passes import QuokkaTranslation
from .stage_passes import StagePasses, target_of, without_approximation
from .typed_angles import RoundTypedAngles

_LEAST_ERROR = 1e-12  # that Qiskit allows a rotation


def rotation_distance(approximation_degree: float | None) -> float:
    """Qiskit allows 1 − degree. Half of that is for its cache, and its sequences keep within half the rest."""
    allowed = 0.0 if approximation_degree is None else 1 - approximation_degree
    return max(allowed, _LEAST_ERROR) / 4


def chosen_synthesis(config: PassManagerConfig, is_placed: bool) -> PassManager:
    """The user's choice of methods for abstract operations. Without one, our own lowering sees them whole."""
    if config.hls_config is None:
        return PassManager()
    synthesis = HighLevelSynthesis(
        hls_config=config.hls_config,
        coupling_map=config.coupling_map if is_placed else None,
        use_qubit_indices=is_placed,
        equivalence_library=SessionEquivalenceLibrary,
        basis_gates=[*standard_gates(), "unitary", *CONTROL_FLOW_OP_NAMES],
        qubits_initially_zero=config.qubits_initially_zero,
        optimization_metric=OptimizationMetric.COUNT_T,
    )
    return PassManager([synthesis])


def _to_clifford_t(parts: StagePasses) -> PassManager:
    config, passes = parts.config, PassManager()
    if config.unitary_synthesis_method != "default":
        matrices = UnitarySynthesis(
            [*get_clifford_gate_names(), "t", "tdg", "rz"],
            coupling_map=config.coupling_map,
            method=config.unitary_synthesis_method,
            plugin_config=config.unitary_synthesis_plugin_config,
        )
        passes.append(matrices)
    passes += chosen_synthesis(config, is_placed=True)
    # Where qubits differ we give the default gates, and the next stage fits them, as it does Qiskit's.
    place = {"target": parts.target} if is_uniform(parts.target) else {"coupling_map": config.coupling_map}
    distance = rotation_distance(config.approximation_degree)
    passes.append([RoundTypedAngles(), QuokkaTranslation(parts.shared.for_job(**place), distance)])
    return passes


def build_translation(config: PassManagerConfig, level: int) -> PassManager:
    if config.init_method == "quokka":
        raise InvalidInputError(
            'There is no init_method "quokka"; the name is listed there only because Qiskit looks there for a '
            'translation. Use translation_method="quokka", or generate_quokka_pass_manager.'
        )
    target = target_of(config)
    if target is None:
        return _usual(config, level)
    return translation_stage(StagePasses(config, target, Compiler.of(effort=level)))


def _usual(config: PassManagerConfig, level: int) -> PassManager:
    return DefaultTranslationPassManager().pass_manager(without_approximation(config), level)


def translation_stage(parts: StagePasses) -> PassManager:
    usual = partial(_usual, parts.config, parts.level)
    if has_free_angles(parts.target):
        return usual()
    if parts.is_clifford_t:
        return _to_clifford_t(parts)
    return PassManager([QuokkaContest(usual, [Route(parts.native)], parts.target)])
