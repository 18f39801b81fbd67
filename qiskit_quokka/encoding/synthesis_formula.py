"""The formula whose best selectors choose the circuit of a given depth that is nearest to a target."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from ..algebra.linalg import Placed
from ..ir.circuit import Gate
from ..ir.coupling import Edges
from ..ir.gate_set import GateSet
from ..ir.specification import Specification
from ..ir.window import Window
from .basis import Basis
from .checks import Check
from .columns import close_on_columns
from .entries import MAX_ENTRY_QUBITS, add_entries
from .formula import Formula, Passage
from .layers import Layer, LayerWriter
from .pruning import add_pruning_rules


@dataclass(frozen=True)
class _FirstPart:
    """The layers, which are the same for every target, and the states before and after them."""

    layers: list[Layer]
    passage: Passage
    dimacs: str
    before: list[int]
    after: list[int]

    @cached_property
    def choices(self) -> dict[int, tuple[int, Gate | None]]:
        """For each selector, the places that it fills, with a bit for each qubit of each layer, and its gate."""
        choices: dict[int, tuple[int, Gate | None]] = {}
        for number, layer in enumerate(self.layers):
            start = number * len(layer.idle)
            for qubit, selector in enumerate(layer.idle):
                choices[selector] = 1 << (start + qubit), None
            for gate, selector in layer.gates.items():
                choices[selector] = sum(1 << (start + qubit) for qubit in gate.wires), gate
        return choices

    @cached_property
    def all_places(self) -> int:
        return (1 << sum(len(layer.idle) for layer in self.layers)) - 1


@lru_cache(maxsize=256)
def _first_part(gate_set: GateSet, width: int, edges: Edges, basis: Basis, depth: int, prune: bool) -> _FirstPart:
    formula, layers = Formula(), []
    writer = LayerWriter(gate_set, width, edges, basis)
    before = after = formula.new_variables(width * basis.value)
    for _ in range(depth):
        layer, after = writer.add_layer(formula, after)
        layers.append(layer)
    if prune:
        add_pruning_rules(formula, gate_set, layers)
    return _FirstPart(layers, formula.passage(), formula.to_dimacs(), before, after)


class SynthesisFormula:
    """The layers, then the target's inverse, closed into a ring."""

    def __init__(
        self,
        closure: Sequence[Placed] | Specification,
        width: int,
        depth: int,
        gate_set: GateSet,
        edges: Edges,
        check: Check,
        prune: bool,
        *,
        by_entries: bool = False,
    ) -> None:
        """``closure`` is the inverse's gates, or a partial specification.

        ``by_entries`` promises one matrix on all qubits, and asks for its quickest form, not its shortest.
        """
        self._first_part = first = _first_part(gate_set, width, edges, check.basis, depth, prune)
        self._rest = Formula(first.passage.variable_count)
        if isinstance(closure, Specification):
            close_on_columns(self._rest, closure, check.basis, first.before, first.after)
        elif by_entries and depth and width <= MAX_ENTRY_QUBITS and check is Check.CYCLIC_COMPUTATIONAL:
            ((matrix, _),) = closure
            add_entries(self._rest, matrix, first.after, first.before)
        else:
            check.close(self._rest, closure, first.after, first.before)

    @property
    def has_only_empty_layers(self) -> bool:
        """No gate of the set fits these qubits, so every depth gives the identity."""
        return bool(self._first_part.layers) and not self._first_part.layers[0].gates

    def confine_to(self, window: Window) -> None:
        """Unit clauses hold each wire idle outside its layers. The pruning rules would forbid such waits."""
        for number, layer in enumerate(self._first_part.layers):
            for wire, idle in enumerate(layer.idle):
                if not window.is_free(wire, number):
                    self._rest.add([idle])

    def to_dimacs(self) -> str:
        """Text that any d4Max reads. The computational basis needs ``--complex 1``."""
        whole = Formula()
        whole.add_passages([self._first_part.passage, self._rest.passage()])
        return whole.to_dimacs()

    def to_parts(self) -> tuple[str, str]:
        """The text of the layers, and that of the rest, which continues it."""
        return self._first_part.dimacs, self._rest.to_dimacs()

    def decode(self, true_variables: Collection[int]) -> list[Gate] | None:
        """None unless each layer has exactly one choice on each qubit."""
        choices, gates, filled = self._first_part.choices, [], 0
        for selector in sorted(choices.keys() & true_variables):
            places, gate = choices[selector]
            if filled & places:
                return None
            filled |= places
            if gate is not None:
                gates.append(gate)
        return gates if filled == self._first_part.all_places else None
