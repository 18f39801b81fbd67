"""The formula whose best selectors spell the circuit of a given depth that is nearest to a target."""

from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import Any

from ..errors import unknown_name
from ..model.coupling import Edges, edges_within
from ..model.gate_set import GateSet
from ..model.target import MAX_SYNTHESIS_QUBITS, Placed, Target, TargetLike, check_width
from ..model.words import Step
from ..options import CouplingLike, GateSetLike, SynthesisOptions, check_depth
from .basis import Basis
from .checks import Check
from .formula import Formula
from .layers import Layer, LayerWriter
from .pruning import add_pruning_rules


@lru_cache(maxsize=256)
def _layers(
    gate_set: GateSet, width: int, edges: Edges, basis: Basis, depth: int, prune: bool
) -> tuple[Formula, list[Layer], list[int], list[int]]:
    formula, layers = Formula(), []
    writer = LayerWriter(gate_set, width, edges, basis)
    first = last = formula.new_variables(width * basis.value)
    for _ in range(depth):
        layer, last = writer.add_layer(formula, last)
        layers.append(layer)
    if prune:
        add_pruning_rules(formula, gate_set, layers)
    return formula.fork(), layers, first, last


class SynthesisFormula:
    """The layers, then the target's inverse, closed into a ring."""

    def __init__(
        self,
        inverse: Sequence[Placed],
        width: int,
        depth: int,
        gate_set: GateSet,
        edges: Edges,
        check: Check,
        prune: bool,
    ) -> None:
        shared, self._layers, first, last = _layers(gate_set, width, edges, check.basis, depth, prune)
        self._formula = shared.fork()
        check.close(self._formula, inverse, last, first)

    def to_dimacs(self) -> str:
        """Text that any d4Max reads. The computational basis needs ``--complex 1``."""
        return self._formula.to_dimacs()

    def decode(self, true_variables: Collection[int]) -> list[Step] | None:
        """None unless each layer has exactly one choice on each qubit."""
        word = []
        for layer in self._layers:
            chosen = [step for step, selector in layer.gates.items() if selector in true_variables]
            idle = [qubit for qubit, selector in enumerate(layer.idle) if selector in true_variables]
            if sorted(idle + [qubit for step in chosen for qubit in step.wires]) != list(range(len(layer.idle))):
                return None
            word += chosen
        return word


def encode(
    target: TargetLike,
    depth: int,
    gate_set: GateSetLike = SynthesisOptions.gate_set,
    encoding: str = "cb",
    coupling_map: CouplingLike = None,
    *,
    prune: bool = True,
    **unknown: Any,
) -> SynthesisFormula:
    """Encode the search for the circuit of at most ``depth`` layers that is nearest to ``target``.

    A perfect circuit counts 2ⁿ in modulus with ``"cb"``, 4ⁿ with ``"pb"`` and 2n with ``"pb-linear-cyclic"``.
    ``prune=False`` leaves out the pruning rules. The other arguments are those of :func:`synthesize`.
    Call ``to_dimacs()`` on the result.
    """
    for name in unknown:
        raise unknown_name("option", name, ("gate_set", "encoding", "coupling_map", "prune"))
    options = SynthesisOptions.from_keywords({"gate_set": gate_set, "encoding": encoding, "coupling_map": coupling_map})
    unitary = Target(target)
    check_width(unitary.width, MAX_SYNTHESIS_QUBITS, "encode a part of it")
    return SynthesisFormula(
        unitary.inverse_gates,
        unitary.width,
        check_depth("depth", depth),
        GateSet.of(options.gate_set),
        edges_within(options.coupling_map, unitary.width),
        Check.named(options.encoding),
        bool(prune),
    )
