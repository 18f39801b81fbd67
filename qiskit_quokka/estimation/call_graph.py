"""A circuit as bodies that call one another, in which equal bodies are one object."""

import copy
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from qiskit.circuit import ControlledGate, IfElseOp, Operation, QuantumCircuit

from ..errors import InvalidInputError, OutOfBudgetError
from ..frontend.definitions import MAX_NESTING, is_from_library
from ..ir.circuit import Wires

_CASE_SIZE = 32
"""Each case of a branch goes through the passes by itself."""
MAX_BODIES = 200_000
"""A few lines of OpenQASM can define any number, and each takes some kilobytes."""


@dataclass(frozen=True, eq=False)
class Body:
    """One with no parts is a single operation, or is empty."""

    name: str
    num_qubits: int
    num_clbits: int
    size: int
    """A guess at the work of compiling it in full, in Clifford gates."""
    rotations: int
    """A guess at the inexact rotations among that."""
    parts: tuple["Part", ...] = ()
    source: Operation | None = None
    """An operation that stands for all of it."""
    is_branch: bool = False
    """At most one of its parts runs, and only once."""
    levels: int = 0
    deviation: float = 0.0
    """The angle by which it may miss the caller's gates."""

    def called(self, times: int = 1) -> "Part":
        return Part(self, tuple(range(self.num_qubits)), tuple(range(self.num_clbits)), times)


class Part(NamedTuple):
    """A body that runs so many times in a row, on these wires of its caller."""

    body: Body
    qubits: Wires
    clbits: Wires = ()
    times: int = 1

    @property
    def size(self) -> int:
        return self.body.size * self.times

    def within(self, caller: "Part") -> "Part":
        """On the wires of its caller's caller."""
        return self.renamed(caller.qubits, caller.clbits)

    def renamed(self, qubits: Wires | Mapping[int, int], clbits: Wires | Mapping[int, int]) -> "Part":
        on_qubits, on_clbits = [qubits[wire] for wire in self.qubits], [clbits[wire] for wire in self.clbits]
        return Part(self.body, tuple(on_qubits), tuple(on_clbits), self.times)

    def unwrapped(self, largest: int) -> "Part":
        """Loops of loops as one loop, down to a body of this size."""
        part = self
        while part.body.size > largest and len(part.body.parts) == 1 and not part.body.is_branch:
            (inner,) = part.body.parts
            part = inner.within(part)._replace(times=inner.times * part.times)
        return part


class CallGraph:
    """Makes the bodies. Names do not tell them apart, since Qiskit gives each new circuit another."""

    def __init__(self) -> None:
        self._bodies: dict[Hashable, Body] = {}

    def body(
        self,
        name: str,
        num_qubits: int,
        parts: Iterable[Part],
        num_clbits: int = 0,
        source: Operation | None = None,
        is_branch: bool = False,
    ) -> Body:
        parts = tuple(part for part in parts if part.times)
        key = (parts, num_qubits, num_clbits, source is None, is_branch)
        if key not in self._bodies:
            levels = 1 + max((part.body.levels for part in parts), default=0)
            check_nesting(name, levels)
            if len(self._bodies) >= MAX_BODIES:
                raise OutOfBudgetError(
                    f"The circuit has more than {MAX_BODIES} distinct bodies, as when each call has another angle; "
                    "give calls that cost the same one angle."
                )
            self._bodies[key] = Body(
                name,
                num_qubits,
                num_clbits,
                size=max(1, sum(part.size + is_branch * _CASE_SIZE for part in parts)),
                rotations=sum(part.body.rotations * part.times for part in parts),
                parts=parts,
                source=source,
                is_branch=is_branch,
                levels=levels,
                deviation=sum(part.body.deviation * part.times for part in parts if part.body.deviation),
            )
        return self._bodies[key]

    def gathered(self, parts: Sequence[Part], times: int = 1) -> Part:
        """As one body, which has only the wires that they use."""
        qubits = {wire: place for place, wire in enumerate(sorted({wire for part in parts for wire in part.qubits}))}
        clbits = {wire: place for place, wire in enumerate(sorted({wire for part in parts for wire in part.clbits}))}
        local = {part: part.renamed(qubits, clbits) for part in set(parts)}
        body = self.body("", len(qubits), [local[part] for part in parts], len(clbits))
        return Part(body, tuple(qubits), tuple(clbits), times)


def check_nesting(name: str, levels: int) -> None:
    if levels > MAX_NESTING:
        raise InvalidInputError(
            f"The definition of {name!r} is nested past the limit of {MAX_NESTING} levels; flatten it."
        )


def written_out(body: Body, more_qubits: int = 0) -> QuantumCircuit:
    """With its loops unrolled. A branch tests just one of its bits, which costs the same as any other condition."""
    circuit = QuantumCircuit(body.num_qubits + more_qubits, body.num_clbits)
    _Writer().write(body.called(), circuit)
    return circuit


class _Writer:
    def __init__(self) -> None:
        self._shared: dict[Body, Operation] = {}

    def write(self, part: Part, circuit: QuantumCircuit) -> None:
        body = part.body
        for _ in range(part.times):
            if body.source is not None:
                circuit.append(self._operation(body), part.qubits, part.clbits, copy=False)
            elif body.is_branch:
                self._write_branch(part, body.parts, circuit)
            else:
                for inner in body.parts:
                    self.write(inner.within(part), circuit)

    def _operation(self, body: Body) -> Operation:
        """Its definition holds one object for equal gates, since the compiler would study each copy anew."""
        source: Any = body.source
        is_defined = not is_from_library(source) and not isinstance(source, ControlledGate) and source.mutable
        if not is_defined or body.levels < 2:
            return source
        if body not in self._shared:
            definition = QuantumCircuit(body.num_qubits, body.num_clbits)
            for part in body.parts:
                self.write(part, definition)
            self._shared[body] = copy.copy(source)
            self._shared[body].definition = definition
        return self._shared[body]

    def _write_branch(self, branch: Part, cases: Sequence[Part], circuit: QuantumCircuit) -> None:
        """Halving the cases keeps a switch with hundreds of them shallow."""
        qubits = [circuit.qubits[wire] for wire in branch.qubits]
        clbits = [circuit.clbits[wire] for wire in branch.clbits]
        middle, blocks = (len(cases) + 1) // 2, []
        for half in filter(None, (cases[:middle], cases[middle:])):
            blocks.append(block := QuantumCircuit(qubits, clbits))
            if len(half) == 1:
                self.write(half[0], block)
            else:
                self._write_branch(branch.body.called(), half, block)
        if blocks:
            circuit.append(IfElseOp((clbits[0], True), *blocks), qubits, clbits, copy=False)
