"""The pass that turns Toffoli gates into ANDs, where there are ancillas and feed-forward."""

from dataclasses import dataclass
from itertools import groupby

from ...ir.circuit import Circuit, Gate
from ...ir.operations import And, Deviation, LabelledGate, MatrixGate, Measure, Operation, PauliRotation, Reset
from ...library.gates import Operations
from ...limits import Deadline
from ..settings import Keeps, LoweringSettings, ScopedPass
from .decompositions import with_ccz_gates
from .flips import as_flips, is_toffoli
from .merging import merged
from .runs import at_lowest_rank
from .sharing import with_shared_ands
from .steps import Stages, record_steps

_TOFFOLIS = frozenset(("ccx", "ccz", "cswap"))


@dataclass(frozen=True)
class ToffolisToAnds(ScopedPass):
    """No AND is held across an operation that may use the ancillas itself, or across a barrier."""

    steps: float = 0
    """In search of the lowest rank for each run of commuting gates."""

    keeps = Keeps.ACTION_ON_CLEAN_INPUTS

    def run_on_scope(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        has_toffoli = not _TOFFOLIS.isdisjoint(settings.gate_set.by_key)
        if not (settings.feed_forward and settings.ancillas) or has_toffoli or settings.edges is not None:
            return circuit
        operations: Operations = []
        stages: list[Stages] = []
        for is_plain, group in groupby(circuit.operations, key=_is_plain):
            stretch = list(group)
            clean = sorted(settings.ancillas.difference(*(each.wires for each in stretch)))
            form, found = (
                self._with_fewest_ands(stretch, clean, settings.deadline) if is_plain and clean else (stretch, stretch)
            )
            operations += found
            if settings.trail:
                stages.append(Stages(stretch, form, found, frozenset(clean)))
        result = Circuit(operations, circuit.phase)
        if settings.trail:
            record_steps(settings.trail, circuit, stages, result)
        return result

    def _with_fewest_ands(
        self, operations: Operations, clean: list[int], deadline: Deadline
    ) -> tuple[Operations, Operations]:
        """The best form, without its ANDs and with them. Fewer Toffoli gates can have fewer products in common."""
        given = as_flips(with_ccz_gates(operations))
        if not any(map(is_toffoli, given)):
            return operations, operations
        starts = dict.fromkeys(map(tuple, [given, at_lowest_rank(given, self.steps, deadline)]))
        forms = dict.fromkeys(map(tuple, [given, *(merged(list(each)) for each in starts)]))
        return min(
            ((list(form), with_shared_ands(form, clean)) for form in forms), key=lambda pair: _count_ands(pair[1])
        )


def _count_ands(operations: Operations) -> int:
    return sum(isinstance(each, And) and not each.is_inverse for each in operations)


def _is_plain(operation: Operation) -> bool:
    if isinstance(operation, MatrixGate):
        return len(operation.wires) == 1
    return isinstance(operation, Gate | And | LabelledGate | PauliRotation | Measure | Reset | Deviation)
