"""What becomes of ``hls_config``: it holds for the operations that it names, and brings in no wrong construction."""

from collections.abc import Collection
from copy import copy
from typing import Any

from qiskit.circuit import AnnotatedOperation, ControlledGate, Operation, PowerModifier, QuantumCircuit
from qiskit.circuit.library import UnitaryGate
from qiskit.converters import circuit_to_dag
from qiskit.dagcircuit import DAGCircuit
from qiskit.quantum_info import Operator
from qiskit.synthesis import synth_mcx_1_dirty_kg24
from qiskit.transpiler import OptimizationMetric, PassManager, PassManagerConfig
from qiskit.transpiler.basepasses import TransformationPass
from qiskit.transpiler.passes import HighLevelSynthesis, HLSConfig
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin, HighLevelSynthesisPluginManager
from qiskit.transpiler.passes.utils.control_flow import trivial_recurse

from ..errors import InvalidInputError
from ..frontend.definitions import check_expansion, is_from_library

# Qiskit's methods for these are wrong for some base gates, states of the controls and powers.
_MOST_CONTROLS_ON_TWO_SPARES = 19
"""Qiskit's construction on two borrowed qubits is wrong past this."""
_UNSOUND_OPERATIONS = ("mcmt", "annotated")

# Options of Qiskit's methods. With any other value, the circuit is not the operation.
_EXACT_OPTIONS = {
    "approximation_degree": 0,
    "do_swaps": True,
    "inverse": False,
    "preserve_order": True,
    "reverse_qubits": False,
    "upto_clifford": False,
    "upto_phase": False,
}


def _choices(config: HLSConfig | None) -> dict[str, list[Any]]:
    if config is None:
        return {}
    if not isinstance(config, HLSConfig):
        raise InvalidInputError(f"hls_config must be an HLSConfig, not {config!r}.")
    return {name: list(methods) for name, methods in config.methods.items() if methods}


def _plugin_and_options(name: str, method: Any) -> tuple[Any, dict[str, Any]]:
    plugin, options = method if isinstance(method, tuple) else (method, {})
    if not isinstance(plugin, str):
        return plugin, options
    installed = HighLevelSynthesisPluginManager()
    if plugin not in (known := installed.method_names(name)):
        raise InvalidInputError(f"hls_config names the method {plugin!r} for {name!r}; the choices are {known}.")
    return installed.method(name, plugin), options


def refuse_inexact_methods(config: HLSConfig | None) -> None:
    """For the preset, whose bound could not count what such a method loses."""
    remedy = "leave it out, or run Qiskit's HighLevelSynthesis on the circuit first"
    for name, methods in _choices(config).items():
        for plugin, options in (_plugin_and_options(name, method) for method in methods):
            if type(plugin).__module__.startswith("qiskit."):
                for option, exact in _EXACT_OPTIONS.items():
                    if options.get(option, exact) != exact:
                        raise InvalidInputError(
                            f"hls_config gives {name!r} {option}={options[option]!r}, which changes the operation "
                            f"by more than epsilon can count; {remedy}."
                        )
            elif name in HighLevelSynthesisPluginManager().op_names():
                raise InvalidInputError(
                    f"hls_config gives Qiskit's operation {name!r} to {type(plugin).__name__}, whose error epsilon "
                    f"cannot count; {remedy}."
                )


class _RefuseOperation(HighLevelSynthesisPlugin):
    def run(self, high_level_object: Operation, *_: Any, **__: Any) -> None:
        name = high_level_object.name
        raise InvalidInputError(
            f"hls_config names a method for {name!r}, but Qiskit's methods for it give wrong circuits for some "
            f"gates; leave {name!r} out of hls_config."
        )


def _has_many_controls(operation: Operation) -> bool:
    return isinstance(operation, ControlledGate) and operation.num_ctrl_qubits > _MOST_CONTROLS_ON_TWO_SPARES


class _RefuseManyControls(HighLevelSynthesisPlugin):
    """Goes ahead of the method ``2_dirty_kg24``."""

    def run(self, high_level_object: Operation, *_: Any, **__: Any) -> None:
        if _has_many_controls(high_level_object):
            raise InvalidInputError(
                f"hls_config names '2_dirty_kg24', which gives a wrong circuit for {high_level_object.num_ctrl_qubits} "
                f"controls, as for any above {_MOST_CONTROLS_ON_TWO_SPARES}; name '1_dirty_kg24', or leave it out."
            )


class _BorrowOneQubit(HighLevelSynthesisPlugin):
    """Goes ahead of Qiskit's default method, and takes the gates which that would give to ``2_dirty_kg24``."""

    def run(self, high_level_object: Operation, *_: Any, **options: Any) -> QuantumCircuit | None:
        if not _has_many_controls(high_level_object) or options["num_clean_ancillas"]:
            return None
        controls = high_level_object.num_ctrl_qubits
        return synth_mcx_1_dirty_kg24(controls) if 2 <= options["num_dirty_ancillas"] < controls - 2 else None


class _RootAsMatrix(HighLevelSynthesisPlugin):
    """Goes ahead of Qiskit's default method, which reorders modifiers and so may take the wrong root."""

    def run(self, high_level_object: Operation, *_: Any, **__: Any) -> QuantumCircuit | None:
        base, modifiers = high_level_object, list[Any]()
        while isinstance(base, AnnotatedOperation):
            base, modifiers = base.base_op, [*base.modifiers, *modifiers]
        roots = [place for place, each in enumerate(modifiers) if isinstance(each, PowerModifier) and each.power % 1]
        if not roots:
            return None
        inner, outer = modifiers[: roots[-1] + 1], modifiers[roots[-1] + 1 :]
        root = UnitaryGate(Operator(AnnotatedOperation(base, inner)))
        circuit = QuantumCircuit(high_level_object.num_qubits)
        circuit.append(AnnotatedOperation(root, outer) if outer else root, circuit.qubits)
        return circuit


def _guarded(name: str, methods: list[Any]) -> list[Any]:
    guards = {"MCXSynthesis2DirtyKG24": _RefuseManyControls, "MCXSynthesisDefault": _BorrowOneQubit}
    guarded: list[Any] = []
    for plugin, options in (_plugin_and_options(name, method) for method in methods):
        kind = type(plugin)
        if name in _UNSOUND_OPERATIONS and kind.__module__.startswith("qiskit."):
            guarded.append(_RefuseOperation())
        elif kind.__name__ in guards:
            guarded.append(guards[kind.__name__]())
        guarded.append((plugin, dict(options)))  # Qiskit writes into the options
    return guarded


class _GuardedConfig(HLSConfig):
    """Its methods have their guards already."""


def guarded_config(config: HLSConfig | None) -> HLSConfig:
    """For Qiskit's own stages, which also synthesise the operations that the caller did not name."""
    if isinstance(config, _GuardedConfig):
        return config
    choices, given = _choices(config), config or HLSConfig()
    result = _GuardedConfig(given.use_default_on_unspecified, given.plugin_selection, given.plugin_evaluation_fn)
    defaults: dict[str, list[Any]] = {}
    if result.use_default_on_unspecified:
        # With no method, an operation is replaced by its definition.
        defaults = {"mcx": [_BorrowOneQubit(), "default"], "annotated": [_RootAsMatrix(), "default"], "mcmt": []}
    result.methods = defaults | given.methods | {name: _guarded(name, methods) for name, methods in choices.items()}
    return result


class OpenGatesAround(TransformationPass):
    """Opens the caller's own gates where they hold an operation of one of these names, but for those ``kept``."""

    def __init__(self, names: Collection[str], kept: Collection[str] = ()) -> None:
        super().__init__()
        self._names, self._kept = frozenset(names), frozenset(kept)

    def _must_open(self, operation: Operation) -> bool:
        if operation.name in self._kept:
            return False
        if operation.name in self._names or is_from_library(operation) or isinstance(operation, ControlledGate):
            return False
        definition = getattr(operation, "definition", None)
        return definition is not None and any(
            each.name in self._names or self._must_open(each.operation) for each in definition.data
        )

    @trivial_recurse  # type: ignore[untyped-decorator]
    def run(self, dag: DAGCircuit) -> DAGCircuit:
        nodes = [node for node in dag.op_nodes() if not node.is_standard_gate()]
        check_expansion(node.op for node in nodes)
        for node in nodes:
            if self._must_open(node.op):
                dag.substitute_node_with_dag(node, self.run(circuit_to_dag(node.op.definition)))
        return dag


def chosen_synthesis(config: PassManagerConfig, is_placed: bool) -> PassManager:
    """Synthesises the operations that ``hls_config`` names. Our own lowering sees the others whole."""
    if not (choices := _choices(config.hls_config)):
        return PassManager()
    named = copy(config.hls_config)
    named.use_default_on_unspecified = False
    named.methods = {name: _guarded(name, methods) for name, methods in choices.items()}
    synthesis = HighLevelSynthesis(  # with no basis, it opens no definition
        hls_config=named,
        coupling_map=config.coupling_map if is_placed else None,
        use_qubit_indices=is_placed,
        qubits_initially_zero=config.qubits_initially_zero,
        optimization_metric=OptimizationMetric.COUNT_T,
    )
    return PassManager([OpenGatesAround(choices), synthesis])
