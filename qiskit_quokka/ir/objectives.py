"""What a circuit is to have least of."""

from typing import Literal, get_args

from ..errors import InvalidInputError
from .gate_set import GateSet

Objective = Literal["depth", "t_count", "t_depth"]
OBJECTIVES: tuple[Objective, ...] = get_args(Objective)


def check_objective(objective: Objective, gate_set: GateSet) -> None:
    if objective == "depth":
        return
    others = [each.gate.name for each in gate_set.members if not each.is_clifford and each.key not in ("t", "tdg")]
    if others:
        raise InvalidInputError(
            f"objective={objective!r} counts T gates alone, so it would take {others[0]!r} in {gate_set} as free; "
            "leave that gate out of gate_set, or use objective='depth'."
        )
    if gate_set.by_key.keys().isdisjoint(("t", "tdg")):
        raise InvalidInputError(
            f"objective={objective!r} counts T gates, but {gate_set} has none; add 't' to gate_set, or use "
            "objective='depth'."
        )
