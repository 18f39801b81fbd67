"""The routes of the optimisation stage, which must end in the user's basis. See ``contest`` for how one is chosen."""

from copy import copy
from dataclasses import dataclass, replace
from typing import Any

from qiskit.circuit.controlflow import get_control_flow_name_mapping
from qiskit.transpiler import PassManager, PassManagerConfig, Target
from qiskit.transpiler.passes import Optimize1qGatesDecomposition
from qiskit.transpiler.preset_passmanagers.builtin_plugins import (
    DefaultTranslationPassManager,
    OptimizationPassManager,
    OptimizeCliffordTPassManager,
)
from qiskit.transpiler.preset_passmanagers.common import is_clifford_t_basis
from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePluginManager

from ..frontend.devices import has_free_angles, is_uniform, own_instructions
from ..ir.objectives import Objective
from .chosen_synthesis import guarded_config
from .compiler import Compiler
from .contest import QuokkaContest, Route
from .inner_passes import QuokkaOptimization


@dataclass(frozen=True, eq=False)
class StagePasses:
    """The parts from which a stage is put together."""

    config: PassManagerConfig
    target: Target
    shared: Compiler
    """Has the effort, the solver and the limits of all our passes."""

    @property
    def level(self) -> int:
        return self.shared.options.effort

    @property
    def is_clifford_t(self) -> bool:
        """Then Qiskit runs its Clifford+T pipeline, whose optimisation stage also translates to the basis."""
        return bool(is_clifford_t_basis(self.config.basis_gates, self.config.target))

    def usual(self) -> PassManager:
        """What Qiskit would have run in our place."""
        stage = OptimizeCliffordTPassManager() if self.is_clifford_t else OptimizationPassManager()
        return stage.pass_manager(self.config, self.level) or PassManager()

    def translation(self) -> PassManager:
        """Into the target's gates. In a basis with rotations, the caller or the backend may have named a plugin."""
        config, method = copy(self.config), self.config.translation_method
        config.target, config.basis_gates = self.target, list(self.target.operation_names)
        if method not in (None, "quokka") and has_free_angles(self.target):
            stage = PassManagerStagePluginManager().get_passmanager_stage("translation", method, config, self.level)
            return stage or PassManager()
        return default_translation(config, self.level)

    def compiler(self, **keywords: Any) -> Compiler:
        """It follows ``qubits_initially_zero``, which holds for each pass, since each gets the whole circuit."""
        return replace(self.shared.for_job(**keywords), all_start_at_zero=bool(self.config.qubits_initially_zero))

    def compiler_without_target(self, **keywords: Any) -> Compiler:
        """For gates that a later stage fits to the target. The target's own instructions stay as they are."""
        compiler = self.compiler(**keywords)
        own = own_instructions(self.target, with_gates=not has_free_angles(self.target))
        return replace(compiler, kept=own - {member.gate.name for member in compiler.gate_set.members})

    def native(self, objective: Objective = "depth") -> PassManager:
        """In the target's own gates."""
        return (
            PassManager([QuokkaOptimization(self.compiler(target=self.target, objective=objective))])
            + self.translation()
        )

    def detour(self) -> PassManager:
        """Through the default gate set, on every pair that has a two-qubit gate of any kind."""
        resynthesis = QuokkaOptimization(self.compiler_without_target(coupling_map=self.config.coupling_map))
        merge = Optimize1qGatesDecomposition(target=self.target)
        passes = PassManager([resynthesis]) + self.translation()
        if has_free_angles(self.target):
            passes.append(merge)
        return passes + self.usual()

    def routes(self) -> list[Route]:
        if has_free_angles(self.target):
            return [Route(self.detour)]
        routes = [Route(self.native), Route(self.native, follows_qiskit=True)]
        return routes if is_uniform(self.target) else [*routes, Route(self.detour)]


class QuokkaOptimizationContest(QuokkaContest):
    """The optimisation stage's one pass. ``parts`` tells what Qiskit made of the user's keywords."""

    def __init__(self, parts: StagePasses) -> None:
        super().__init__(parts.usual, parts.routes(), parts.target)
        self.parts = parts


def without_approximation(config: PassManagerConfig) -> PassManagerConfig:
    exact = copy(config)
    exact.approximation_degree = 1.0
    return exact


def default_translation(config: PassManagerConfig, level: int) -> PassManager:
    """Qiskit's, with all of the caller's settings, less the constructions that are known to be wrong."""
    guarded = copy(config)
    guarded.hls_config = guarded_config(config.hls_config)
    return DefaultTranslationPassManager().pass_manager(guarded, level)


def target_of(config: PassManagerConfig) -> Target | None:
    if config.target:
        return config.target
    if config.basis_gates:
        return Target.from_configuration(
            config.basis_gates, coupling_map=config.coupling_map, custom_name_mapping=get_control_flow_name_mapping()
        )
    return None


def build_stage(config: PassManagerConfig, level: int) -> PassManager:
    target = target_of(config)
    if target is None:
        compiler = Compiler.of(coupling_map=config.coupling_map, effort=level)
        return PassManager(
            [QuokkaOptimization(replace(compiler, all_start_at_zero=bool(config.qubits_initially_zero)))]
        )
    if config.translation_method == "quokka" and not has_free_angles(target):
        config = without_approximation(config)  # the translation has spent the error
    return PassManager([QuokkaOptimizationContest(StagePasses(config, target, Compiler.of(effort=level)))])
