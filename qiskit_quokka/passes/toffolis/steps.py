"""The steps from Toffoli gates to shared ANDs, as hints for the checker.

The gates are first rewritten. Then the ancillas get their products, which nothing uses yet, and last they are used.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...ir.circuit import Circuit
from ...ir.operations import And, Operation
from ...ir.trail import Piece, Step, Trail
from ...library.gates import Operations, ccx
from .flips import is_toffoli


class Stages(NamedTuple):
    """Of one stretch of the circuit."""

    given: Operations
    rewritten: Operations
    with_ands: Operations
    ancillas: frozenset[int]

    def uses(self) -> Iterator[tuple[Operation, Operation]]:
        """Each operation of the result, after the one that it is while the products are unused."""
        toffolis = filter(is_toffoli, self.rewritten)
        for each in self.with_ands:
            if isinstance(each, And) and each.wires[-1] in self.ancillas:
                yield ccx(*each.wires), each
            elif each.wires and each.wires[0] in self.ancillas and each.wires[-1] not in self.ancillas:
                yield next(toffolis), each
            else:
                yield each, each


def record_steps(trail: Trail, before: Circuit, stages: Sequence[Stages], after: Circuit) -> None:
    rewritten = Circuit([operation for each in stages for operation in each.rewritten])
    pieces = [Piece.of(Circuit(each.given), Circuit(each.rewritten)) for each in stages]
    trail.add(Step("", before, rewritten, pieces))
    uses = [list(each.uses()) for each in stages]
    pieces = [
        Piece.of(Circuit(each.rewritten), Circuit([unused for unused, _ in own]), each.ancillas)
        for each, own in zip(stages, uses, strict=True)
    ]
    with_products = Circuit([unused for own in uses for unused, _ in own])
    trail.add(Step("", rewritten, with_products, pieces))
    pieces = [Piece.of(Circuit([a]), Circuit([b]), uses_values=a is not b) for own in uses for a, b in own]
    trail.add(Step("", with_products, after, pieces))
