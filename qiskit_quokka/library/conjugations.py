"""Finds the gates of a circuit that undo each other. Under a control, they need none."""

from collections import defaultdict
from collections.abc import Sequence

from ..ir.circuit import Gate
from ..ir.operations import Operation
from .gates import INVERSES

_MOST_PASSED = 4
"""The gates between two on their wires that are given up to pair them."""


def cancelling_places(operations: Sequence[Operation]) -> set[int]:
    """The places of gates whose product, without the other operations, is the identity."""
    unpaired: dict[int, list[int]] = defaultdict(list)  # by wire, the latest last
    paired: set[int] = set()
    for place, gate in enumerate(operations):
        if not isinstance(gate, Gate) or gate.key not in INVERSES:
            continue
        undoing = Gate(INVERSES[gate.key], gate.wires)
        recent = reversed(unpaired[gate.wires[0]][-_MOST_PASSED - 1 :])
        partner = next((earlier for earlier in recent if operations[earlier] == undoing), None)
        if partner is None or any(partner not in unpaired[wire][-_MOST_PASSED - 1 :] for wire in gate.wires):
            for wire in gate.wires:
                unpaired[wire].append(place)
            continue
        paired |= {partner, place}
        for given_up in {
            each for wire in gate.wires for each in unpaired[wire][-_MOST_PASSED - 1 :] if each >= partner
        }:
            for wire in operations[given_up].wires:
                unpaired[wire].remove(given_up)
    return paired
