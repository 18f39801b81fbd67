"""Passes that run other passes: side by side, in rounds, in slices, or on another view of the circuit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from ..construction.translation import from_core, to_core, with_costly_gates_fenced
from ..ir.circuit import Circuit, is_native
from ..ir.core import CORE
from ..ir.cost import Cost
from ..ir.trail import Step
from ..kernels.packed import PackedCircuit
from ..passes.sequences import t_gates_outside_sequences
from ..passes.settings import BlockCounts, Pass, Settings, run_all
from ..passes.slices import Slice, cut, join

Passes = Sequence[Pass[Settings]]

_MOST_THREADS = 4  # for slices: each thread takes a solver and parity tables of its own
_WORTHWHILE_GAIN = 0.01  # of the depth, in a round
_CATCHING_UP = 0.1  # refining seldom gains a candidate more than this on another


def _best(circuits: Sequence[Circuit], given: Cost, settings: Settings) -> Circuit:
    """The first of the best that are no worse than what was given."""

    def order(circuit: Circuit) -> tuple[bool, tuple[float, int]]:
        cost = settings.cost(circuit)
        return not cost.is_no_worse_than(given), cost.balance

    return min(circuits, key=order)


def _name_with(outer: Pass[Settings], inner: Passes) -> str:
    """For one whose passes may run in a worker, which leaves no trail."""
    return f"{type(outer).__name__}({', '.join(each.name for each in inner)})"


def _run_one(one: Pass[Settings], circuit: Circuit, settings: Settings) -> Circuit:
    return settings.pack(one.run(circuit, settings)).unpacked()


@dataclass(frozen=True)
class BestOf(Pass[Settings]):
    """Runs each choice on the circuit, refines the best few results, and keeps the best that is no worse."""

    choices: Passes
    refine: Passes = ()
    finalists: int = 0

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        circuit = settings.pack(circuit).unpacked()
        job, given = partial(_run_one, circuit=circuit, settings=settings.for_worker()), settings.cost(circuit)
        candidates = [circuit, *settings.workers.map(job, self.choices, settings.deadline, "strategy")]
        if settings.trail:
            for choice, found in zip(self.choices, candidates[1:], strict=False):
                settings.trail.add(Step(choice.name, circuit, found))
        best = _best(candidates, given, settings)
        # A candidate that is deeper than the input may yet overtake it.
        others = sorted((each for each in candidates if each is not best), key=lambda each: settings.cost(each).balance)
        reach = (1 + _CATCHING_UP) * settings.cost(best).balance[0]
        for finalist in [best, *others][: self.finalists]:
            if settings.cost(finalist).balance[0] <= reach and not settings.deadline.passed:
                best = _best([run_all(self.refine, finalist, settings), best], given, settings)
        return best


@dataclass(frozen=True)
class IfBetter(Pass[Settings]):
    passes: Passes

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        if settings.deadline.passed:
            return circuit
        found = settings.pack(run_all(self.passes, circuit, settings)).unpacked()
        return _best([found, circuit], settings.cost(circuit), settings)


@dataclass(frozen=True)
class IfMostlySequences(Pass[Settings]):
    """Chooses the passes by how many of the T gates lie in the sequences that approximation wrote."""

    then: Passes
    otherwise: Passes
    most_outside: float = 0.1
    """The share of the T gates that may lie elsewhere."""

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        if settings.is_approximated:
            packed = settings.pack(circuit)
            if t_gates_outside_sequences(packed) < self.most_outside * packed.cost.t_count:
                return run_all(self.then, circuit, settings)
        return run_all(self.otherwise, circuit, settings)


@dataclass(frozen=True)
class Rounds(Pass[Settings]):
    """Repeats the passes while they gain depth."""

    most: int
    passes: Passes

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        for number in range(1, self.most + 1):
            if settings.deadline.passed:
                break
            depth = settings.cost(circuit).depth
            settings.workers.tell(f"round {number} of at most {self.most}, at depth {depth}")
            found = run_all(self.passes, circuit, settings)
            # Two slices can spend the same slack.
            if settings.cost(found).depth <= depth:
                circuit = found
            if settings.cost(circuit).depth >= (1 - _WORTHWHILE_GAIN) * depth:
                break
        return circuit


@dataclass(frozen=True)
class InSlices(Pass[Settings]):
    """Runs sweeps on the slices of a long circuit, side by side."""

    passes: Passes

    @property
    def name(self) -> str:
        return _name_with(self, self.passes)

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        slices = cut(settings.pack(circuit))
        if len(slices) == 1:
            return run_all(self.passes, circuit, settings)
        job = partial(self.run_on_slice, settings=replace(settings.for_worker(), slices=len(slices)))
        with settings.workers.or_threads(settings.searcher.threads, _MOST_THREADS) as workers:
            results = workers.map(job, slices, settings.deadline, "slice")
        for _, blocks in results:
            settings.blocks.add(blocks.tried, blocks.improved, blocks.proven)
        return join([part for part, _ in results]).unpacked()

    def run_on_slice(self, part: Slice, settings: Settings) -> tuple[PackedCircuit, BlockCounts]:
        settings = replace(settings, boundary=part.boundary, blocks=BlockCounts())
        return settings.pack(run_all(self.passes, part.circuit.unpacked(), settings)), settings.blocks


@dataclass(frozen=True)
class OnCoreGates(Pass[Settings]):
    """Translates the circuit to the core gates for the passes, and back if they change it.

    Toffolis and the like are tried both ways: whole, and opened into T gates, which pays only where those cancel.
    """

    passes: Passes
    before_leaving: Passes = ()
    afterwards: Passes = ()

    @property
    def name(self) -> str:
        return _name_with(self, [*self.passes, *self.before_leaving, *self.afterwards])

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        fenced = with_costly_gates_fenced(circuit, settings.gate_set)
        if fenced is circuit:
            return self._through_core(circuit, settings) or circuit
        found = [self._through_core(each, settings) or circuit for each in (fenced, circuit)]
        return _best(found, settings.cost(circuit), settings)

    def _through_core(self, circuit: Circuit, settings: Settings) -> Circuit | None:
        """None if the passes change nothing."""
        core, on_core = to_core(circuit, settings.edges, settings.searcher), settings.with_gate_set(CORE)
        found = run_all(self.passes, core, on_core)
        if found is core:
            return None
        found = run_all(self.before_leaving, found, on_core)
        translated = from_core(found, settings.edges, settings.searcher)
        if settings.trail:
            settings.trail.add(Step("", found, translated))
        return run_all(self.afterwards, translated, settings)


@dataclass(frozen=True)
class OnInteractingPairs(Pass[Settings]):
    """Ahead of routing, a pair that did not interact before could cost swaps, or spoil a layout that needed none."""

    passes: Passes

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        pairs = {each.wires for each in circuit.operations if len(each.wires) == 2 and is_native(each)}
        edges = frozenset(edge for a, b in pairs for edge in ((a, b), (b, a)))
        return run_all(self.passes, circuit, replace(settings, edges=edges))
