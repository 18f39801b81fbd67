"""An iterated local search. The sweeps stop at a circuit that no one block improves, so each try disturbs it first.

The tries take turns: they restructure the whole circuit, shake its blocks, or build it anew from its rotations, which
chooses other Cliffords between them. The search goes on from the result unless that is much deeper than the best.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from random import Random

from ..ir.circuit import Circuit
from ..kernels.rotation_lists import Network, RotationList, build
from .parities import FitParities
from .restructuring import Restructure
from .settings import Pass, Settings

_HEATS = (2, 4, 6, 12)
_MOST_REBUILT_WIRES, _MOST_REBUILT_GATES = 64, 5000
_OUT_OF_REACH = 1.4  # times as deep
_ACCEPTED_LOSS = 0.03  # of the best depth
_CALLS_IN_GATES = 100  # a try's calls take as long as sweeping so many gates

Disturbance = Callable[[Circuit, Settings, Random], Circuit | None]
"""None says that it does not suit the circuit, and it is not tried again."""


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
        random, best, turns = Random(self.seed), circuit, deque(self._disturbances())
        size = len(circuit.operations)
        # A handful of gates has few ways to go.
        tries = min(self.tries, size // 2, self.gates // (size + _CALLS_IN_GATES))
        if tries:
            settings.workers.tell(f"restarts, at depth {settings.cost(circuit).depth}")
        settings = settings.for_worker()  # the blocks of these tries are not reported
        for _ in range(tries):
            if settings.deadline.passed:
                break
            disturb = turns.popleft()
            if (disturbed := disturb(circuit, settings, random)) is None:
                continue
            turns.append(disturb)
            found = FitParities().run(disturbed, settings)
            cost, best_cost = settings.cost(found), settings.cost(best)
            if cost.t_count > best_cost.t_count:
                continue
            if cost.depth <= (1 + _ACCEPTED_LOSS) * best_cost.depth:
                circuit = found
            if cost.rank("depth") < best_cost.rank("depth"):
                best = found
        return best

    def _disturbances(self) -> list[Disturbance]:
        if not self.strategies:
            return [_shaken]
        # One kind only reorders the gates that commute, and the other gathers their parities anew.
        reordering = tuple(each for each in self.strategies if each.widest_parity == 1) or self.strategies
        gathering = tuple(each for each in self.strategies if each.widest_parity > 1) or self.strategies
        return [
            partial(_restructured, reordering),
            _shaken,
            partial(_restructured, gathering),
            partial(_rebuilt, self.strategies, is_layered=False),
            partial(_rebuilt, self.strategies, is_layered=True),
        ]


def _shaken(circuit: Circuit, settings: Settings, random: Random) -> Circuit:
    return FitParities(seed=random.getrandbits(32), heat=random.choice(_HEATS)).run(circuit, settings)


def _restructured(strategies: tuple[Restructure, ...], circuit: Circuit, settings: Settings, random: Random) -> Circuit:
    return random.choice(strategies).run(circuit, settings)


def _can_rebuild(circuit: Circuit, settings: Settings) -> bool:
    packed = settings.pack(circuit)
    is_small = packed.legend.wire_count <= _MOST_REBUILT_WIRES and len(packed.rows) <= _MOST_REBUILT_GATES
    return settings.edges is None and is_small and not packed.cost.fences and packed.cost.t_count > 0


def _rebuilt(
    strategies: tuple[Restructure, ...], circuit: Circuit, settings: Settings, random: Random, *, is_layered: bool
) -> Circuit | None:
    if not _can_rebuild(circuit, settings):
        return None
    network = Network(
        is_layered=is_layered,
        seed=random.getrandbits(32),
        foresight=random.uniform(0.5, 0.9),
        impatience=random.uniform(0.2, 1.5),
    )
    packed, strategy = settings.pack(circuit), random.choice(strategies)
    source = packed.reversed() if strategy.is_reversed else packed
    try:
        built = build(RotationList.of(source.unpacked()), network, settings.deadline)
    except TimeoutError:
        return None
    if built.cost.depth > _OUT_OF_REACH * packed.cost.depth:
        return None
    found = (built.reversed() if strategy.is_reversed else built).unpacked()
    return min(found, strategy.run(found, settings), key=lambda each: settings.cost(each).rank("depth"))
