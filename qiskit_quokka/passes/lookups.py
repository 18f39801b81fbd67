"""Finds lookups and SELECTs, which people write as gates on the same controls with different control states."""

from dataclasses import dataclass, field

from ..ir.circuit import Circuit, Gate, relabelled
from ..ir.operations import Controlled, Operation, Select
from ..ir.trail import Piece, Step
from .settings import LoweringSettings, ScopedPass


@dataclass(eq=False)
class _Group:
    address: tuple[int, ...]
    members: list[Operation] = field(default_factory=list)
    """As they stood, with the X gates on the address between them."""
    cases: dict[int, list[Circuit]] = field(default_factory=dict)
    targets: dict[int, int] = field(default_factory=dict)
    """The place of each."""
    flipped: set[int] = field(default_factory=set)

    def takes(self, operation: Controlled) -> bool:
        return set(operation.wires[: operation.controls]) == set(self.address)

    def add(self, operation: Controlled) -> None:
        ones = {
            wire for place, wire in enumerate(operation.wires[: operation.controls]) if operation.state >> place & 1
        }
        state = sum(1 << place for place, wire in enumerate(self.address) if wire in ones ^ self.flipped)
        places = [self.targets.setdefault(wire, len(self.targets)) for wire in operation.written]
        self.cases.setdefault(state, []).append(
            Circuit(relabelled(operation.base.operations, places), operation.base.phase)
        )
        self.members.append(operation)

    def finished(self) -> list[Operation]:
        if sum(map(len, self.cases.values())) == 1:
            return self.members
        cases = {
            state: Circuit([each for part in parts for each in part.operations], sum(part.phase for part in parts))
            for state, parts in self.cases.items()
        }
        flips: list[Operation] = [Gate("x", (wire,)) for wire in sorted(self.flipped)]
        wires = (*self.address, *self.targets)
        parts = relabelled([*self.members, *flips], {wire: place for place, wire in enumerate(wires)})
        return [Select(wires, cases, len(self.address), written_as=Circuit(parts)), *flips]


class FindLookups(ScopedPass):
    """Gates under different states of one address commute, so they become one operation, which shares their ANDs."""

    def run_on_scope(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        if not circuit.holds(Controlled):
            return circuit
        operations: list[Operation] = []
        group_on: dict[int, _Group] = {}  # the groups that may still grow share no wire
        pieces: list[Piece] = []

        def place(given: list[Operation], found: list[Operation]) -> None:
            operations.extend(found)
            if settings.trail:
                pieces.append(Piece.of(Circuit(given), Circuit(found)))

        def finish(group: _Group) -> None:
            place(group.members, group.finished())
            for wire in (*group.address, *group.targets):
                del group_on[wire]

        for operation in circuit.operations:
            touched = list(dict.fromkeys(group_on[wire] for wire in operation.wires if wire in group_on))
            if touched and operation == Gate("x", operation.wires) and operation.wires[0] in touched[0].address:
                touched[0].flipped ^= set(operation.wires)
                touched[0].members.append(operation)
                continue
            joined = next(
                (each for each in touched if isinstance(operation, Controlled) and each.takes(operation)), None
            )
            for group in touched:
                if group is not joined:
                    finish(group)
            if not isinstance(operation, Controlled):
                place([operation], [operation])
                continue
            joined = joined or _Group(operation.wires[: operation.controls])
            joined.add(operation)
            group_on.update(dict.fromkeys(operation.wires, joined))
        for group in list(dict.fromkeys(group_on.values())):
            finish(group)
        result = Circuit(operations, circuit.phase)
        if settings.trail:
            settings.trail.add(Step("", circuit, result, pieces))
        return result
