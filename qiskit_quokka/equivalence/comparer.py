"""Compares two whole sides: aligns their black boxes, and decides the miters that this leaves."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..algebra.linalg import Placed
from ..algebra.tolerances import EXACT_INFIDELITY
from ..errors import InvalidInputError
from ..limits import Deadline
from ..options import EquivalenceOptions
from .alignment import Alignment, BodyPair, alignments
from .black_boxes import BlackBox, Event, all_boxes, boxes_in
from .conditionals import with_conditionals_merged
from .decision import infidelity_of, is_near_identity
from .loops import after_turns, has_no_rounding, share_of_one_turn
from .measurements import full_probe, narrow_probe, split_final_measurements, without_diagonals_before_measurements
from .miter import Miter, miter, quotient
from .outcomes import is_near_identity_for_every_outcome, worst_infidelity
from .sides import Side, Sides
from .tolerances import RESOLVED_INFIDELITY
from .zeros import with_surplus_resets_as_swaps, without_idle_resets


def _commutator(gates: list[Placed], probe: list[Placed]) -> Miter:
    return miter(gates + probe, probe + gates)


@dataclass(frozen=True)
class Comparer:
    sides: Sides
    options: EquivalenceOptions
    deadline: Deadline
    turns: float = 1
    """Of all the loops around what is compared, multiplied."""

    def are_equivalent(self) -> bool:
        return self.are_near(self.sides.a, self.sides.b, is_whole=True)

    def infidelity(self) -> float:
        return self.infidelity_between(self.sides.a, self.sides.b, is_whole=True)

    def _miter(self, alignment: Alignment) -> Miter:
        if self.sides.records:
            return miter(alignment.b, alignment.a, alignment.clean, self.sides.records)
        return miter(alignment.a, alignment.b, alignment.clean)

    def _is_idle(self, events: list[Event]) -> bool:
        gates = [event for event in events if not isinstance(event, BlackBox)]
        return len(gates) == len(events) and self._is_within(miter(gates, []), 0.0)

    def _variants(self, a: Side, b: Side) -> Iterator[tuple[Side, Side]]:
        """The sides as they are, and then in forms that do the same and may be nearer to each other."""
        pairs = [(a, b)]
        yield a, b
        for distant in (False, True):
            first, second = (with_conditionals_merged(side, self._is_idle, distant) for side in pairs[-1])
            if len(first.events) + len(second.events) < sum(len(side.events) for side in pairs[-1]):
                pairs.append((first, second))
                yield first, second
        for first, second in pairs:
            if len((bare := without_diagonals_before_measurements(first)).events) < len(first.events):
                yield bare, second
            if len((bare := without_diagonals_before_measurements(second)).events) < len(second.events):
                yield first, bare

    def _with_resets_matched(self, a: Side, b: Side) -> Iterator[tuple[Side, Side, frozenset[int]]]:
        """The sides and their clean qubits, without the resets that plainly do nothing, and then in other forms."""
        clean = self.sides.clean
        first, second = without_idle_resets(a, clean), without_idle_resets(b, clean)
        yield first, second, clean
        if len(first.events) + len(second.events) < len(a.events) + len(b.events):
            yield a, b, clean
        first, second, added = with_surplus_resets_as_swaps(first, second)
        if added:
            yield first, second, clean | added

    def _alignments(self, a: Side, b: Side, is_whole: bool) -> Iterator[Alignment]:
        is_aligned = False
        for first, second, clean in self._with_resets_matched(a, b):
            for variant in self._variants(first, second):
                for alignment in alignments(*variant, clean, self.sides.is_routed, is_whole, self._are_bodies_near):
                    is_aligned = True
                    yield alignment
        for box in () if is_aligned else all_boxes(a.events + b.events):
            if box.refusal:
                raise InvalidInputError(box.refusal)

    def _within(self, bodies: BodyPair) -> "Comparer":
        return replace(self, sides=replace(self.sides, clean=bodies.clean), turns=self.turns * bodies.turns)

    def _is_blurred(self, gates: list[Placed], infidelity: float) -> bool:
        """Whether a difference that is lost in rounding could add up to this. Only a ``for`` loop says how far."""
        is_too_fine = math.isfinite(self.turns) and share_of_one_turn(infidelity, self.turns) < RESOLVED_INFIDELITY
        return is_too_fine and not has_no_rounding(gates)

    def _is_within(self, rest: Miter, epsilon: float) -> bool:
        options = replace(self.options, epsilon=min(1.0, epsilon))
        decide = is_near_identity_for_every_outcome if rest.records else is_near_identity
        if self.turns == 1 or options.epsilon == 1:
            return decide(rest, options, self.deadline)
        if self._is_blurred(rest.gates, options.tolerance):
            return False
        share = share_of_one_turn(options.tolerance, self.turns)
        if share < RESOLVED_INFIDELITY:
            options, share = replace(options, epsilon=0.0), RESOLVED_INFIDELITY
        return decide(rest, replace(options, encoding="auto"), self.deadline, share)

    def _are_bodies_near(self, bodies: BodyPair) -> bool:
        return self._within(bodies).are_near(bodies.a, bodies.b)

    def are_near(self, a: Side, b: Side, is_whole: bool = False) -> bool:
        measured = []
        for alignment in self._alignments(a, b, is_whole):
            if all(map(self._are_bodies_near, alignment.bodies)):
                if self._is_within(self._miter(alignment), self.options.epsilon):
                    return True
                if alignment.measured and not self.sides.records:
                    measured.append(alignment)
        if not any(boxes_in(split_final_measurements(side).side.events) for side in (a, b)):
            del measured[1:]  # the others differ by phases that this check allows
        return any(map(self._are_near_but_for_phases, measured))

    def _are_near_but_for_phases(self, alignment: Alignment) -> bool:
        """With the weight w among the diagonals, the full probe's commutator has the fidelity w².

        Any other commutator has an infidelity of 4·(1 - w) at most, so a narrow one can refute. The probes
        see every input, and their mean says nothing of the allowed ones unless it is exact.
        """
        gates, epsilon = (
            quotient(alignment.a, alignment.b),
            0.0 if alignment.clean & self.sides.clean else self.options.epsilon,
        )
        if not self._is_within(_commutator(gates, narrow_probe(gates, alignment.measured)), 4 * self.options.tolerance):
            return False
        return self._is_within(_commutator(gates, full_probe(gates, alignment.measured)), epsilon * (2 - epsilon))

    def infidelity_between(self, a: Side, b: Side, is_whole: bool) -> float:
        """That of the worst part, in the best alignment."""
        best = 1.0
        for alignment in self._alignments(a, b, is_whole):
            rest = self._miter(alignment)
            loss = (worst_infidelity if rest.records else infidelity_of)(rest, self.options, self.deadline)
            if self._is_blurred(rest.gates, EXACT_INFIDELITY):
                loss = max(loss, 2 * RESOLVED_INFIDELITY)
            if alignment.measured and not rest.records and loss > EXACT_INFIDELITY:
                gates = quotient(alignment.a, alignment.b)
                commutator = _commutator(gates, full_probe(gates, alignment.measured))
                squared = infidelity_of(commutator, self.options, self.deadline)
                on_all_inputs = squared / (1 + math.sqrt(1 - squared))
                if not alignment.clean or on_all_inputs <= EXACT_INFIDELITY:
                    loss = on_all_inputs
            inner = [self._within(each).infidelity_between(each.a, each.b, is_whole=False) for each in alignment.bodies]
            best = min(best, max([after_turns(loss, self.turns), *inner]))
            if best <= EXACT_INFIDELITY:
                break
        return best
