"""The whole pipeline, with one epsilon for the whole circuit.

One pass, before layout, lowers and approximates. Every other pass is exact, so that its bound is the bound of the
result. That is why Qiskit's init stage is not used: even by default it drops rotations of up to about 1e-6.
"""

from concurrent.futures import Executor
from copy import copy
from dataclasses import replace
from typing import Any

from qiskit.circuit import Gate
from qiskit.passmanager import ConditionalController
from qiskit.providers import Backend
from qiskit.transpiler import PassManager, PassManagerConfig, StagedPassManager, Target, generate_preset_pass_manager
from qiskit.transpiler.passes import ContractIdleWiresInControlFlow, ElidePermutations, RemoveDiagonalGatesBeforeMeasure

from ..errors import InvalidInputError
from ..frontend.devices import discrete_names, gate_set_of, has_free_angles, has_t, is_uniform
from ..ir.gates import standard_member
from ..ir.objectives import Objective
from ..options import PassOptions
from ..progress import ProgressLike
from .ancilla_layout import placing_ancillas
from .chosen_synthesis import chosen_synthesis, guarded_config, refuse_inexact_methods
from .compiler import Compiler
from .inner_passes import QuokkaCompilation
from .manager import QuokkaPassManager
from .permutations import exposing_permutations
from .stage_passes import QuokkaOptimizationContest, StagePasses
from .target_checks import CheckInstructions, CheckWidth, check_feed_forward, needs_translation
from .translation import translation_stage

# With any other value, something would be approximated outside epsilon, or one of our stages would be left out.
_ACCEPTED: dict[str, tuple[Any, ...]] = {
    "approximation_degree": (1.0,),
    "init_method": (None,),
    "translation_method": (None, "quokka"),
    "optimization_method": (None, "quokka"),
    "unitary_synthesis_method": ("default", "quokka"),
    "unitary_synthesis_plugin_config": (None, {}),
}


def _check(optimization_level: int, epsilon: float, objective: Objective, preset: dict[str, Any]) -> None:
    if isinstance(optimization_level, bool) or optimization_level not in (0, 1, 2, 3):
        raise InvalidInputError(
            f"optimization_level must be 0, 1, 2 or 3, not {optimization_level!r}; give a device by keyword."
        )
    for name, value in (("epsilon", epsilon), ("objective", objective)):
        if isinstance(value, Backend | Target):
            keyword = "target" if isinstance(value, Target) else "backend"
            raise InvalidInputError(
                f"A {keyword} stands in the place of {name}, unlike in Qiskit's preset; give it by keyword, as in "
                f"generate_quokka_pass_manager({optimization_level}, {keyword}={keyword})."
            )
    PassOptions.from_keywords({"epsilon": epsilon, "objective": objective})
    if "clean" in preset:
        raise InvalidInputError(
            "generate_quokka_pass_manager takes no clean; give qubits_initially_zero=True or ancillas, or use "
            "QuokkaResynthesis."
        )
    if preset.get("qubits_initially_zero", False) not in (True, False):
        raise InvalidInputError(
            f"qubits_initially_zero must be True or False, not {preset['qubits_initially_zero']!r}."
        )
    for name, accepted in _ACCEPTED.items():
        if name in preset and preset[name] not in accepted:
            raise InvalidInputError(
                f"{name}={preset[name]!r} does not go with generate_quokka_pass_manager, where epsilon bounds all of "
                'the error; leave it out, or use transpile with translation_method="quokka".'
            )
    refuse_inexact_methods(preset.get("hls_config"))


def _first_gates(target: Target) -> list[Gate] | None:
    """Where qubits differ, later stages fit the default gates to them, which None stands for."""
    if is_uniform(target):
        return gate_set_of(target)
    names = discrete_names(target.operation_names)
    members = [standard_member(name) for name in names]
    if has_t(names) or all(member.is_clifford for member in members):
        return None
    return [member.gate for member in members]  # nothing would turn T gates back into a CS or a Toffoli gate


def _can_route_any_pair(config: PassManagerConfig) -> bool:
    return bool(config.routing_method != "none" and config.coupling_map.is_connected())


def _init(parts: StagePasses, epsilon: float, objective: Objective) -> PassManager:
    config, target, passes = parts.config, parts.target, PassManager()
    passes += chosen_synthesis(config, is_placed=False)
    if parts.level >= 1:
        passes.append(ContractIdleWiresInControlFlow())
    if parts.level >= 2:
        if config.routing_method != "none":
            if config.qubits_initially_zero:  # by default, a user's gate moves no qubit
                passes += exposing_permutations(kept=target.operation_names)
            passes.append(ElidePermutations())
        passes.append(RemoveDiagonalGatesBeforeMeasure())
    is_routed = bool(config.coupling_map)
    gates = _first_gates(target)
    if gates and is_routed:
        gates = [gate for gate in gates if gate.num_qubits <= 2]
    own = {name: getattr(parts.shared.options, name) for name in ("ancillas", "feed_forward", "verify")}
    compiler = parts.compiler_without_target(gate_set=gates, epsilon=epsilon, objective=objective, **own)
    compiler = replace(compiler, simplifies_known_values=compiler.all_start_at_zero)
    keeps_pairs = is_routed and (objective == "depth" or not _can_route_any_pair(config))
    passes.append(QuokkaCompilation(compiler, target.operation_names, keeps_pairs))
    return passes


def _after_routing(
    parts: StagePasses, objective: Objective, check: CheckInstructions
) -> tuple[PassManager, PassManager]:
    """The translation stage and the optimisation stage, in a discrete basis."""
    # Qiskit's Clifford+T optimisation also translates.
    translation = PassManager() if parts.is_clifford_t else translation_stage(parts)
    # The usual stage would trade T-depth for depth.
    optimization = (
        parts.native(objective) if objective == "t_depth" else PassManager([QuokkaOptimizationContest(parts)])
    )
    if not parts.config.coupling_map and is_uniform(parts.target):
        # The first pass has finished the circuit, unless a pass of the caller's has added gates since.
        translation, optimization = (
            PassManager([ConditionalController(stage.to_flow_controller(), condition=needs_translation)])
            for stage in (translation, optimization)
        )
    return PassManager([check]) + translation, optimization


def generate_quokka_pass_manager(
    optimization_level: int = 2,
    epsilon: float = 0.0,
    objective: Objective = "depth",
    *,
    solver: Any = PassOptions.solver,
    encoding: str = PassOptions.encoding,
    timeout: float | None = None,
    threads: int | None = None,
    memory_limit: float | None = None,
    executor: Executor | None = None,
    progress: ProgressLike = None,
    ancillas: int = PassOptions.ancillas,
    feed_forward: bool = PassOptions.feed_forward,
    verify: bool = PassOptions.verify,
    **preset: Any,
) -> StagedPassManager:
    """Make a pass manager that compiles whole circuits to Clifford+T, within one bound on the error.

    It translates, approximates and optimises a circuit. For a device it then lays it out, routes it and optimises it
    again. In a basis with rotations, ``epsilon`` is not spent, and this is Qiskit's pipeline with our optimisation
    stage.

    Args:
        optimization_level: From 0 (fastest) to 3. It is also the ``effort`` of :class:`QuokkaResynthesis`.
        epsilon: The infidelity, ``1 - |tr(U†V)|² / 4ⁿ``, that the whole result may have. 0 means exact.
        objective: What to minimise: "depth", "t_count" or "t_depth".
        solver: A registered back end, or the path of any d4Max executable, for the small blocks that are replaced.
        encoding: Of those blocks: "auto", "cb", "pb" or "pb-linear-cyclic".
        timeout: Seconds for all of our passes together, on each circuit.
        threads: The most threads to use. The result does not depend on them.
        memory_limit: MiB for the solver's tables.
        executor: Runs parts of the work side by side. The result is the same without it.
        progress: True for a bar on a terminal, or a function that is called with a short text at each step.
        ancillas: The most qubits that may be added, before layout. They start and end in 0.
        feed_forward: Whether qubits that are known to be 0 may be used and measured, to save T gates. A backend or
            target must have ``measure`` and ``if_else``.
        verify: Whether the result, with its layout, is checked against the circuit. The report's ``verification`` is
            then "passed", or "not checked" with a warning.
        **preset: The keywords of Qiskit's ``generate_preset_pass_manager``, such as ``backend``, ``target``,
            ``basis_gates`` and ``coupling_map``. With no basis, it is h, s, sdg, t, tdg and cx. Unlike in Qiskit,
            ``qubits_initially_zero`` is False by default, so that the whole unitary is kept. Set it if the circuit
            starts with all qubits in 0, which can save most of the T gates of oracles and arithmetic.

    Returns:
        A ``StagedPassManager``. After ``run``, its ``property_set["quokka"]`` is the report, a dictionary, and its
        ``reports`` lists one for each circuit of that run.

    Raises:
        InvalidInputError: An option is malformed, or would add error outside ``epsilon``.
        ImpossibleError: From ``run``, for a rotation that is unbound, or is inexact while ``epsilon`` is 0.
        OutOfBudgetError: From ``run``, if the ``timeout`` ends long before the circuit is in the basis.
        VerificationError: From ``run``, if ``verify`` finds a difference.

    Example:
        >>> from qiskit.synthesis import synth_qft_full
        >>> from qiskit_quokka import generate_quokka_pass_manager
        >>> manager = generate_quokka_pass_manager(epsilon=1e-6)
        >>> compiled = manager.run(synth_qft_full(4))
        >>> set(compiled.count_ops()) <= {"h", "s", "sdg", "t", "tdg", "cx"}
        True
        >>> manager.property_set["quokka"]["infidelity_bound"] <= 1e-6
        True
    """
    _check(optimization_level, epsilon, objective, preset)
    limits = {"timeout": timeout, "threads": threads, "memory_limit": memory_limit}
    shared = Compiler.of(
        None,
        executor,
        progress,
        effort=optimization_level,
        solver=solver,
        encoding=encoding,
        ancillas=ancillas,
        feed_forward=feed_forward,
        verify=verify,
        **limits,
    )
    ancillas = shared.options.ancillas
    has_device = any(preset.get(name) is not None for name in ("backend", "target"))
    if not has_device and preset.get("basis_gates") is None:
        preset["basis_gates"] = list(PassOptions.gate_set)
    if feed_forward and not has_device:
        preset["basis_gates"] = list(dict.fromkeys([*preset["basis_gates"], "measure", "if_else"]))
    preset.setdefault("qubits_initially_zero", False)
    hls_config = preset.get("hls_config")
    # With no translation method named, Qiskit asks the backend for its own.
    preset |= {"translation_method": None, "optimization_method": "quokka", "hls_config": guarded_config(hls_config)}
    stages = generate_preset_pass_manager(optimization_level, **preset)
    manager = QuokkaPassManager(stages, shared, all_start_at_zero=bool(preset["qubits_initially_zero"]))
    (contest,) = manager.optimization.to_flow_controller().tasks
    if not isinstance(contest, QuokkaOptimizationContest):
        raise InvalidInputError("The target or basis has no gates; name some, or leave it out for the default ones.")
    parts = replace(contest.parts, shared=shared)
    manager.pre_init = (manager.pre_init or PassManager()) + PassManager([CheckWidth(parts.target, ancillas)])
    if has_free_angles(parts.target):
        if objective != "depth":
            raise InvalidInputError(
                f"objective={objective!r} counts T gates, but the basis has rotations, which need none; give a "
                "Clifford+T basis, or use objective='depth'."
            )
        manager.optimization = PassManager([QuokkaOptimizationContest(parts)])
        return manager
    if feed_forward:
        check_feed_forward(parts.target)
    config = copy(parts.config)
    config.translation_method, config.hls_config = "quokka", hls_config
    parts = replace(parts, config=config)
    manager.init = _init(parts, epsilon, objective)
    if ancillas and config.initial_layout:
        manager.layout = placing_ancillas(manager.layout, config.coupling_map)
    # Qiskit has no way to name a jump in basis_gates.
    check = CheckInstructions(parts.target, allows_jumps=not has_device)
    manager.translation, manager.optimization = _after_routing(parts, objective, check)
    return manager
