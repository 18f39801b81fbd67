"""The translation stage: in a Clifford+T basis it lowers and approximates, and in any other it is exact."""

from dataclasses import replace
from functools import partial

from qiskit.quantum_info import get_clifford_gate_names
from qiskit.transpiler import PassManager, PassManagerConfig
from qiskit.transpiler.passes import UnitarySynthesis

from ..errors import InvalidInputError
from ..frontend.devices import has_free_angles, is_uniform
from .chosen_synthesis import chosen_synthesis
from .compiler import Compiler
from .contest import QuokkaContest, Route
from .inner_passes import QuokkaTranslation
from .stage_passes import StagePasses, default_translation, target_of, without_approximation
from .typed_angles import RoundTypedAngles

_LEAST_ERROR = 1e-12  # that Qiskit allows a rotation


def rotation_distance(approximation_degree: float | None) -> float:
    """Qiskit allows 1 − degree. Half of that is for its cache, and its sequences keep within half the rest."""
    allowed = 0.0 if approximation_degree is None else 1 - approximation_degree
    return max(allowed, _LEAST_ERROR) / 4


def _to_clifford_t(parts: StagePasses) -> PassManager:
    config, passes = parts.config, PassManager()
    if config.unitary_synthesis_method != "default":
        matrices = UnitarySynthesis(
            [*get_clifford_gate_names(), "t", "tdg", "rz"],
            approximation_degree=config.approximation_degree,
            coupling_map=config.coupling_map,
            method=config.unitary_synthesis_method,
            plugin_config=config.unitary_synthesis_plugin_config,
        )
        passes.append(matrices)
    passes += chosen_synthesis(config, is_placed=True)
    # Where qubits differ we give the default gates, and the next stage fits them, as it does Qiskit's.
    place = {"target": parts.target} if is_uniform(parts.target) else {"coupling_map": config.coupling_map}
    distance = rotation_distance(config.approximation_degree)
    passes.append([RoundTypedAngles(), QuokkaTranslation(parts.compiler(**place), distance)])
    return passes


def build_translation(config: PassManagerConfig, level: int) -> PassManager:
    if config.init_method == "quokka":
        raise InvalidInputError(
            'There is no init_method "quokka"; the name is listed there only because Qiskit looks there for a '
            'translation. Use translation_method="quokka", or generate_quokka_pass_manager.'
        )
    target = target_of(config)
    if target is None:
        return default_translation(without_approximation(config), level)
    return translation_stage(StagePasses(config, target, Compiler.of(effort=level)))


def translation_stage(parts: StagePasses) -> PassManager:
    if parts.is_clifford_t:
        return _to_clifford_t(parts)
    exact = replace(parts, config=without_approximation(parts.config))
    usual = partial(default_translation, exact.config, exact.level)
    if has_free_angles(exact.target):
        return usual()
    contest = QuokkaContest(usual, [Route(exact.native)], exact.target)
    return chosen_synthesis(exact.config, is_placed=True) + PassManager([contest])
