"""The method for a construction out of Toffoli gates and phases: both circuits run on every basis state at once."""

from collections.abc import Sequence

from ....ir.circuit import Circuit, Gate
from ....ir.gate_set import GateSet
from ....ir.trail import Piece
from ..context import DIFFERENT, Context
from .functions import FALSE, Function, Functions, UndecidedError
from .measured_ands import WrongMeasurementError
from .running import Runner
from .state import BooleanState

_MOST_OPERATIONS = 200_000
"""They take some seconds."""


def by_basis_states(piece: Piece, context: Context) -> float | None:
    functions = Functions(context.deadline)
    values = [FALSE if wire in piece.zeros else functions.variable() for wire in range(len(piece.wires))]
    return error_on_values(piece, values, functions, context.gate_set)


def error_on_values(piece: Piece, values: Sequence[Function], functions: Functions, gate_set: GateSet) -> float | None:
    """On the inputs that these values describe."""
    if len(piece.before.operations) + len(piece.after.operations) > _MOST_OPERATIONS:
        return None
    uniform, wires = _uniform_wires(piece, values), range(len(values))
    try:
        values = [functions.variable() if wire in uniform else value for wire, value in enumerate(values)]
        first, second = BooleanState(functions, values), BooleanState(functions, values)
        for state, circuit in ((second, _without_ends(piece.after, uniform)), (first, piece.before)):
            Runner(state, gate_set).run(circuit, wires)
            state.join_all()
        if not uniform.isdisjoint(second.open):
            return None
        return second.distance_to(first, [wire for wire in wires if wire not in uniform])
    except WrongMeasurementError:
        return DIFFERENT
    except UndecidedError:
        return None


def _uniform_wires(piece: Piece, values: Sequence[Function]) -> set[int]:
    """Clean wires that only the second circuit uses, between two H gates, as it does the register of a phase gradient.

    They are taken as further inputs, and their results are ignored. If nothing else depends on them, then for each
    other input the circuit only permutes their basis states, which leaves their uniform superposition as it was.
    """
    used = {wire for each in piece.before.operations for wire in each.wires}
    meets: dict[int, list[object]] = {wire: [] for wire, value in enumerate(values) if not value and wire not in used}
    for each in piece.after.operations:
        for wire in meets.keys() & each.wires:
            meets[wire].append(each)
    return {
        wire
        for wire, met in meets.items()
        if len(met) > 2 and met[0] == met[-1] == Gate("h", (wire,)) and met.count(met[0]) == 2 and _is_prepared(met[1])
    }


def _is_prepared(operation: object) -> bool:
    """The target of an AND gets a T gate after its first H."""
    return not isinstance(operation, Gate)


def _without_ends(circuit: Circuit, wires: set[int]) -> Circuit:
    ends = {Gate("h", (wire,)) for wire in wires}
    return Circuit([each for each in circuit.operations if each not in ends]) if ends else circuit
