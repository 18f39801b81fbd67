"""The stages. Like the plugin, they import the rest only when they are used."""

from qiskit.transpiler import PassManager, PassManagerConfig
from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePlugin


class QuokkaOptimizationStage(PassManagerStagePlugin):
    """``optimization_method="quokka"``. The optimisation level is the effort."""

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        from .stage_passes import build_stage

        return build_stage(pass_manager_config, 2 if optimization_level is None else optimization_level)


class QuokkaTranslationStage(PassManagerStagePlugin):
    """``translation_method="quokka"``. With a Clifford+T basis, Qiskit looks for it among the init stage's plugins."""

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        from .translation import build_translation

        return build_translation(pass_manager_config, 2 if optimization_level is None else optimization_level)
