"""Looks for circuits with fewer T gates, or fewer layers of them, and lets the objective choose."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ..construction.translation import from_core, to_core, with_costly_gates_fenced
from ..errors import InvalidInputError
from ..ir.circuit import Circuit
from ..ir.core import CORE
from ..ir.cost import Cost
from ..ir.objectives import Objective
from ..ir.trail import Step
from ..passes.restructuring import Restructure
from ..passes.settings import Pass, Settings, run_all
from .control import Passes

_SHORTENING_GAINS = 1.3  # at most, as a rule, on a circuit that is built from rotations


@dataclass(frozen=True)
class FewerTGates(Pass[Settings]):
    """Makes the circuit shallow, and also each reduced form of it that promises to win.

    For depth, it takes the fewest T gates that it can have without getting deeper.
    """

    objective: Objective
    reductions: Sequence[Passes]
    """Each works on what the last one left, in core gates and on all pairs."""
    shorten: Passes
    longest: float
    """The most gates in a circuit that is reduced."""

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        circuit = settings.pack(circuit).unpacked()
        shallow = run_all(self.shorten, circuit, settings)
        given, to_beat, candidates = settings.cost(circuit), settings.cost(shallow), [shallow, circuit]
        if to_beat.t_count and given.size <= self.longest and not settings.deadline.passed:
            for reduced in self._promising(circuit, to_beat, settings):
                try:
                    placed = settings.pack(from_core(reduced, settings.edges, settings.searcher)).unpacked()
                except InvalidInputError:  # it joins qubits between which the coupling map has no path
                    continue
                if settings.trail:
                    settings.trail.add(Step("", reduced, placed))
                candidates += [run_all(self.shorten, placed, settings), placed]

        def is_allowed(cost: Cost) -> bool:
            is_deeper = cost.depth > to_beat.depth or cost.other_costly > to_beat.other_costly
            return cost.fences <= given.fences and not (self.objective == "depth" and is_deeper)

        allowed = (each for each in candidates if is_allowed(settings.cost(each)))
        return min(allowed, key=lambda each: self._rank(settings.cost(each)))

    def _rank(self, cost: Cost) -> tuple[int, ...]:
        return cost.rank("t_depth" if self.objective == "t_depth" else "t_count")

    def _promising(self, circuit: Circuit, to_beat: Cost, settings: Settings) -> Iterator[Circuit]:
        on_all_pairs = replace(settings.with_gate_set(CORE), edges=None)
        reduced = to_core(with_costly_gates_fenced(circuit, settings.gate_set), settings.edges, settings.searcher)
        least, t_count, reach = self._rank(to_beat)[0], to_beat.t_count, None
        for reduction in self.reductions:
            found = on_all_pairs.pack(run_all(reduction, reduced, on_all_pairs)).unpacked()
            # The next reduction, like the shortening, starts by merging phases.
            reduced = run_all([Restructure()], found, on_all_pairs)
            cost, merged = on_all_pairs.cost(found), on_all_pairs.cost(reduced)
            if settings.deadline.passed:
                return
            reach = reach or max(_SHORTENING_GAINS * to_beat.depth, merged.depth)
            is_in_reach = self.objective != "depth" or min(cost.depth, merged.depth) <= reach
            value = min(self._rank(cost)[0], self._rank(merged)[0])
            if is_in_reach and (value < least or merged.t_count < t_count):
                yield found
            least, t_count = min(least, value), min(t_count, merged.t_count)
