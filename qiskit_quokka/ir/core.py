"""The core gates, H, CX and the powers of T. The global rules work on these, whatever gate set the user asks for."""

from collections.abc import Sequence

from .circuit import Gate
from .gate_set import GateSet

EIGHTHS = {"t": 1, "s": 2, "sdg": 6, "tdg": 7}
"""Each phase gate's angle, in eighths of a turn."""

GATES_FOR: tuple[tuple[str, ...], ...] = (
    (),
    ("t",),
    ("s",),
    ("s", "t"),
    ("s", "s"),
    ("sdg", "tdg"),
    ("sdg",),
    ("tdg",),
)
"""The fewest gates for each number of eighths."""

GATES_FOR_X = ("h", "s", "s", "h")

_INVERSES = {"h": "h", "cx": "cx", "s": "sdg", "sdg": "s", "t": "tdg", "tdg": "t"}

CORE = GateSet.of(["h", "cx", *EIGHTHS])


def holds_core(gate_set: GateSet) -> bool:
    return CORE.by_key.keys() <= gate_set.by_key.keys()


def inverse_of(gates: Sequence[Gate]) -> list[Gate]:
    return [Gate(_INVERSES[gate.key], gate.wires) for gate in reversed(gates)]
