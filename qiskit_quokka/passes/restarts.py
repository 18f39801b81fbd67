"""An iterated local search. The sweeps stop at a circuit that no one block improves, so each try disturbs it first.

It shakes the blocks, restructures the whole circuit, or builds it anew from its rotations, which chooses other
Cliffords between them. It goes on from the result unless that is much deeper than the best so far.
"""

from dataclasses import dataclass
from random import Random

from ..ir.circuit import Circuit
from ..kernels.rotation_lists import Network, RotationList, build
from .parities import FitParities
from .restructuring import Restructure
from .settings import Pass, Settings

_HEATS = (2, 4, 6, 12)
_RESTRUCTURED_SHARE = 0.55
_REBUILT_SHARE = 0.4  # of those
_LAYERED_SHARE = 0.3  # of those in turn
_MOST_REBUILT_WIRES, _MOST_REBUILT_GATES = 64, 5000
_OUT_OF_REACH = 1.4  # times as deep
_ACCEPTED_LOSS = 0.06  # of the best depth


@dataclass(frozen=True)
class Restart(Pass[Settings]):
    """No deeper, and with no more T gates."""

    strategies: tuple[Restructure, ...]
    """They need a circuit of core gates. Without any, it only shakes."""
    tries: int
    gates: int
    """The most that all tries may sweep."""
    seed: int = 0

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        random, best = Random(self.seed), circuit
        settings.workers.tell(f"restarts, at depth {settings.cost(circuit).depth}")
        settings = settings.for_worker()  # the blocks of these tries are not reported
        for _ in range(min(self.tries, self.gates // max(1, len(circuit.operations)))):
            if settings.deadline.passed:
                break
            found = FitParities().run(self._disturbed(circuit, settings, random), settings)
            cost, best_cost = settings.cost(found), settings.cost(best)
            if cost.t_count > best_cost.t_count:
                continue
            if cost.depth <= (1 + _ACCEPTED_LOSS) * best_cost.depth:
                circuit = found
            if cost.rank("depth") < best_cost.rank("depth"):
                best = found
        return best

    def _disturbed(self, circuit: Circuit, settings: Settings, random: Random) -> Circuit:
        if not self.strategies or random.random() >= _RESTRUCTURED_SHARE:
            return FitParities(seed=random.getrandbits(32), heat=random.choice(_HEATS)).run(circuit, settings)
        strategy = random.choice(self.strategies)
        if _can_rebuild(circuit, settings) and random.random() < _REBUILT_SHARE:
            return _rebuilt(circuit, strategy, settings, random)
        return strategy.run(circuit, settings)


def _can_rebuild(circuit: Circuit, settings: Settings) -> bool:
    packed = settings.pack(circuit)
    is_small = packed.legend.wire_count <= _MOST_REBUILT_WIRES and len(packed.rows) <= _MOST_REBUILT_GATES
    return settings.edges is None and is_small and not packed.cost.fences and packed.cost.t_count > 0


def _rebuilt(circuit: Circuit, strategy: Restructure, settings: Settings, random: Random) -> Circuit:
    network = Network(
        is_layered=random.random() < _LAYERED_SHARE,
        seed=random.getrandbits(32),
        foresight=random.uniform(0.5, 0.9),
        impatience=random.uniform(0.2, 1.5),
    )
    packed = settings.pack(circuit)
    source = packed.reversed() if strategy.is_reversed else packed
    try:
        built = build(RotationList.of(source.unpacked()), network, settings.deadline)
    except TimeoutError:
        return circuit
    if built.cost.depth > _OUT_OF_REACH * packed.cost.depth:
        return circuit
    found = (built.reversed() if strategy.is_reversed else built).unpacked()
    return min(found, strategy.run(found, settings), key=lambda each: settings.cost(each).rank("depth"))
